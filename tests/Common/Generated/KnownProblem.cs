using Expo.Modeling;

namespace Expo.Tests;

/// <summary>What is true of a problem by its construction.</summary>
internal enum Truth
{
    Optimal,
    Infeasible,
    Unbounded,

    /// <summary>The objective tends to a limit that no point has.</summary>
    NotAttained,

    /// <summary>The violation tends to zero as a variable leaves for infinity, and no point is feasible.</summary>
    NoRoot,
}

/// <summary>lower ≤ a function of a sum of terms ≤ upper.</summary>
internal sealed record Row(double Lower, Summand[] Terms, double Upper) : IGenericFunction
{
    /// <summary>That function, as a term in one variable.</summary>
    public Summand Outer { get; init; } = new(1, Shape.Linear, [1]);

    public TNumber Evaluate<TNumber>(ReadOnlySpan<TNumber> x)
        where TNumber : unmanaged, IFloatingPointIeee754<TNumber> => Outer.Value([Sum(x)]);

    public TNumber Sum<TNumber>(ReadOnlySpan<TNumber> x)
        where TNumber : unmanaged, IFloatingPointIeee754<TNumber>
    {
        TNumber sum = TNumber.Zero;
        foreach (Summand term in Terms)
            sum += term.Value(x);
        return sum;
    }

    public override string ToString() => FormattableString.Invariant($"{Lower} <= {string.Join(" + ", Terms.AsEnumerable())} in {Outer} <= {Upper}");
}

/// <summary>A small problem whose outcome is known. Row 0 is the objective.</summary>
internal sealed record KnownProblem(string Kind, Truth Truth, List<Row> Rows, double[] Start, double[] Lower, double[] Upper)
{
    /// <summary>The least objective, or its limit.</summary>
    public double Optimum { get; init; }

    /// <summary>The size against which an error in that counts: of the objective, and of what moving each active bound by its size would do to it.</summary>
    public double Scale { get; init; } = 1;

    /// <summary>Whether there is just one minimiser.</summary>
    public bool IsUnique { get; init; }

    public bool IsLinear => Rows.All(row => row.Outer.Shape == Shape.Linear && row.Terms.All(term => term.Shape == Shape.Linear));

    /// <summary>The same problem with each variable and each row multiplied by a factor.</summary>
    public KnownProblem InUnits(double[] ofX, double[] ofRows)
    {
        double[] Times(double[] values) => [.. values.Zip(ofX, (value, unit) => value * unit)];
        Row Scaled(Row row, double unit) => new(
            unit * row.Lower, [.. row.Terms.Select(term => term with { A = [.. term.A.Zip(ofX, (a, u) => a / u)] })], unit * row.Upper)
        { Outer = row.Outer with { Weight = unit * row.Outer.Weight } };
        return new(Kind + "@units", Truth, [.. Rows.Zip(ofRows, Scaled)], Times(Start), Times(Lower), Times(Upper))
        {
            // A start of 0 gives no hint of the size over which values differ.
            IsUnique = IsUnique && !Start.Contains(0),
            Optimum = ofRows[0] * Optimum,
            Scale = Math.Max(1, ofRows[0] * Scale),
        };
    }

    /// <summary>What is false in a verdict; null if nothing is. The point is evaluated in quad, apart from the solver.</summary>
    public string? Fault(Status status, IReadOnlyList<int> undetermined, Float128[] x, double tolerance)
    {
        if (status is Status.Infeasible or Status.Unbounded)
            return (status, Truth) is (Status.Infeasible, Truth.Infeasible or Truth.NoRoot) or (Status.Unbounded, Truth.Unbounded)
                ? null
                : $"{status}, but {Truth}";
        if (status != Status.Solved)
            return null;
        if (Truth is not (Truth.Optimal or Truth.NotAttained))
            return $"Solved, but {Truth}";
        if (IsUnique ? undetermined.Count > 0 : Truth == Truth.NotAttained && undetermined.Contains(x.Length - 1))
            return $"other values are said to be as good, but the {(IsUnique ? "minimiser is unique" : "limit is not attained")}";

        double[] values = [.. Rows.Select(row => (double)row.Evaluate<Float128>(x))];
        for (int i = 1; i < Rows.Count; i++)
        {
            double nearest = Math.Clamp(values[i], Rows[i].Lower, Rows[i].Upper);
            if (!(Math.Abs(values[i] - nearest) <= tolerance * Math.Max(1, Math.Abs(nearest))))
                return $"Solved, but row {i} is violated by {values[i] - nearest:G2}";
        }

        return Math.Abs(values[0] - Optimum) <= tolerance * Scale ? null : $"Solved at {values[0]}, but the optimum is {Optimum}";
    }

    public override string ToString() => string.Join('\n', [
        $"{Kind}: {Truth} {Optimum}", .. Rows.Select(row => $"  {row}"), .. Start.Select((x, j) => $"  {Lower[j]} <= x{j} <= {Upper[j]} from {x}")]);
}
