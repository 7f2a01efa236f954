namespace Expo.Modeling.Routines;

/// <summary>The user's own code, or one of its derivatives. What the user has not given comes from differences.</summary>
internal sealed class ExternalRoutine<T> : Routine<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Func<T[], T[]> function;
    private ExternalRoutine<T>? derivative;

    private ExternalRoutine(string name, int inputs, int outputs, Func<T[], T[]> function)
        : base(name, inputs, outputs) => this.function = function;

    public override Routine<T>? Derivative => derivative;

    public override bool HasWrittenDerivatives => IsWritten;

    private bool IsWritten { get; init; }

    public static ExternalRoutine<T> Of(string name, int n, int m, Func<T[], T[]> function, Func<T[], T[,]>? jacobian, Func<T[], T[][,]>? hessians)
    {
        InvalidOperationException Wrong(string what, string expected) => new($"{Printable.Quote(name)} returned {what}, but must return {expected}.");
        T[] Flat(T[,]? matrix, int rows, string what) => matrix?.GetLength(0) == rows && matrix.GetLength(1) == n
            ? [.. matrix.Cast<T>()]
            : throw Wrong(matrix is null ? $"null for {what}" : Invariant($"{what} of {matrix.GetLength(0)} by {matrix.GetLength(1)}"),
                Invariant($"{rows} by {n}"));

        // Each call gets an array of its own, and what it returns is copied, so the code may keep or change either.
        T[] Values(T[] x) => function([.. x]) is var values && values?.Length == m
            ? [.. values]
            : throw Wrong(values is null ? "null" : Invariant($"{values.Length} values"), Invariant($"{m}"));
        T[] Slopes(T[] x) => jacobian is null ? new PointDifferences<T>(Values, x).Slopes : Flat(jacobian([.. x]), m, "a Jacobian");
        T[] Curvatures(T[] x) =>
            hessians is null ? jacobian is null ? new PointDifferences<T>(Values, x).Curvatures() : new PointDifferences<T>(Slopes, x).Slopes
            : hessians([.. x]) is var all && all?.Length == m ? [.. all.SelectMany(matrix => Flat(matrix, n, "a Hessian"))]
            : throw Wrong(all is null ? "null" : Invariant($"{all.Length} Hessians"), Invariant($"{m} Hessians"));
        return new(name, n, m, Values)
        {
            IsWritten = jacobian is not null || hessians is not null,
            derivative = new(name + "'", n, checked(m * n), Slopes) { derivative = new(name + "''", n, checked(m * n * n), Curvatures) },
        };
    }

    /// <summary>An input without a value, as in a branch that is not taken, never reaches the user's code.</summary>
    public override void Evaluate(ReadOnlySpan<T> inputs, Span<T> outputs)
    {
        if (Scalar.IndexOfNotFinite(inputs) < 0)
            function([.. inputs]).CopyTo(outputs);
        else
            outputs.Fill(T.NaN);
    }
}
