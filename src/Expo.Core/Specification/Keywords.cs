namespace Expo.Specification;

/// <summary>GALAHAD's keywords for EXPO, and what each does to a control.</summary>
internal static class Keywords<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string AliveDevice = "alive-device";

    /// <summary>GALAHAD's name for the alive file.</summary>
    public const string DefaultAliveFile = "ALIVE.d";

    private static readonly Dictionary<string, Func<Control<T>, Setting, Control<T>>> Effects = new(StringComparer.OrdinalIgnoreCase)
    {
        ["print-level"] = (control, setting) => control with { PrintLevel = setting.Integer() },
        ["start-print"] = (control, setting) => control with { StartPrint = setting.Integer() },
        ["stop-print"] = (control, setting) => control with { StopPrint = setting.Integer() },
        ["iterations-between-printing"] = (control, setting) => control with { PrintGap = Math.Max(1, setting.Integer()) },
        ["output-line-prefix"] = (control, setting) => control with { Prefix = Printable.Escape(setting.Text()) },
        ["printout-device"] = (control, setting) => control with { Output = Device(setting, control.Output) },
        ["error-printout-device"] = (control, setting) => control with { ErrorOutput = Device(setting, control.ErrorOutput) },
        ["maximum-number-of-iterations"] = (control, setting) => control with { MaxIterations = setting.Integer() },
        ["maximum-number-of-evaluations"] = (control, setting) => control with { MaxEvaluations = setting.Integer() },
        ["maximum-cpu-time-limit"] = (control, setting) => control with { CpuTimeLimit = setting.Real<double>() },
        ["maximum-clock-time-limit"] = (control, setting) => control with { ClockTimeLimit = setting.Real<double>() },
        ["alive-filename"] = (control, setting) => control with { AliveFile = setting.FileName() },
        [AliveDevice] = (control, setting) => control with { AliveFile = setting.Integer() > 0 ? control.AliveFile ?? DefaultAliveFile : null },
        ["absolute-primal-accuracy"] = (control, setting) => control with { AbsolutePrimalAccuracy = setting.Tolerance<T>() },
        ["relative-primal-accuracy"] = (control, setting) => control with { RelativePrimalAccuracy = setting.Tolerance<T>() },
        ["absolute-dual-accuracy"] = (control, setting) => control with { AbsoluteDualAccuracy = setting.Tolerance<T>() },
        ["relative-dual-accuracy"] = (control, setting) => control with { RelativeDualAccuracy = setting.Tolerance<T>() },
        ["absolute-complementary-slackness-accuracy"] = (control, setting) => control with { AbsoluteComplementarityAccuracy = setting.Tolerance<T>() },
        ["relative-complementary-slackness-accuracy"] = (control, setting) => control with { RelativeComplementarityAccuracy = setting.Tolerance<T>() },
        ["infinity-value"] = (control, setting) => control with { Infinity = setting.Real<T>("a positive number", value => value > T.Zero) },
        ["minimum-objective-before-unbounded"] = (control, setting) => control with { UnboundedObjective = setting.Real<T>() },
        ["minimum-step-allowed"] = (control, setting) => control with { MinimumStep = setting.Tolerance<T>() },
        ["minimum-steplength-allowed"] = (control, setting) => control with { MinimumStep = setting.Tolerance<T>() },
        ["initial-penalty-parameter"] = (control, setting) => control with { InitialPenalty = setting.Real<T>("a finite number", T.IsFinite) },
        ["penalty-parameter-reduction-factor"] = (control, setting) =>
            control with { PenaltyReduction = setting.Real<T>("a number between 0 and 1", value => value > T.Zero && value < T.One) },
        ["update-multipliers-from-iteration"] = (control, setting) => control with { UpdateMultipliersFromIteration = setting.Integer() },
        ["update-multipliers-feasibility-tolerance"] = (control, setting) => control with { UpdateMultipliersTolerance = setting.Real<T>() },
        ["relative-subproblem-accuracy"] = (control, setting) => control with { RelativeSubproblemAccuracy = setting.Real<T>() },
        ["hessian-available"] = (control, setting) => control with { HessianAvailable = setting.Logical() },
        ["sub-problem-direct"] = (control, setting) => control with { SubproblemDirect = setting.Logical() },
        ["space-critical"] = (control, setting) => control with { SpaceCritical = setting.Logical() },
    };

    // These have no counterpart in the method. Their values are still checked.
    private static readonly Dictionary<string, Action<Setting>> Inert = new(StringComparer.OrdinalIgnoreCase)
    {
        ["try-advanced-start-tolerance"] = setting => setting.Real<T>(),
        ["try-sqp-start-tolerance"] = setting => setting.Real<T>(),
        ["stop-advanced-start-tolerance"] = setting => setting.Real<T>(),
        ["deallocate-error-fatal"] = setting => setting.Logical(),
    };

    public static IEnumerable<string> Names => Effects.Keys.Concat(Inert.Keys);

    /// <summary>
    /// Applies settings in order, and adds a remark for each that is unknown or has no effect.
    /// The remarks then go to the new control's error writer, so the settings can silence them.
    /// </summary>
    public static Control<T> Apply(Control<T> control, IEnumerable<Setting> settings, List<string> remarks)
    {
        // The device switches the alive file on or off whether it stands before or after the file's name.
        foreach (Setting setting in settings.OrderBy(setting => setting.Keyword.Equals(AliveDevice, StringComparison.OrdinalIgnoreCase)))
        {
            if (Effects.TryGetValue(setting.Keyword, out var effect))
                control = effect(control, setting);
            else if (Inert.TryGetValue(setting.Keyword, out var check))
            {
                check(setting);
                remarks.Add(setting.Remark($"Note: {setting.Keyword} has no effect in Expo."));
            }
            else
                remarks.Add(setting.Remark($"Warning: {Printable.Quote(setting.Keyword)} is not a keyword, and is skipped. "
                    + $"The nearest is '{Spelling.Nearest(setting.Keyword, Names)}'."));
        }

        foreach (string remark in remarks)
            (control.ErrorOutput ?? Console.Error).WriteLine(remark);
        return control;
    }

    // A Fortran unit number means nothing here, except that a positive one asks for output.
    private static TextWriter? Device(Setting setting, TextWriter? current) =>
        setting.Integer() <= 0 ? TextWriter.Null : current == TextWriter.Null ? null : current;
}
