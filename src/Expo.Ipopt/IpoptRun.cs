namespace Expo.Ipopt;

/// <summary>What a run found, in the stated units and sense.</summary>
/// <param name="Inform">The solver's report.</param>
/// <param name="Ending">The same in Ipopt's terms.</param>
/// <param name="Point">The best point.</param>
internal sealed record IpoptResult<T>(Inform<T> Inform, IpoptEnding Ending, Point<T> Point)
    where T : unmanaged, IFloatingPointIeee754<T>;

/// <summary>One solve as Ipopt's options ask for it, with its log.</summary>
internal sealed class IpoptRun<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly IpoptOptions options;
    private readonly IpoptLog log;
    private readonly Control<T> control;
    private readonly UserScaling<T>? scaling;
    private T[]? lastX;
    private int lastIteration = -1;
    private bool hasDiverged;

    /// <summary>Prepares a run. The control holds the options' keywords already.</summary>
    public IpoptRun(Nlp<T> problem, IpoptOptions options, Control<T> control, IpoptLog log)
    {
        T below = options.NoLowerBound is { } low ? T.CreateSaturating(low) : -control.Infinity;
        T above = options.NoUpperBound is { } high ? T.CreateSaturating(high) : control.Infinity;
        ((T[] xLower, T[] xUpper), (T[] cLower, T[] cUpper)) =
            (InForce(problem.XLower, problem.XUpper, below, above), InForce(problem.CLower, problem.CUpper, below, above));
        (this.options, this.log, Problem) = (options, log, problem with { XLower = xLower, XUpper = xUpper, CLower = cLower, CUpper = cUpper });
        this.control = options.WithTolerances(control) with
        {
            Infinity = T.Max(control.Infinity, T.Max(-below, above)),
            HessianAvailable = control.HessianAvailable && problem.Hessian is not null,
            WarmStart = control.WarmStart || options.WarmStart,
            Traits = control.Traits | options.Traits(cLower.Zip(cUpper)),
            Progress = Watch,
        };
        if (options.UsesScales || options.ObjectiveScale != 1)
            scaling = new(Problem, options.UsesScales ? problem.Scales : Scales<T>.None, T.CreateSaturating(options.ObjectiveScale));
    }

    /// <summary>The problem, with an infinity for each absent bound.</summary>
    public Nlp<T> Problem { get; }

    /// <summary>Is shown each iteration once, with the largest change in x, and returns false to stop.</summary>
    public Func<IterationReport<T>, T, bool>? Observer { get; set; }

    /// <summary>Whether a bound's multiplier belongs to the lower bound.</summary>
    public bool IsOfLowerBound(T z) => z > T.Zero != scaling is { Reverses: true };

    public IpoptResult<T> Solve<TInt>(Point<T> start)
        where TInt : unmanaged, IBinaryInteger<TInt>
    {
        log.Start(Problem);
        if (options.TestedOrder > 0)
            TestDerivatives(start.X);

        (Nlp<T> nlp, Point<T> point) = (scaling?.Scaled ?? Problem, scaling?.Scale(start) ?? start);
        using var solver = new Expo<T, TInt>(control) { VariableNames = nlp.VariableNames, ConstraintNames = nlp.ConstraintNames };
        if (solver.Import(TInt.CreateChecked(nlp.N), TInt.CreateChecked(nlp.M), Jacobian<TInt>(), Hessian<TInt>(control.HessianAvailable)) == Status.Imported)
        {
            if (options.UsesDifferences)
                solver.SolveWithDifferences(
                    nlp.CLower, nlp.CUpper, nlp.XLower, nlp.XUpper, point.X, point.Y, point.Z, point.C, new T[nlp.N], nlp.Functions.EvalFc);
            else
                solver.SolveHessianDirect(nlp.CLower, nlp.CUpper, nlp.XLower, nlp.XUpper, point.X, point.Y, point.Z, point.C, new T[nlp.N], nlp.Functions);
        }

        Inform<T> inform = solver.Information with { Objective = scaling?.Unscale(solver.Information.Objective) ?? solver.Information.Objective };
        if (hasDiverged && inform.Status == Status.Stopped)
            inform = inform with { Status = Status.Unbounded, Message = "A variable has grown past diverging_iterates_tol; the problem may be unbounded." };

        IpoptEnding ending = IpoptEnding.Of(inform, control);
        log.End(inform, ending);
        return new(inform, ending, scaling?.Unscale(point) ?? point);
    }

    // A bound on the far side of its infinity stands, and so does the other of its pair.
    private static (T[] Lower, T[] Upper) InForce(T[] lower, T[] upper, T below, T above) => (
        [.. lower.Select((bound, k) => bound <= below && upper[k] > below ? T.NegativeInfinity : bound)],
        [.. upper.Select((bound, k) => bound >= above && lower[k] < above ? T.PositiveInfinity : bound)]);

    private static TInt[] Indices<TInt>(int[] indices)
        where TInt : unmanaged, IBinaryInteger<TInt> => indices as TInt[] ?? Array.ConvertAll(indices, TInt.CreateChecked);

    private JacobianPattern<TInt> Jacobian<TInt>()
        where TInt : unmanaged, IBinaryInteger<TInt> =>
            JacobianPattern.Coordinate<TInt>(Indices<TInt>(Problem.Jacobian.Rows), Indices<TInt>(Problem.Jacobian.Columns));

    private HessianPattern<TInt> Hessian<TInt>(bool isWanted)
        where TInt : unmanaged, IBinaryInteger<TInt> => isWanted && Problem.Hessian is { } entries
        ? HessianPattern.Coordinate<TInt>(Indices<TInt>(entries.Rows), Indices<TInt>(entries.Columns))
        : HessianPattern.Absent<TInt>();

    private void TestDerivatives(T[] x)
    {
        var test = new DerivativeCheckOptions<T>
        {
            VariableNames = Problem.VariableNames,
            ConstraintNames = Problem.ConstraintNames,
            CancellationToken = control.CancellationToken,
        };
        try
        {
            DerivativeReport<T> report = DerivativeCheck.Run(
                Problem.Functions, Problem.M, Jacobian<int>(), Hessian<int>(options.TestedOrder > 1), Problem.XLower,
                Problem.XUpper, x, test with { Tolerance = options.TestTolerance?.Real<T>() ?? test.Tolerance });
            foreach (ReadOnlySpan<char> line in report.ToString().EnumerateLines())
                log.Notice($"Derivative test: {line}");
        }
        catch (Exception error) when (error is ArgumentException or OperationCanceledException)
        {
            log.Notice($"Derivative test: not made. {Printable.Escape(error.Message)}");
        }
    }

    // A restart reports its iteration again, but clients count one row for each.
    private bool Watch(IterationReport<T> report)
    {
        if (report.Iteration == lastIteration)
            return true;

        (report, lastIteration) = (scaling?.Unscale(report) ?? report, report.Iteration);
        ReadOnlySpan<T> x = report.X.Span;
        lastX ??= [.. x];
        T move = T.Zero, size = T.Zero;
        for (int j = 0; j < x.Length; j++)
            (move, size, lastX[j]) = (T.Max(move, T.Abs(x[j] - lastX[j])), T.Max(size, T.Abs(x[j])), x[j]);

        log.Row(report, move);
        hasDiverged = size > T.CreateSaturating(options.Divergence);
        return Observer?.Invoke(report, move) != false && !hasDiverged;
    }
}
