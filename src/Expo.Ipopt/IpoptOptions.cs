using Expo.Specification;

namespace Expo.Ipopt;

/// <summary>Ipopt's options, by its names, and what they ask of a solve.</summary>
internal sealed class IpoptOptions
{
    /// <summary>The print level at which Ipopt shows each iteration, which is its default.</summary>
    public const int IterationLevel = 5;

    private const string DefaultFile = "ipopt.opt";

    // The prefix that gives an option to Ipopt's restoration phase alone.
    private const string RestorationPrefix = "resto.";

    private static readonly Dictionary<string, Action<IpoptOptions, Setting>> Effects = new(StringComparer.OrdinalIgnoreCase)
    {
        ["tol"] = (options, value) => options.tolerance = Positive(value),
        ["constr_viol_tol"] = (options, value) => options.primalTolerance = Positive(value),
        ["dual_inf_tol"] = (options, value) => options.dualTolerance = Positive(value),
        ["compl_inf_tol"] = (options, value) => options.complementarityTolerance = Positive(value),
        ["diverging_iterates_tol"] = (options, value) => options.Divergence = Positive(value).Real<double>(),
        ["max_iter"] = (options, value) => options.Keywords.Add(value.As("maximum-number-of-iterations", value.AtLeast(0))),
        ["maxit"] = (options, value) => options.Keywords.Add(value.As("maximum-number-of-iterations", value.AtLeast(0))),
        ["max_cpu_time"] = (options, value) => options.Keywords.Add(value.As("maximum-cpu-time-limit", value.Seconds())),
        ["max_wall_time"] = (options, value) => options.Keywords.Add(value.As("maximum-clock-time-limit", value.Seconds())),
        ["warm_start_init_point"] = (options, value) => options.WarmStart = value.Logical(),
        ["hessian_approximation"] = (options, value) =>
            options.Keywords.Add(value with { Keyword = "hessian-available", Value = value.Choice("exact", "limited-memory") == "exact" ? "yes" : "no" }),
        ["hessian_constant"] = (options, value) => options.isHessianConstant = value.Logical(),
        ["jac_c_constant"] = (options, value) => options.areEqualitiesLinear = value.Logical(),
        ["jac_d_constant"] = (options, value) => options.areInequalitiesLinear = value.Logical(),
        ["gradient_approximation"] = (options, value) => options.differencesGradient = value.Choice("exact", "finite-difference-values") != "exact",
        ["jacobian_approximation"] = (options, value) => options.differencesJacobian = value.Choice("exact", "finite-difference-values") != "exact",
        ["nlp_lower_bound_inf"] = (options, value) => options.NoLowerBound = value.Real<double>(),
        ["nlp_upper_bound_inf"] = (options, value) => options.NoUpperBound = value.Real<double>(),
        ["obj_scaling_factor"] = (options, value) => options.ObjectiveScale = value.Real<double>("a finite number other than 0", double.IsNormal),
        ["nlp_scaling_method"] = (options, value) =>
            options.UsesScales = value.Choice("none", "user-scaling", "gradient-based", "equilibration-based") == "user-scaling",
        ["derivative_test"] = (options, value) =>
            options.TestedOrder = value.Choice("none", "first-order", "second-order", "only-second-order") switch { "none" => 0, "first-order" => 1, _ => 2 },
        ["derivative_test_tol"] = (options, value) => options.TestTolerance = Positive(value),
        ["print_level"] = (options, value) => options.printLevel = value.AtLeast(0),
        ["outlev"] = (options, value) => options.printLevel = value.AtLeast(0),
        ["print_frequency_iter"] = (options, value) => options.PrintGap = value.AtLeast(1),
        ["suppress_all_output"] = (options, value) => options.isSilent = value.Logical(),
        ["sb"] = (_, value) => value.Logical(),
        ["output_file"] = (options, value) => options.OutputFile = value.Value.Length > 0 ? value.FileName() : null,
        ["file_print_level"] = (options, value) => options.filePrintLevel = value.AtLeast(0),
        ["file_append"] = (options, value) => options.AppendsToFile = value.Logical(),
        ["option_file_name"] = (options, value) => options.optionFile = value.Value,
    };

    private readonly List<string> ignored = [];
    private Setting? tolerance, primalTolerance, dualTolerance, complementarityTolerance;
    private long printLevel = IterationLevel, filePrintLevel = IterationLevel;
    private bool isSilent, differencesGradient, differencesJacobian, isHessianConstant, areEqualitiesLinear, areInequalitiesLinear;
    private string optionFile = DefaultFile;

    public static IEnumerable<string> ActingNames => Effects.Keys;

