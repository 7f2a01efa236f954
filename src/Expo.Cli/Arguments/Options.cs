using Expo.Modeling.Formats;

namespace Expo.Cli.Arguments;

/// <summary>What the arguments ask for.</summary>
internal class Options
{
    public Job Job { get; init; }

    /// <summary>What <see cref="Job.Print"/> and <see cref="Job.Usage"/> print.</summary>
    public Action<Host>? Print { get; init; }

    public List<string> Files { get; } = [];

    public PrecisionName Precision { get; set; }

    public FactorPrecision Factor { get; set; }

    public bool LongIndices { get; set; }

    public Dictionary<string, string> Parameters { get; } = [];

    public string? Specification { get; set; }

    /// <summary>The specification keywords that flags and AMPL options stand for, in the order given.</summary>
    public List<Setting> Keywords { get; } = [];

    /// <summary>Kept as text until the precision is known.</summary>
    public Setting? Tolerance { get; set; }

    public int? Threads { get; set; }

    public int? Restarts { get; set; }

    public bool SkipsPresolve { get; set; }

    public bool UsesMumps { get; set; }

    public string? OutOfCore { get; set; }

    /// <summary>MUMPS, once it has started.</summary>
    public ISymmetricSolverFactory? LinearSolver { get; set; }

    public bool Json { get; set; }

    public bool Quiet { get; set; }

    public string? Output { get; set; }

    public string? WarmStart { get; set; }

    public bool WarmDuals { get; set; }

    public bool LastIterate { get; set; }

    /// <summary>Null until a flag says, since the commands' defaults differ.</summary>
    public bool? RelaxIntegers { get; set; }

    public string? Plot { get; set; }

    public FitRequest Fit => field ??= new();

    public ReadLimits Limits { get; set; } = ReadLimits.Default;

    public ReadContext Open(string path, IProgress<double>? progress, CancellationToken cancellation) =>
        ProblemFile.Open(path, Limits, RelaxIntegers ?? false, progress, cancellation);

    /// <summary>Reads a file as the flags ask, and passes on the reader's warnings.</summary>
    public Problem<T> Read<T>(string path, Action<string> warn, IProgress<double>? progress, CancellationToken cancellation = default)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Problem<T> problem = ProblemFile.Read<T>(Open(path, progress, cancellation), Parameters);
        foreach (string warning in problem.Warnings)
            warn(warning);
        return problem;
    }

    /// <summary>The defaults, then the specification file, then the flags.</summary>
    public Control<T> ToControl<T>(Host host)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        // With --json, standard output holds nothing else.
        var control = new Control<T> { Output = Json ? host.Error : host.Output, ErrorOutput = host.Error, CancellationToken = host.Interrupt.Token };
        if (Specification is not null)
            control = control.ReadSpecfile(Specification, Limits);
        if (Tolerance is not null)
            control = control.WithTolerance(Tolerance.Accuracy<T>());
        if (Keywords.Count > 0)
            control = Keywords<T>.Apply(control, Keywords, []);

        return control with
        {
            Output = control.Output ?? (Json ? host.Error : host.Output),
            WarmStart = WarmDuals,
            ReturnLastIterate = LastIterate,
            FactorPrecision = Factor,
            MaxRestarts = Restarts ?? control.MaxRestarts,
            Presolve = !SkipsPresolve,
            Threads = Threads ?? control.Threads,
            LinearSolver = LinearSolver,
        };
    }
}

internal enum Job
{
    Solve,
    Check,
    Fit,
    Ampl,

    /// <summary>Help, the version or completions.</summary>
    Print,

    /// <summary>Help that nobody asked for, since there are no arguments.</summary>
    Usage,
}

internal enum PrecisionName
{
    Double,
    Single,
    Quad,
}
