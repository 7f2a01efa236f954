namespace Expo.Verdicts;

/// <summary>Decides what a point's measured accuracy amounts to, however the problem was stated and whichever solver found the point.</summary>
internal static class Judge<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The last bits of x can cause this share of its terms in a residual. Single precision can spare fewer bits.</summary>
    public static readonly T RoundingShare = Min(LastBits * Precision<T>.Epsilon, Precision<T>.EpsilonTo(0.8));

    /// <summary>Two objectives clearly differ by this share of their size: a fifth of the digits.</summary>
    public static readonly T ClearShare = Precision<T>.EpsilonTo(0.2);

    /// <summary>In units in the last place.</summary>
    public const int LastBits = 256;

    /// <summary>A relative violation that nobody would take for rounding, in any precision.</summary>
    private const double PlainViolation = 1e-2;

    /// <summary>A point is no minimiser if f could still fall by this share of its size.</summary>
    public const double DecreaseShare = 1e-2;

    /// <summary>Half the digits of a tolerance. An error below this is near a solution, and one above it is plainly an error, in any units.</summary>
    public static T Near(T tolerance) => T.Sqrt(Max(tolerance, Precision<T>.Epsilon));

    /// <summary>The most that rounding may excuse at a bound, if it was the solver that chose the size of x.</summary>
    public static T MostExcused(Control<T> control, T bound) => AtMost(PlainViolation, Near(control.PrimalTolerance)) * AtLeast(1, T.Abs(bound));

    public static T AllowedDual(Control<T> control, T gradient) => Max(control.AbsoluteDualAccuracy, control.RelativeDualAccuracy * gradient);

    public static T AllowedDecrease(Control<T> control, T size) => AtLeast(DecreaseShare, Near(control.ComplementarityTolerance)) * size;

    /// <summary>The test of the residuals that neither rounding nor measured noise explains, where ‖g‖∞ is <paramref name="gradient"/>.</summary>
    public static bool IsWithin(Control<T> control, T dual, T complementarity, T gradient) =>
        dual <= AllowedDual(control, gradient)
        && complementarity <= Max(control.AbsoluteComplementarityAccuracy, control.RelativeComplementarityAccuracy * gradient);

    /// <summary>Decides whether a point can be the answer.</summary>
    public static Accuracy<T> Assess(in Accuracy<T> point, Control<T> control) => point with
    {
        Passes = point is { MeetsTest: true, IsUnreliable: false, Flaw: Flaw.None } && T.IsFinite(point.Objective)
            && point.Decrease <= AllowedDecrease(control, point.ObjectiveSize),
        IsNearSolution = point.Error <= Near(control.PrimalTolerance),
    };

    public static Status StatusOf(in Outcome<T> outcome) => outcome switch
    {
        { Stop: StopReason.Unbounded or StopReason.Diverged, Accuracy.IsUnbounded: true } => Status.Unbounded,
        { Accuracy.Passes: true } => Status.Solved,
        { Point: null } or { Stop: StopReason.NoEvaluation } => Status.EvaluationFailed,
        { Accuracy.Flaw: not Flaw.None } => Status.StepTooSmall,
        { Stop: StopReason.Infeasible, Accuracy.IsFeasible: false } => Status.Infeasible,
        { Stop: StopReason.NoFactorization } => Status.IllConditioned,
        { Stop: StopReason.NoSolution } => Status.SolveFailed,
        _ => Status.StepTooSmall,
    };

    /// <summary>The report on an outcome. A limit, or any other failure that cut the search short, is no verdict, and keeps its own status.</summary>
    public static Inform<T> Report(in Outcome<T> outcome, Messages<T> messages, SolveFailureException? failure)
    {
        (Inform<T> inform, Accuracy<T> point) = (failure?.ToInform<T>() ?? messages.Explain(outcome), outcome.Accuracy);
        return outcome.Point is null ? inform.WithoutPoint() : inform with
        {
            Proved = failure is null && outcome.Evidence.IsProved,
            Objective = point.Objective,
            PrimalInfeasibility = point.Primal,
            DualInfeasibility = point.Dual,
            ComplementarySlackness = point.Complementarity,
            Accuracy = T.Max(point.Error, point.DualUncertainty),
        };
    }
}
