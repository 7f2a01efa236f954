using static Expo.Native.Boundary;

namespace Expo.Native.Ipopt;

/// <summary>What an IpoptProblem handle stands for.</summary>
internal sealed unsafe class IpoptProblem(double[] xLower, double[] xUpper, double[] cLower, double[] cUpper, IpoptCallbacks callbacks)
{
    public int N => xLower.Length;

    public int M => cLower.Length;

    public IpoptOptions Options { get; } = new();

    public Scales<double> Scales { get; set; } = Scales<double>.None;

    public nint Intermediate { get; set; }

    /// <summary>The point that the intermediate callback is being shown; otherwise null.</summary>
    public IpoptIterate? Current { get; private set; }

    public int Solve(double* x, double* g, double* f, double* lambda, double* lower, double* upper, nint user)
    {
        if (x is null)
            throw new ArgumentException("IpoptSolve needs a start, but x is NULL.");
        foreach (Setting setting in Options.ReadFile(IpoptOptions.IsName))
            Options.Set(setting);

        Control<double> control = Keywords<double>.Apply(new() { Output = TextWriter.Null, ErrorOutput = TextWriter.Null }, Options.Keywords, []);
        var functions = new IpoptFunctions(callbacks, M, Values(x, N), user);
        var problem = new Nlp<double>(functions, xLower, xUpper, cLower, cUpper, functions.JacobianEntries(),
            control.HessianAvailable ? functions.HessianEntries() : null)
        { Scales = Scales };

        using var log = new IpoptLog(Options, new StandardStream(isError: false));
        if (Options.Notice is { } notice)
            log.Notice(notice);
        if (control.HessianAvailable && problem.Hessian is null)
            log.Notice("Note: eval_h gives no Hessian, so a limited-memory one stands in.");

        // Without a warm start the multipliers need not have been set.
        double Given(double* values, int k) => Options.WarmStart && values is not null ? values[k] : 0;
        var start = new Point<double>(
            [.. Values(x, N)], [.. Enumerable.Range(0, M).Select(i => 0 - Given(lambda, i))],
            [.. Enumerable.Range(0, N).Select(j => Given(lower, j) - Given(upper, j))], new double[M]);
        var run = new IpoptRun<double>(problem, Options, control, log);
        run.Observer = (report, move) => Intermediate == 0 || Show(run, report, move, user);
        (Inform<double> inform, IpoptEnding ending, Point<double> point) = run.Solve<int>(start);

        new IpoptIterate(run, point.X, point.Y, point.Z, point.C).GiveValues(x, lower, upper, g, lambda);
        Give(f, inform.Objective);
        return ending.Code;
    }

    private bool Show(IpoptRun<double> run, IterationReport<double> report, double move, nint user)
    {
        Current = new(run, report.X, report.Y, report.Z);
        byte goesOn = ((delegate* unmanaged<int, int, double, double, double, double, double, double, double, double, int, nint, byte>)Intermediate)(
            0, report.Iteration, report.Objective, report.PrimalInfeasibility, report.DualInfeasibility,
            report.ComplementarySlackness, move, 0, report.StepLength, report.StepLength, 0, user);
        Current = null;
        return goesOn != 0;
    }
}
