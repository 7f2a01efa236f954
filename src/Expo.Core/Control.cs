using Expo.Specification;

namespace Expo;

/// <summary>The options of a solve. <c>new Control&lt;T&gt;()</c> holds the defaults.</summary>
/// <typeparam name="T">The floating-point type.</typeparam>
public sealed record Control<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Whether the indices given to an import start at 1, not 0.</summary>
    public bool OneBasedIndexing { get; init; }

    /// <summary>The most Newton steps to take. Negative means no limit.</summary>
    public int MaxIterations { get; init; } = 3000;

    /// <summary>The most evaluations of f and c. Negative means no limit.</summary>
    public int MaxEvaluations { get; init; } = -1;

    /// <summary>
    /// The most runs after the first, which a failure or a flat ending may call for. With 0 there is one run.
    /// Negative leaves the number to the search's own budget.
    /// </summary>
    public int MaxRestarts { get; init; } = -1;

    /// <summary>The most seconds of the process's CPU time to use. Negative means no limit.</summary>
    public double CpuTimeLimit { get; init; } = -1;

    /// <summary>The most seconds to run for. Negative means no limit.</summary>
    public double ClockTimeLimit { get; init; } = -1;

    /// <summary>A file to create at the start of a solve, whose removal stops it. Null means none.</summary>
    public string? AliveFile { get; init; }

    /// <summary>Stops the solve with <see cref="Status.Stopped"/> when cancelled.</summary>
    public CancellationToken CancellationToken { get; init; }

    /// <summary>Called at the start and after every iteration. It returns false to stop the solve.</summary>
    public Func<IterationReport<T>, bool>? Progress { get; init; }

    /// <summary>A violation of a bound passes if it is at most this.</summary>
    public T AbsolutePrimalAccuracy { get; init; } = Precision<T>.SqrtEpsilon;

    /// <summary>A violation of a bound b also passes if it is at most this times |b|.</summary>
    public T RelativePrimalAccuracy { get; init; } = Precision<T>.SqrtEpsilon;

    /// <summary>The dual residual ‖g − Jᵀy − z‖∞ passes if it is at most this.</summary>
    public T AbsoluteDualAccuracy { get; init; } = Precision<T>.SqrtEpsilon;

    /// <summary>The dual residual also passes if it is at most this times ‖g‖∞.</summary>
    public T RelativeDualAccuracy { get; init; } = Precision<T>.SqrtEpsilon;

    /// <summary>The complementary slackness passes if it is at most this.</summary>
    public T AbsoluteComplementarityAccuracy { get; init; } = Precision<T>.SqrtEpsilon;

    /// <summary>The complementary slackness also passes if it is at most this times ‖g‖∞.</summary>
    public T RelativeComplementarityAccuracy { get; init; } = Precision<T>.SqrtEpsilon;

    /// <summary>A bound at or beyond plus or minus this is absent.</summary>
    public T Infinity { get; init; } = T.CreateChecked(10_000_000_000_000_000_000UL);

    /// <summary>A feasible point with an objective below this shows that the problem is unbounded.</summary>
    public T UnboundedObjective { get; init; } = -T.CreateChecked(1e30);

    /// <summary>A step that changes no variable by more than this fraction of its size is too small to go on.</summary>
    public T MinimumStep { get; init; } = Precision<T>.Epsilon;

    /// <summary>The penalty parameter μ at the start. Zero or less chooses it automatically.</summary>
    public T InitialPenalty { get; init; }

    /// <summary>The factor, between 0 and 1, by which μ falls after each subproblem of a soft penalty.</summary>
    public T PenaltyReduction { get; init; } = T.One / T.CreateChecked(5);

    /// <summary>The first iteration at which the penalty's weights move to the multipliers. Negative means never.</summary>
    public int UpdateMultipliersFromIteration { get; init; }

    /// <summary>The weights move to the multipliers only while the primal infeasibility is at most this.</summary>
    public T UpdateMultipliersTolerance { get; init; } = T.PositiveInfinity;

    /// <summary>A subproblem is solved once its error has fallen by this factor. Outside (0, 1) the test is automatic.</summary>
    public T RelativeSubproblemAccuracy { get; init; } = -T.One;

    /// <summary>Whether to call the Hessian callback. If not, a limited-memory quasi-Newton matrix stands in.</summary>
    public bool HessianAvailable { get; init; } = true;

    /// <summary>Whether to factorise the Newton systems. If not, they are solved iteratively.</summary>
    public bool SubproblemDirect { get; init; } = true;

    /// <summary>The precision of the factor. Unless it is quad, a large solve in quad also takes its early iterations in double.</summary>
    public FactorPrecision FactorPrecision { get; init; }

    /// <summary>What you know of your callbacks' functions. It is taken on trust, and saves evaluations, iterations and restarts.</summary>
    public ProblemTraits Traits { get; init; }

    /// <summary>Whether a cold solve first removes what its linear rows and its bounds decide. The answer is in your terms either way.</summary>
    public bool Presolve { get; init; } = true;

    /// <summary>Whether to prefer memory to speed.</summary>
    public bool SpaceCritical { get; init; }

    /// <summary>Whether x, y and z on entry are near a solution, as after solving a similar problem. If not, y and z are ignored.</summary>
    public bool WarmStart { get; init; }

    /// <summary>Whether a solve that meets a limit returns its last iterate, and not its best point. A warm start from either goes on from the last.</summary>
    public bool ReturnLastIterate { get; init; }

    /// <summary>
    /// The most threads for the linear algebra and for a model's or a file's formulas;
    /// callbacks are called on the solve's own thread. The result is the same for any number.
    /// </summary>
    public int Threads { get; init; } = 1;

    /// <summary>
    /// The source of the solvers that factorise the Newton systems, such as Expo.Mumps's session. Null means <see cref="SparseLdl{T, TInt}"/>.
    /// </summary>
    public ISymmetricSolverFactory? LinearSolver { get; init; }

    /// <summary>0 prints nothing, 1 a line per iteration and the verdict, 2 also the method's parameters and decisions.</summary>
    public int PrintLevel { get; init; }

    /// <summary>The first iteration to print. Negative means from the start.</summary>
    public int StartPrint { get; init; } = -1;

    /// <summary>The last iteration to print. Negative means to the end.</summary>
    public int StopPrint { get; init; } = -1;

    /// <summary>The number of iterations from one printed line to the next.</summary>
    public int PrintGap { get; init; } = 1;

    /// <summary>The text at the start of every line of the log.</summary>
    public string Prefix { get; init; } = "";

    /// <summary>Where the log goes. Null means standard output, and <see cref="TextWriter.Null"/> silences it.</summary>
    public TextWriter? Output { get; init; }

    /// <summary>Where warnings and failures go. Null means standard error, and <see cref="TextWriter.Null"/> silences them.</summary>
    public TextWriter? ErrorOutput { get; init; }

    /// <summary>The heuristics not to use, one bit for each <see cref="Heuristic"/>.</summary>
    internal long SwitchedOff { get; init; }

    /// <summary>With fewer variables and constraints than this, a whole solve costs about as much as a second workspace.</summary>
    internal int LeastPresolvedOrder { get; init; } = 200;

    /// <summary>The share of its tolerance that the complementarity aims at, once a point has passed.</summary>
    internal double SlacknessAim { get; init; } = 1;

    /// <summary>Whether a warm start's first iterates will be used, as a controller's are, however few there is time for.</summary>
    internal bool IsRealTime { get; init; }

    /// <summary>Says whether another iteration would end in time.</summary>
    internal Func<bool>? HasTime { get; init; }

    /// <summary>Whether the solve only finds the start of another, so that its verdict is not logged.</summary>
    internal bool IsPrelude { get; init; }

    /// <summary>What a primal residual of <see cref="Inform{T}"/> may be, where its scale is 1.</summary>
    internal T PrimalTolerance => T.Max(AbsolutePrimalAccuracy, RelativePrimalAccuracy);

    internal T DualTolerance => T.Max(AbsoluteDualAccuracy, RelativeDualAccuracy);

    internal T ComplementarityTolerance => T.Max(AbsoluteComplementarityAccuracy, RelativeComplementarityAccuracy);

    /// <summary>A copy with the settings of a GALAHAD specification file. Warnings and notes go to <see cref="ErrorOutput"/>.</summary>
    /// <param name="path">The file.</param>
    /// <param name="limits">The limits on its size; null for the defaults.</param>
    /// <exception cref="InputException">The file cannot be read, or holds a bad value.</exception>
    public Control<T> ReadSpecfile(string path, ReadLimits? limits = null) => SpecificationFile.Read(this, TextInput.Open(path, limits));

    /// <summary>A copy with all six accuracies of the stopping test set to one value.</summary>
    public Control<T> WithTolerance(T tolerance) => this with
    {
        AbsolutePrimalAccuracy = tolerance,
        RelativePrimalAccuracy = tolerance,
        AbsoluteDualAccuracy = tolerance,
        RelativeDualAccuracy = tolerance,
        AbsoluteComplementarityAccuracy = tolerance,
        RelativeComplementarityAccuracy = tolerance,
    };

    /// <summary>The limit on iterations, or a lower one.</summary>
    internal int IterationsUpTo(int most) => MaxIterations < 0 ? most : Math.Min(MaxIterations, most);

    /// <summary>The violation of a bound that passes.</summary>
    internal T AllowedViolation(T bound) => T.MaxNative(AbsolutePrimalAccuracy, RelativePrimalAccuracy * T.Abs(bound));

    /// <summary>Whether the penalty's weights may move to the multipliers at this iteration and violation.</summary>
    internal bool UpdatesMultipliers(int iteration, T violation) =>
        UpdateMultipliersFromIteration >= 0 && iteration >= UpdateMultipliersFromIteration && violation <= UpdateMultipliersTolerance;
}
