namespace Expo.Presolve;

/// <summary>The reductions that were made, each with what it needs to restore its part of x, y and z (Andersen and Andersen 1995).</summary>
internal sealed class Postsolve<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly List<Step> steps = [];
    private readonly List<Term<T>> terms = [];

    private enum Kind { Fixed, Merged, Forcing, Substituted }

    public void Clear()
    {
        steps.Clear();
        terms.Clear();
    }

    /// <summary>A variable was fixed, and had this column then.</summary>
    public void NoteFixed(int j, ReadOnlySpan<Term<T>> column) => Add(new(Kind.Fixed, j), [], column);

    /// <summary>A row was a multiple of another line, a variable or a row, and may have given it a lower or an upper bound.</summary>
    public void NoteMerged(int row, int line, T multiple, bool gaveLower, bool gaveUpper)
    {
        if (gaveLower || gaveUpper)
            Add(new(Kind.Merged, row, line, multiple) { IsLower = gaveLower, IsUpper = gaveUpper }, [], []);
    }

    /// <summary>A row could only just reach one of its bounds. Its variables are noted as fixed next.</summary>
    public void NoteForcing(int row, ReadOnlySpan<Term<T>> entries, bool isLower) => Add(new(Kind.Forcing, row) { IsLower = isLower }, entries, []);

    /// <summary>The equality pivot·xⱼ + the rest of its row = value has replaced xⱼ in the rest of its column. The row now stands for xⱼ's bounds.</summary>
    public void NoteSubstituted(int row, int j, T pivot, T value, ReadOnlySpan<Term<T>> restOfRow, ReadOnlySpan<Term<T>> restOfColumn) =>
        Add(new(Kind.Substituted, row, j, pivot, value), restOfRow, restOfColumn);

    /// <summary>Works out the variables that were substituted.</summary>
    public void RestoreVariables(Span<T> x)
    {
        for (int k = steps.Count - 1; k >= 0; k--)
        {
            if (steps[k] is { Kind: Kind.Substituted } step)
                x[step.Other] = (step.Value - Dot(Row(step), x)) / step.Factor;
        }
    }

    /// <summary>Completes the multipliers (z, y), which are zero on the lines that were removed.</summary>
    /// <param name="multipliers">One for each line.</param>
    /// <param name="costs">For each variable that was removed, its slope then, less the force of the nonlinear rows.</param>
    public void RestoreMultipliers(Span<T> multipliers, ReadOnlySpan<T> costs)
    {
        for (int k = steps.Count - 1; k >= 0; k--)
        {
            Step step = steps[k];
            if (step.Kind == Kind.Fixed)
            {
                multipliers[step.Line] = costs[step.Line] - Dot(Column(step), multipliers);
            }
            else if (step.Kind == Kind.Substituted)
            {
                multipliers[step.Other] = -step.Factor * multipliers[step.Line];
                multipliers[step.Line] += (costs[step.Other] - Dot(Column(step), multipliers)) / step.Factor;
            }
            else if (step.Kind == Kind.Forcing)
            {
                Share(step, multipliers);
            }
            else if (multipliers[step.Other] > T.Zero ? step.IsLower : step.IsUpper)
            {
                (multipliers[step.Line], multipliers[step.Other]) = (multipliers[step.Other] / step.Factor, T.Zero);
            }
        }
    }

    /// <summary>Marks each substituted variable that follows exactly one marked variable, and so moves when that does.</summary>
    public void MarkFollowers(Span<bool> isMarked)
    {
        for (int k = steps.Count - 1; k >= 0; k--)
        {
            if (steps[k] is not { Kind: Kind.Substituted } step)
                continue;

            int count = 0;
            foreach (Term<T> term in Row(step))
                count += isMarked[term.Line] ? 1 : 0;
            isMarked[step.Other] = count == 1;
        }
    }

    private static T Dot(ReadOnlySpan<Term<T>> line, ReadOnlySpan<T> vector)
    {
        T sum = T.Zero;
        foreach ((int index, T value) in line)
            sum += value * vector[index];
        return sum;
    }

    /// <summary>Gives a forcing row the least multiplier that leaves each of its variables one of the right sign.</summary>
    private void Share(in Step step, Span<T> multipliers)
    {
        T y = T.Zero;
        foreach ((int j, T value) in Row(step))
            y = step.IsLower ? Max(y, multipliers[j] / value) : Min(y, multipliers[j] / value);
        foreach ((int j, T value) in Row(step))
            multipliers[j] = multipliers[j] / value == y ? T.Zero : multipliers[j] - (value * y);
        multipliers[step.Line] = y;
    }

    private ReadOnlySpan<Term<T>> Row(in Step step) => CollectionsMarshal.AsSpan(terms)[step.Start..step.Middle];

    private ReadOnlySpan<Term<T>> Column(in Step step) => CollectionsMarshal.AsSpan(terms)[step.Middle..step.End];

    private void Add(in Step step, ReadOnlySpan<Term<T>> row, ReadOnlySpan<Term<T>> column)
    {
        steps.Add(step with { Start = terms.Count, Middle = terms.Count + row.Length, End = terms.Count + row.Length + column.Length });
        terms.AddRange(row);
        terms.AddRange(column);
    }

    private readonly record struct Step(
        Kind Kind, int Line, int Other = 0, T Factor = default, T Value = default,
        bool IsLower = false, bool IsUpper = false, int Start = 0, int Middle = 0, int End = 0);
}
