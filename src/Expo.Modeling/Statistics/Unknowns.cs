namespace Expo.Modeling.Statistics;

/// <summary>The parameters that are to be estimated: their start and bounds, their names, and the relations that they must meet.</summary>
internal sealed record Unknowns<T>(Box<T> Box, string[] Names, Func<Expression<T>[], IEnumerable<Relation<T>>>? Constraints)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public int FreeCount
    {
        get
        {
            int count = 0;
            for (int j = 0; j < Box.Count; j++)
                count += Box.IsFixed(j) ? 0 : 1;
            return count;
        }
    }

    public static Unknowns<T> Read(
        IReadOnlyList<T> start, IReadOnlyList<T>? lower, IReadOnlyList<T>? upper, IReadOnlyList<int>? held, IReadOnlyList<string>? given,
        Func<Expression<T>[], IEnumerable<Relation<T>>>? constraints)
    {
        T[] first = Arguments<T>.Start(start);
        int n = first.Length;
        Arguments<T>.RequireCount(given?.Count ?? n, nameof(Names), n, nameof(start));
        string[] names = [.. given ?? new NameList(n, j => Invariant($"p[{j}]"))];
        var box = new Box<T>(
            first, Arguments<T>.Bounds(lower, n, T.NegativeInfinity, nameof(lower)), Arguments<T>.Bounds(upper, n, T.PositiveInfinity, nameof(upper)));
#pragma warning disable CA2208 // The indices come from the caller's options.
        foreach (int j in held ?? [])
        {
            if (j < 0 || j >= n)
                throw new ArgumentException(Invariant($"Fixed holds {j}, but the parameters are 0 to {n - 1}."), "options");
            if (first[j] < box.Lower[j] || first[j] > box.Upper[j])
                throw new ArgumentException(Invariant($"{names[j]} is fixed at {first[j]}, which is outside its bounds."), "options");
            box.Lower[j] = box.Upper[j] = first[j];
        }
#pragma warning restore CA2208

        for (int j = 0; j < n; j++)
        {
            first[j] = box.Clamp(j, first[j]);
            if (!(box.Lower[j] <= box.Upper[j]) || !T.IsFinite(first[j]))
                throw new ArgumentException(Invariant($"No number lies between the bounds {box.Lower[j]} and {box.Upper[j]} of {names[j]}."), nameof(lower));
        }

        return new(box, names, constraints);
    }

    /// <summary>The same from another start, at which one parameter stays.</summary>
    public Unknowns<T> Holding(int j, T[] start)
    {
        var box = new Box<T>([.. start], [.. Box.Lower], [.. Box.Upper]);
        box.Lower[j] = box.Upper[j] = start[j];
        return this with { Box = box };
    }

    public Expression<T>[] AddTo(Model<T> model) => [.. Names.Select((name, j) => model.AddVariable(Box.Start[j], Box.Lower[j], Box.Upper[j], name))];

    public Relation<T>[] Relations(Expression<T>[] p) =>
        Constraints is null ? [] : Trace<Relation<T>[]>(() => [.. Arguments<T>.RequireItems([.. Constraints([.. p])], nameof(Constraints))], predictors: 0);

    /// <summary>Runs the user's formula, and explains the commonest mistake in it.</summary>
    public TResult Trace<TResult>(Func<TResult> trace, int predictors)
    {
        try
        {
            return trace();
        }
        catch (IndexOutOfRangeException error)
        {
            throw new ArgumentException("The formula or a constraint indexes past the end of an array; "
                + Invariant($"start gives it {Box.Count} parameters{(predictors > 0 ? Invariant($", and x {predictors} predictors") : "")}."), error);
        }
    }
}
