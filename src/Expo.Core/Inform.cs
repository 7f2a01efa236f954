namespace Expo;

/// <summary>What the last import or solve did.</summary>
/// <typeparam name="T">The floating-point type.</typeparam>
public readonly record struct Inform<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>How it ended.</summary>
    public Status Status { get; init; }

    /// <summary>One sentence on what happened, where, and what to try.</summary>
    public string Message { get => field ?? ""; init; }

    /// <summary>With <see cref="Status.OutOfMemory"/>, the array that did not fit.</summary>
    public string? BadAllocation { get; init; }

    /// <summary>With <see cref="Status.EvaluationFailed"/>, the callback and the entry that failed.</summary>
    public string? BadEvaluation { get; init; }

    /// <summary>The linear solver's own status, where it failed.</summary>
    public FactorStatus FactorStatus { get; init; }

    /// <summary>With <see cref="Status.Infeasible"/>, the constraints in conflict, worst first, counted from 0.</summary>
    public IReadOnlyList<int> ConflictingConstraints { get => field ?? []; init; }

    /// <summary>With <see cref="Status.Infeasible"/>, the variables whose bounds take part in the conflict, counted from 0.</summary>
    public IReadOnlyList<int> ConflictingBounds { get => field ?? []; init; }

    /// <summary>
    /// With <see cref="Status.Solved"/>, the variables that the problem does not determine, counted from 0: other values of them are as good.
    /// </summary>
    public IReadOnlyList<int> UndeterminedVariables { get => field ?? []; init; }

    /// <summary>
    /// With <see cref="Status.Solved"/>, whether some residual is above its tolerance,
    /// but no larger than the last bits of x, or the functions' noise, can cause.
    /// </summary>
    public bool SolvedToRounding { get; init; }

    /// <summary>
    /// Whether the objective is at a limit that it only tends to, as some variables leave for infinity. The status is <see cref="Status.Solved"/>,
    /// except for a likelihood, whose estimates are then of no use.
    /// </summary>
    public bool NotAttained { get; init; }

    /// <summary>
    /// Whether the verdict holds everywhere, and not just near the point: a convex problem's optimum,
    /// convex constraints whose multipliers prove a conflict, or a ray of a linear or quadratic program.
    /// </summary>
    public bool Proved { get; init; }

    /// <summary>The number of Newton steps.</summary>
    public int Iterations { get; init; }

    /// <summary>The number of runs after the first; see <see cref="Control{T}.MaxRestarts"/>.</summary>
    public int Restarts { get; init; }

    /// <summary>The number of evaluations of f and c.</summary>
    public int FunctionEvaluations { get; init; }

    /// <summary>The number of evaluations of the gradient and the Jacobian.</summary>
    public int GradientEvaluations { get; init; }

    /// <summary>The number of evaluations of the Hessian.</summary>
    public int HessianEvaluations { get; init; }

    /// <summary>The number of factorisations.</summary>
    public int Factorizations { get; init; }

    /// <summary>The precision of the widest factor.</summary>
    public FactorPrecision FactorPrecision { get; init; }

    /// <summary>How many of the <see cref="Iterations"/> a solve in quad took in double, before it went on in its own precision.</summary>
    public int IterationsInDouble { get; init; }

    /// <summary>The objective at the returned point; NaN if no point was evaluated.</summary>
    public T Objective { get; init; }

    /// <summary>The largest violation of a bound b on x or c, divided by max(1, |b|).</summary>
    public T PrimalInfeasibility { get; init; }

    /// <summary>‖g − Jᵀy − z‖∞ / max(1, ‖g‖∞).</summary>
    public T DualInfeasibility { get; init; }

    /// <summary>The largest |multiplier| · min(1, distance / max(1, |b|)), divided by max(1, ‖g‖∞).</summary>
    public T ComplementarySlackness { get; init; }

    /// <summary>The accuracy reached: the largest of the three residuals, or the error of the differences that measured them, if that is more.</summary>
    public T Accuracy { get; init; }

    /// <summary>The CPU time that the process used meanwhile.</summary>
    public Timings CpuTime { get; init; }

    /// <summary>The time that passed.</summary>
    public Timings ClockTime { get; init; }

    internal Inform<T> WithoutPoint() =>
        this with { Objective = T.NaN, PrimalInfeasibility = T.NaN, DualInfeasibility = T.NaN, ComplementarySlackness = T.NaN, Accuracy = T.NaN };
}
