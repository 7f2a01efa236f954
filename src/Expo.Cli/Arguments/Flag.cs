namespace Expo.Cli.Arguments;

/// <summary>A flag: its name without dashes, the word for its value (empty for a switch), its help, where it applies and what it sets.</summary>
internal sealed record Flag(string Name, string Value, string Help, Scope Scope, Action<Options, Setting> Apply)
{
    public static readonly Flag[] All =
    [
        new("precision", "single|double|quad", "The arithmetic (default double)", Scope.Everywhere | Scope.Fit,
            (options, value) => options.Precision = value.Choice("double", "single", "quad") switch
        {
            "single" => PrecisionName.Single,
            "quad" => PrecisionName.Quad,
            _ => PrecisionName.Double,
        }),
        new("factor", "auto|single|double|quad", "The factor's precision (default auto)", Scope.Solve | Scope.Ampl,
            (options, value) => options.Factor = value.Choice("auto", "single", "double", "quad") switch
        {
            "single" => FactorPrecision.Single,
            "double" => FactorPrecision.Double,
            "quad" => FactorPrecision.Quad,
            _ => FactorPrecision.Automatic,
        }),
        new("index", "32|64", "The bits of an index (default 32)", Scope.Solve | Scope.Ampl,
            (options, value) => options.LongIndices = value.Choice("32", "64") == "64"),
        new("param", "NAME=VALUE", "Set a SIF $-PARAMETER; may be repeated", Scope.Solve | Scope.Check, SetParameter),
        new("relax-integers", "", "Treat integer variables as continuous", Scope.Everywhere, (options, value) => options.RelaxIntegers = value.Logical()),
        new("spec", "FILE", "Read options from a specification file", Scope.Solve | Scope.Ampl, (options, value) => options.Specification = Path(value)),
        new("tolerance", "T", "The accuracy of the stopping test", Scope.Solving, (options, value) => options.Tolerance = value),
        new("max-iterations", "N", "The most Newton steps for each file", Scope.Solving,
            (options, value) => options.Keywords.Add(value.As("maximum-number-of-iterations", value.AtLeast(0)))),
        new("restarts", "N", "The most runs after the first; 0 for one run", Scope.Solving,
            (options, value) => options.Restarts = int.CreateSaturating(value.AtLeast(0))),
        new("no-presolve", "", "Solve the problem as it is stated", Scope.Solve | Scope.Ampl, (options, value) => options.SkipsPresolve = value.Logical()),
        new("time-limit", "SECONDS", "The most clock time for each solve", Scope.Solving,
            (options, value) => options.Keywords.Add(value.As("maximum-clock-time-limit", value.Seconds()))),
        new("threads", "N", "Threads for the linear algebra and the formulas (default 1)",
            Scope.Solve | Scope.Ampl, (options, value) => options.Threads = int.CreateSaturating(value.AtLeast(1))),
        new("linear-solver", "ldl|mumps", "The factorisation (default ldl, built in)", Scope.Solve,
            (options, value) => options.UsesMumps = value.Choice("ldl", "mumps") == "mumps"),
        new("out-of-core", "FOLDER", "Have MUMPS keep the factor in this folder", Scope.Solve,
            (options, value) => options.OutOfCore = value.Value.Length > 0 ? value.Value : throw value.Expected("a folder")),
        new("json", "", "Print one JSON line for each file, and no more", Scope.Solve | Scope.Fit, (options, value) => options.Json = value.Logical()),
        new("output", "FILE", "Save those JSON lines", Scope.Solve, (options, value) => options.Output = Path(value)),
        new("warm-start", "FILE", "Start from a saved --output, or resume it", Scope.Solve, (options, value) => options.WarmStart = Path(value)),
        new("warm-duals", "", "Start from the duals in a .nl file", Scope.Solve | Scope.Ampl, (options, value) => options.WarmDuals = value.Logical()),
        new("last-iterate", "", "At a limit, give the last iterate, not the best point", Scope.Solve | Scope.Ampl,
            (options, value) => options.LastIterate = value.Logical()),
        new("plot", "FILE", "Draw the convergence or the fit, as .png or .svg", Scope.Solve | Scope.Fit, (options, value) => options.Plot = Path(value)),
        new("quiet", "", "Print only one line of verdict for each file", Scope.Solve | Scope.Ampl, (options, value) => options.Quiet = value.Logical()),
        new("start", "NAME=VALUE", "A parameter's start; may be repeated. Others are searched for", Scope.Fit,
            (options, value) => FitRequest.Assign(value, options.Fit.Start)),
        new("lower", "NAME=VALUE", "A parameter's lower bound", Scope.Fit, (options, value) => FitRequest.Assign(value, options.Fit.Lower)),
        new("upper", "NAME=VALUE", "A parameter's upper bound", Scope.Fit, (options, value) => FitRequest.Assign(value, options.Fit.Upper)),
        new("fix", "NAME=VALUE", "Hold a parameter at a value", Scope.Fit,
            (options, value) => FitRequest.Assign(value, options.Fit.Start, options.Fit.Lower, options.Fit.Upper)),
        new("weights", "COLUMN", "The factors on the squared residuals", Scope.Fit, (options, value) => options.Fit.Weights = Column(value)),
        new("sigma", "COLUMN", "The known standard deviations of the response", Scope.Fit, (options, value) => options.Fit.Sigma = Column(value)),
        new("loss", "squares|huber|cauchy|l1", "What is summed over the residuals (default squares)", Scope.Fit,
            (options, value) => options.Fit.Loss = Enum.Parse<Loss>(value.Choice("squares", "huber", "cauchy", "l1"), ignoreCase: true)),
        new("loss-scale", "S", "The residual at which a loss departs from a square", Scope.Fit, (options, value) => options.Fit.LossScale = value),
        new("decimal", "point|comma", "The table's decimal mark, if its numbers leave that open", Scope.Fit,
            (options, value) => options.Fit.DecimalMark = value.Choice("point", "comma") == "point" ? '.' : ','),
        new("max-file-bytes", "N", "Limit on a file's size, decompressed", Scope.Everywhere | Scope.Fit,
            (options, value) => options.Limits = options.Limits with { MaxFileBytes = value.AtLeast(1) }),
        new("max-expansion", "N", "Limit on a .gz file's compression ratio", Scope.Everywhere | Scope.Fit,
            (options, value) => options.Limits = options.Limits with { MaxExpansion = value.AtLeast(1) }),
        new("max-loop-turns", "N", "Limit on the turns of a SIF file's loops", Scope.Solve | Scope.Check,
            (options, value) => options.Limits = options.Limits with { MaxLoopTurns = value.AtLeast(1) }),
        new("max-nesting", "N", "Limit on the depth of expressions and loops", Scope.Everywhere,
            (options, value) => options.Limits = options.Limits with { MaxNesting = int.CreateSaturating(value.AtLeast(1)) }),
        new("max-dimension", "N", "Limit on variables, and on constraints", Scope.Everywhere,
            (options, value) => options.Limits = options.Limits with { MaxDimension = int.CreateSaturating(value.AtLeast(1)) }),
    ];

    public bool IsSwitch => Value.Length == 0;

    public static Flag? Find(string name) => Array.Find(All, flag => flag.Name == name);

    private static string Path(Setting setting) => setting.Value.Length > 0 ? setting.Value : throw setting.Expected("a file name");

    private static string Column(Setting setting) => setting.Value.Trim() is { Length: > 0 } name ? name : throw setting.Expected("a column's heading");

    private static void SetParameter(Options options, Setting setting)
    {
        if (setting.Value.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } name, { Length: > 0 } value])
            throw setting.Error($"Expected NAME=VALUE for {setting.Keyword}, as in N=100, but found {Printable.Quote(setting.Value)}.");
        options.Parameters[name] = value;
    }
}

/// <summary>The commands that take a flag.</summary>
[Flags]
internal enum Scope
{
    Solve = 1,
    Check = 2,
    Ampl = 4,
    Fit = 8,

    /// <summary>Wherever a problem's file is read.</summary>
    Everywhere = Solve | Check | Ampl,
    Solving = Solve | Ampl | Fit,
}
