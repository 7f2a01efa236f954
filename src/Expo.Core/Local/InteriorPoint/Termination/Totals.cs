namespace Expo.Local.InteriorPoint.Termination;

/// <summary>What a <see cref="UnscaledResiduals{T}"/> adds up over a point. All is in the user's units, unless its name says Scaled.</summary>
internal struct Totals<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The relative violations: the largest; the largest, and the sum, of those that rounding does not explain. Then Σ violation².
    public T Primal, ScaledPrimal, Unexcused, AllUnexcused, Squares;

    // Whether some violation exceeds its tolerance: beyond rounding, or within it.
    public bool IsViolated, IsExcused;

    // How far the excused violations exceed the usual rounding, all together and in rounding levels.
    public T RoundingExcess;

    // ‖g‖∞, and ‖g − Jᵀy − z‖∞: as it is, with single precision's rounding added, and without the entries that rounding hides.
    public T Gradient, ScaledGradient, Dual, ScaledDual, PossibleDual, ClearDual;

    // The largest complementarity, and the entry of (x, c) that has it.
    public T Slackness;
    public int WorstComplementarity;

    // Changes in f, to first order: by closing all gaps and violations; by the violations alone, without and with their signs;
    // by doubling the free variables; by doubling the active bounds.
    public T Gap, ViolationEffect, Bias, FreeDecrease, BoundEffect;

    // The largest single term of those changes, its length as a multiple of its unit, and ‖x‖∞.
    public T LargestTerm, Reach, LargestX;

    /// <summary>The most that the dual residual can be.</summary>
    public readonly T WorstDual => T.Max(Dual, PossibleDual);

    /// <summary>Notes the complementarity of the entries of (x, c) from <paramref name="first"/> on.</summary>
    [MethodImpl(AggressiveInlining)]
    public void AddSlackness<TPack>(int first, TPack slackness)
        where TPack : struct, IPack<TPack, T>
    {
        if (Pack.Raise(ref Slackness, slackness) is >= 0 and int lane)
            WorstComplementarity = first + lane;
    }

    /// <summary>Notes the length in the largest term of the predicted decrease.</summary>
    [MethodImpl(AggressiveInlining)]
    public TPack NoteLargest<TPack>(TPack decrease, TPack length, TPack unit)
        where TPack : struct, IPack<TPack, T>
    {
        if (Pack.Raise(ref LargestTerm, decrease) is >= 0 and int lane)
            Reach = (length / unit)[lane];
        return decrease;
    }
}