    public static IEnumerable<string> Names => Effects.Keys.Concat(IgnoredOptions.Names);

    /// <summary>The specification keywords that options stand for, in the order given.</summary>
    public List<Setting> Keywords { get; init; } = [];

    public bool WarmStart { get; private set; }

    public bool UsesDifferences => differencesGradient || differencesJacobian;

    /// <summary>Whether the scales that come with the problem apply.</summary>
    public bool UsesScales { get; private set; }

    /// <summary>A further factor on the objective. A negative one turns the sense round.</summary>
    public double ObjectiveScale { get; private set; } = 1;

    public double? NoLowerBound { get; private set; }

    public double? NoUpperBound { get; private set; }

    /// <summary>The size of a variable at which the problem counts as unbounded.</summary>
    public double Divergence { get; private set; } = double.PositiveInfinity;

    /// <summary>The highest order of derivatives to check before the solve.</summary>
    public int TestedOrder { get; private set; }

    public Setting? TestTolerance { get; private set; }

    public long PrintLevel => isSilent ? 0 : printLevel;

    public long FilePrintLevel => isSilent ? 0 : filePrintLevel;

    public long PrintGap { get; private set; } = 1;

    public string? OutputFile { get; private set; }

    public bool AppendsToFile { get; private set; }

    /// <summary>The options file that was read, if one was.</summary>
    public string? FileRead { get; private set; }

    /// <summary>One line on the options that were accepted and have no effect; null if there are none.</summary>
    public string? Notice => ignored.Count == 0 ? null : $"Note: these options of Ipopt have no effect in Expo: {string.Join(", ", ignored)}.";

    public static bool IsName(string name) => Effects.ContainsKey(name) || Names.Contains(WithoutPrefix(name), StringComparer.OrdinalIgnoreCase);

    /// <exception cref="InputException">There is no such option, or the value is bad.</exception>
    public void Set(Setting setting)
    {
        if (Effects.TryGetValue(setting.Keyword, out Action<IpoptOptions, Setting>? effect))
            effect(this, setting);
        else if (!IsName(setting.Keyword))
            throw setting.Error($"There is no option {Printable.Quote(setting.Keyword)}.{Spelling.Hint(setting.Keyword, Names)}");
        else if (!ignored.Contains(setting.Keyword))
            ignored.Add(setting.Keyword);
    }

    /// <summary>The settings of the options file, which override all others. Only ipopt.opt may be missing.</summary>
    public IEnumerable<Setting> ReadFile(Func<string, bool> isName, ReadLimits? limits = null)
    {
        FileRead = optionFile.Length == 0 || (optionFile == DefaultFile && !File.Exists(optionFile)) ? null : optionFile;
        return FileRead is null ? [] : OptionText.Settings(TextInput.Open(FileRead, limits), isName);
    }

    /// <summary>What the options declare of a problem whose constraints have these bounds.</summary>
    public ProblemTraits Traits<T>(IEnumerable<(T Lower, T Upper)> bounds)
        where T : IEqualityOperators<T, T, bool> =>
        (isHessianConstant ? ProblemTraits.ConstantHessian : 0)
        | (bounds.All(row => row.Lower == row.Upper ? areEqualitiesLinear : areInequalitiesLinear) ? ProblemTraits.LinearConstraints : 0);

    /// <summary>Applies the tolerances. As in Ipopt, that of one residual can only tighten tol.</summary>
    public Control<T> WithTolerances<T>(Control<T> control)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        static T Least(T accuracy, Setting? most) => most is null ? accuracy : T.Min(accuracy, most.Real<T>());

        control = tolerance is null ? control : control.WithTolerance(tolerance.Accuracy<T>());
        return control with
        {
            AbsolutePrimalAccuracy = Least(control.AbsolutePrimalAccuracy, primalTolerance),
            RelativePrimalAccuracy = Least(control.RelativePrimalAccuracy, primalTolerance),
            AbsoluteDualAccuracy = Least(control.AbsoluteDualAccuracy, dualTolerance),
            RelativeDualAccuracy = Least(control.RelativeDualAccuracy, dualTolerance),
            AbsoluteComplementarityAccuracy = Least(control.AbsoluteComplementarityAccuracy, complementarityTolerance),
            RelativeComplementarityAccuracy = Least(control.RelativeComplementarityAccuracy, complementarityTolerance),
        };
    }

    private static string WithoutPrefix(string name) =>
        name.StartsWith(RestorationPrefix, StringComparison.OrdinalIgnoreCase) ? name[RestorationPrefix.Length..] : name;

    // It stays text until the precision is known.
    private static Setting Positive(Setting setting)
    {
        setting.Real<double>("a positive number", value => value > 0);
        return setting;
    }
}
