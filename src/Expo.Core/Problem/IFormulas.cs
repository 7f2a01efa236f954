namespace Expo;

/// <summary>Functions that are formulas, as a model's or a file's are. They can tell more about a point than a callback can.</summary>
internal interface IFormulas<T>
{
    /// <summary>Whether the derivatives were derived from the formulas, so that nobody can have written them wrongly.</summary>
    bool HasAutomaticDerivatives { get; }

    /// <summary>Whether some operation has branches, as Abs, Max and If have.</summary>
    bool HasKinks => false;

    /// <summary>What the formulas prove of the problem in which the constraints have these bounds.</summary>
    ProblemTraits Traits(ReadOnlySpan<T> lower, ReadOnlySpan<T> upper) => ProblemTraits.None;

    /// <summary>Whether they prove a constraint linear.</summary>
    bool IsLinear(int constraint) => false;

    /// <summary>The formula of an operation at which a value or a slope jumps, between two points. Null if there is none.</summary>
    string? DescribeKink(T[] from, T[] to) => null;

    /// <summary>
    /// Names the objective's term or the constraint, and the operation in it, whose value or derivative is not finite at x.
    /// The words follow "where" in a sentence. Null if there is none.
    /// </summary>
    string? DescribeFault(ReadOnlySpan<T> x);

    /// <summary>Lends the evaluations a solve's threads, or with null takes them back. The values keep their bits.</summary>
    void Share(Team? team)
    {
    }

    /// <summary>The same functions, with the same patterns, worked out in double. Null if there are none.</summary>
    IProblemFunctions<double>? InDouble(bool withHessian) => null;

    /// <summary>Moves x, within its bounds and not far, to where every operation has a finite value and derivatives. False if it finds no such point.</summary>
    /// <remarks><paramref name="checkLimits"/> is called now and then, and may end the search by throwing.</remarks>
    bool TryEnterDomain(Span<T> x, ReadOnlySpan<T> lower, ReadOnlySpan<T> upper, Action? checkLimits = null);
}
