namespace Expo.Sparse;

/// <summary>The settings of a <see cref="SparseLdl{T, TInt}"/>. The defaults put accuracy first.</summary>
/// <typeparam name="T">The type of the values.</typeparam>
public sealed record LdlOptions<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>
    /// A pivot is delayed if it would put an entry above the reciprocal of this into L. From 0 to 0.5; smaller is faster and less stable.
    /// The default is the eighth root of the machine epsilon: 0.011 in double.
    /// Where delayed pivots pile up and would make a front dense, the threshold falls in steps: to its fourth power, or without limit from below ε^⅜.
    /// </summary>
    public T PivotThreshold { get; init; } = PivotRule<T>.SafeThreshold;

    /// <summary>
    /// A pivot counts as zero if it and the rest of its column are at most this, after equilibration. 0 means exact zeros only.
    /// The default, null, follows the rounding error, which grows with the order n: ε·(n/16)², but at most ε^¾.
    /// </summary>
    public T? ZeroTolerance { get; init; }

    /// <summary>The most threads that the analysis, the factorisation and the solves use, 1 by default. The result does not depend on it.</summary>
    public int Threads { get; init; } = 1;

    /// <summary>Prefer memory to speed: store no explicit zeros, and release the work space after each factorisation.</summary>
    public bool SpaceCritical { get; init; }

    /// <summary>The fill-reducing ordering.</summary>
    public LdlOrdering Ordering { get; init; }

    internal static LdlOptions<T> Default { get; } = new();

    internal VectorWidth Width { get; init; }

    /// <summary>The caller's own team of <see cref="Threads"/>. Two teams would wait for work on the same processors.</summary>
    internal Team? Team { get; init; }

    /// <summary>
    /// The backward error is mostly the factor's doing.
    /// With this, once a solve has met its tolerance unrefined, later ones with that factor are not measured.
    /// </summary>
    internal bool TrustsFactor { get; init; }

    /// <summary>
    /// Rows with a zero block among them, too many for the others to pair with, would be delayed until they make a dense front.
    /// With this, the factorisation then ends as with too many negative eigenvalues, which a shift mends too.
    /// </summary>
    internal bool StopsIfSingular { get; init; }

    /// <summary>Called now and then in a long factorisation, which it ends by throwing. Any thread of the team may call it.</summary>
    internal Action? Poll { get; init; }

    internal T ZeroToleranceFor(int order)
    {
        // Below this order a pivot under ε may well be right, and one that should vanish often does so exactly.
        const int NoisyOrder = 16;

        if (ZeroTolerance is T given)
            return given;
        T size = T.CreateChecked(order) / T.CreateChecked(NoisyOrder);
        return T.Min(Precision<T>.Epsilon * size * size, Precision<T>.SqrtEpsilon * T.Sqrt(Precision<T>.SqrtEpsilon));
    }

    internal void Validate()
    {
        if (!(PivotThreshold >= T.Zero && PivotThreshold + PivotThreshold <= T.One))
            throw new ArgumentOutOfRangeException(nameof(PivotThreshold), PivotThreshold, "The pivot threshold must be from 0 to 0.5.");
        if (ZeroTolerance is T tolerance && !(tolerance >= T.Zero && T.IsFinite(tolerance)))
            throw new ArgumentOutOfRangeException(nameof(ZeroTolerance), ZeroTolerance, "The zero tolerance must be finite and not negative.");
        if (Threads < 1)
            throw new ArgumentOutOfRangeException(nameof(Threads), Threads, "At least one thread is needed.");
        if (Ordering is < LdlOrdering.Automatic or > LdlOrdering.NestedDissection)
            throw new ArgumentOutOfRangeException(nameof(Ordering), Ordering, "There is no such ordering.");
    }
}
