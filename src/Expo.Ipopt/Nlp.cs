namespace Expo.Ipopt;

/// <summary>A minimisation as Ipopt's interfaces state it.</summary>
internal sealed record Nlp<T>(IProblemFunctions<T> Functions, T[] XLower, T[] XUpper, T[] CLower, T[] CUpper, Entries Jacobian, Entries? Hessian)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public int N => XLower.Length;

    public int M => CLower.Length;

    public IReadOnlyList<string>? VariableNames { get; init; }

    public IReadOnlyList<string>? ConstraintNames { get; init; }

    /// <summary>The factors that the user gave, which apply only if an option says so.</summary>
    public Scales<T> Scales { get; init; } = Scales<T>.None;
}

/// <summary>The places of a matrix's entries, from 0. A Hessian's are in its lower triangle.</summary>
internal sealed record Entries(int[] Rows, int[] Columns);

/// <summary>Factors on the objective, the variables and the constraints. One that is missing or 0 means 1.</summary>
internal sealed record Scales<T>(T Objective, T[] Variables, T[] Constraints)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static Scales<T> None { get; } = new(T.Zero, [], []);
}

/// <summary>A point, with its constraints' values and its multipliers in Expo's signs.</summary>
internal sealed record Point<T>(T[] X, T[] Y, T[] Z, T[] C);
