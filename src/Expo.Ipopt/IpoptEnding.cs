namespace Expo.Ipopt;

/// <summary>How Ipopt would report an ending: its ApplicationReturnStatus, and the words that clients search its output for.</summary>
internal sealed record IpoptEnding(int Code, string Words)
{
    public const int InvalidProblem = -11, InvalidOption = -12, OutOfMemory = -102, InternalError = -199;

    public static IpoptEnding Of<T>(Inform<T> inform, Control<T> control)
        where T : unmanaged, IFloatingPointIeee754<T> => inform.Status switch
        {
            Status.Solved => new(0, "Optimal Solution Found."),
            Status.Infeasible => new(2, "Converged to a point of local infeasibility. Problem may be infeasible."),
            Status.StepTooSmall => new(3, "Search Direction is becoming Too Small."),
            Status.Unbounded => new(4, "Iterates diverging; problem might be unbounded."),
            Status.Stopped => new(5, "Stopping optimization at current point as requested by user."),
            Status.IterationLimit => new(-1, "Maximum Number of Iterations Exceeded."),
            Status.TimeLimit when control.ClockTimeLimit >= 0 && inform.ClockTime.Total >= control.ClockTimeLimit =>
                new(-5, "Maximum Wallclock Time Exceeded."),
            Status.TimeLimit => new(-4, "Maximum CPU Time Exceeded."),
            Status.InconsistentBounds => new(InvalidProblem, "Problem has inconsistent variable bounds or constraint sides."),
            Status.BadInput => new(InvalidProblem, "Invalid problem definition."),
            Status.EvaluationFailed => new(-13, "Invalid number in NLP function or derivative detected."),
            Status.OutOfMemory => new(OutOfMemory, "Not enough memory."),
            _ => new(-3, "Error in step computation."),
        };
}
