namespace Expo.Sparse.Numeric;

/// <summary>
/// Threshold pivoting (Duff and Reid 1983) with two thresholds. A pivot's quality is the reciprocal of the largest entry
/// that it would put into L. A good pivot is taken at once. Otherwise the best at hand is taken if it is acceptable,
/// so that a small threshold saves delays and costs no accuracy where there is a choice.
/// </summary>
internal readonly struct PivotRule<T>(T threshold, T zeroTolerance)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>ε^⅛: one such pivot loses at most an eighth of the digits.</summary>
    public static readonly T SafeThreshold = T.Sqrt(T.Sqrt(Precision<T>.SqrtEpsilon));

    /// <summary>A fully summed matrix always has a pivot of quality ½, so this one is met in spite of rounding.</summary>
    public static readonly T StrictestThreshold = T.CreateChecked(0.25);

    /// <summary>The quality below which a pivot is delayed.</summary>
    public T Acceptable { get; private init; } = T.Max(threshold, Precision<T>.Epsilon * Precision<T>.Epsilon);

    /// <summary>The quality that ends the search.</summary>
    public T Good { get; } = T.Max(threshold, SafeThreshold);

    /// <summary>The size up to which an entry is zero. It is large enough to have a reciprocal.</summary>
    public T Negligible { get; } = T.Max(zeroTolerance, Precision<T>.Smallest / Precision<T>.Epsilon);

    /// <inheritdoc cref="LdlOptions{T}.StopsIfSingular"/>
    public bool StopsIfSingular { get; init; }

    /// <summary>The quality to ask for where a better pivot is sure to exist, or may yet turn up in the same front.</summary>
    public T Choosy => T.MinNative(Good, StrictestThreshold);

    /// <summary>Raises a threshold by one step. False if it is the strictest already.</summary>
    public static bool TryTighten(ref T threshold)
    {
        if (threshold >= StrictestThreshold)
            return false;

        threshold = T.Clamp(T.Sqrt(threshold), Precision<T>.SqrtEpsilon, StrictestThreshold);
        return true;
    }

    /// <summary>
    /// The rule for a front near which far more pivots have been delayed than there are rows to pair them with. Such pivots
    /// (surplus equalities, say) are weak only against a few rows that are scaled too large, and delaying them all would make the
    /// factor dense. The threshold falls step by step, so the weakest are still delayed.
    /// </summary>
    public PivotRule<T> Relaxed(int steps)
    {
        // A caller whose threshold gives up over three eighths of the digits relies on refinement already, and gets no floor.
        T square = Acceptable * Acceptable, lowered = Acceptable, factor = T.One;
        T floor = square * square > Precision<T>.Epsilon * Precision<T>.SqrtEpsilon ? square * square : Precision<T>.Smallest;
        for (; steps > 0 && lowered > floor; steps--)
            lowered *= factor *= SafeThreshold;
        return this with { Acceptable = T.Max(lowered, floor) };
    }

    [MethodImpl(AggressiveInlining)]
    public bool IsZero(T diagonal, T largest) => T.Abs(diagonal) <= Negligible && largest <= Negligible;

    [MethodImpl(AggressiveInlining)]
    public bool IsGood(T diagonal, T largest) => T.Abs(diagonal) >= Good * largest;

    /// <summary>The test of a 2×2 pivot that <see cref="Choose"/> makes, in a quick form without divisions.</summary>
    [MethodImpl(AggressiveInlining)]
    public bool IsGood(in PivotBlock<T> block, T firstRest, T secondRest)
    {
        T coupling = T.Abs(block.Coupling), square = coupling * coupling, product = block.First * block.Second;
        T growth = T.MaxNative((T.Abs(block.Second) * firstRest) + (coupling * secondRest), (coupling * firstRest) + (T.Abs(block.First) * secondRest));
        return square > Precision<T>.Smallest && coupling > Negligible && T.Abs(product + product) <= square && square - product >= Good * growth;
    }

    /// <summary>Chooses the best of two 1×1 pivots and their 2×2 block.</summary>
    /// <param name="block">The candidate's diagonal, the entry that ties it to its partner, and the partner's diagonal.</param>
    /// <param name="firstRest">The largest entry of the candidate's column outside the block.</param>
    /// <param name="secondRest">The same for the partner.</param>
    /// <param name="required">The least quality to accept.</param>
    [MethodImpl(AggressiveInlining)]
    public static PivotChoice Choose(in PivotBlock<T> block, T firstRest, T secondRest, T required)
    {
        T coupling = T.Abs(block.Coupling), first = T.Abs(block.First), second = T.Abs(block.Second);
        T firstQuality = first / T.MaxNative(firstRest, coupling), secondQuality = second / T.MaxNative(secondRest, coupling);
        (PivotChoice choice, T quality) = secondQuality > firstQuality ? (PivotChoice.Partner, secondQuality) : (PivotChoice.Candidate, firstQuality);

        // A determinant that cancels cannot be trusted, and then one of the diagonals is about as good as the block.
        T determinant = T.Abs(block.RelativeDeterminant);
        if (determinant + determinant >= T.One && T.IsFinite(determinant))
        {
            T growth = T.MaxNative((second / coupling * firstRest) + secondRest, firstRest + (first / coupling * secondRest));
            if (determinant * coupling > quality * growth)
                return determinant * coupling >= required * growth ? PivotChoice.Both : PivotChoice.Neither;
        }

        return quality >= required ? choice : PivotChoice.Neither;
    }
}
