using static Expo.SolveFailureException;

namespace Expo;

/// <summary>Refuses options that no solve could honour.</summary>
internal static class ControlCheck
{
    public static void Validate<T>(Control<T> control)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        NotNegative(control.AbsolutePrimalAccuracy, nameof(control.AbsolutePrimalAccuracy));
        NotNegative(control.RelativePrimalAccuracy, nameof(control.RelativePrimalAccuracy));
        NotNegative(control.AbsoluteDualAccuracy, nameof(control.AbsoluteDualAccuracy));
        NotNegative(control.RelativeDualAccuracy, nameof(control.RelativeDualAccuracy));
        NotNegative(control.AbsoluteComplementarityAccuracy, nameof(control.AbsoluteComplementarityAccuracy));
        NotNegative(control.RelativeComplementarityAccuracy, nameof(control.RelativeComplementarityAccuracy));
        NotNegative(control.MinimumStep, nameof(control.MinimumStep));
        if (!(control.Infinity > T.Zero))
            throw BadInput($"Control.Infinity is {control.Infinity}, but must be positive.");
        if (!(control.PenaltyReduction > T.Zero && control.PenaltyReduction < T.One))
            throw BadInput($"Control.PenaltyReduction is {control.PenaltyReduction}, but must lie between 0 and 1.");
        if (!T.IsFinite(control.InitialPenalty))
            throw BadInput($"Control.InitialPenalty is {control.InitialPenalty}, but must be finite; 0 chooses it automatically.");
        if (control.FactorPrecision is < FactorPrecision.Automatic or > FactorPrecision.Quad)
            throw BadInput($"Control.FactorPrecision is {control.FactorPrecision}, but must be Automatic, Single, Double or Quad.");
        if (control.Threads < 1)
            throw BadInput($"Control.Threads is {control.Threads}, but must be at least 1.");
    }

    private static void NotNegative<T>(T value, string name)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (!(value >= T.Zero))
            throw BadInput($"Control.{name} is {value}, but must be zero or positive.");
    }
}
