using System.Runtime.CompilerServices;

namespace Expo.Native.Galahad;

/// <summary>struct expo_control_type, field for field as expo.h has it.</summary>
internal struct ControlStruct
{
    // Fortran's unit for standard output, and the one that GALAHAD gives its alive file.
    private const int UsualUnit = 6, UsualAliveUnit = 40;

    public bool OneBasedIndexing;
    public int Error, Out, PrintLevel, StartPrint, StopPrint, PrintGap, MaxIterations, MaxEvaluations, AliveUnit;
    public ShortText AliveFile;
    public int UpdateMultipliersFromIteration;
    public double UpdateMultipliersTolerance, Infinity;
    public double AbsolutePrimal, RelativePrimal, AbsoluteDual, RelativeDual, AbsoluteComplementarity, RelativeComplementarity;
    public double MinimumStep, RelativeSubproblemAccuracy, InitialPenalty, PenaltyReduction, UnboundedObjective;
    public double TryAdvancedStart, TrySqpStart, StopAdvancedStart;
    public double CpuTimeLimit, ClockTimeLimit;
    public bool HessianAvailable, SubproblemDirect, SpaceCritical, DeallocateErrorFatal;
    public ShortText Prefix;

    public static ControlStruct Defaults()
    {
        var defaults = new ControlStruct { TryAdvancedStart = -1, TrySqpStart = -1, StopAdvancedStart = -1, DeallocateErrorFatal = false };
        Boundary.Store(Keywords<double>.DefaultAliveFile, defaults.AliveFile);
        defaults.Take(new());
        return defaults;
    }

    public readonly Control<double> ToControl() => new()
    {
        OneBasedIndexing = OneBasedIndexing,
        ErrorOutput = Error > 0 ? new StandardStream(isError: true) : TextWriter.Null,
        Output = Out > 0 ? new StandardStream(isError: false) : TextWriter.Null,
        PrintLevel = PrintLevel,
        StartPrint = StartPrint,
        StopPrint = StopPrint,
        PrintGap = Math.Max(1, PrintGap),
        MaxIterations = MaxIterations,
        MaxEvaluations = MaxEvaluations,
        AliveFile = AliveUnit > 0 ? Boundary.Text(AliveFile).TrimEnd() : null,
        UpdateMultipliersFromIteration = UpdateMultipliersFromIteration,
        UpdateMultipliersTolerance = UpdateMultipliersTolerance,
        Infinity = Infinity,
        AbsolutePrimalAccuracy = Math.Max(0, AbsolutePrimal),
        RelativePrimalAccuracy = Math.Max(0, RelativePrimal),
        AbsoluteDualAccuracy = Math.Max(0, AbsoluteDual),
        RelativeDualAccuracy = Math.Max(0, RelativeDual),
        AbsoluteComplementarityAccuracy = Math.Max(0, AbsoluteComplementarity),
        RelativeComplementarityAccuracy = Math.Max(0, RelativeComplementarity),
        MinimumStep = Math.Max(0, MinimumStep),
        RelativeSubproblemAccuracy = RelativeSubproblemAccuracy,
        InitialPenalty = InitialPenalty,
        PenaltyReduction = PenaltyReduction,
        UnboundedObjective = UnboundedObjective,
        CpuTimeLimit = CpuTimeLimit,
        ClockTimeLimit = ClockTimeLimit,
        HessianAvailable = HessianAvailable,
        SubproblemDirect = SubproblemDirect,
        SpaceCritical = SpaceCritical,
        Prefix = new Setting("prefix", Boundary.Text(Prefix).TrimEnd(), "control").Text(),
    };

    /// <summary>Takes a control's values, and keeps those that it has no place for.</summary>
    public void Take(Control<double> control)
    {
        static int Unit(bool isOn, int current, int usual) => !isOn ? 0 : current > 0 ? current : usual;

        (Error, Out) = (Unit(control.ErrorOutput != TextWriter.Null, Error, UsualUnit), Unit(control.Output != TextWriter.Null, Out, UsualUnit));
        (PrintLevel, StartPrint, StopPrint, PrintGap) = (control.PrintLevel, control.StartPrint, control.StopPrint, control.PrintGap);
        (MaxIterations, MaxEvaluations, CpuTimeLimit, ClockTimeLimit) =
            (control.MaxIterations, control.MaxEvaluations, control.CpuTimeLimit, control.ClockTimeLimit);
        (UpdateMultipliersFromIteration, UpdateMultipliersTolerance) = (control.UpdateMultipliersFromIteration, control.UpdateMultipliersTolerance);
        (AbsolutePrimal, AbsoluteDual, AbsoluteComplementarity) =
            (control.AbsolutePrimalAccuracy, control.AbsoluteDualAccuracy, control.AbsoluteComplementarityAccuracy);
        (RelativePrimal, RelativeDual, RelativeComplementarity) =
            (control.RelativePrimalAccuracy, control.RelativeDualAccuracy, control.RelativeComplementarityAccuracy);
        (Infinity, UnboundedObjective, MinimumStep) = (control.Infinity, control.UnboundedObjective, control.MinimumStep);
        (RelativeSubproblemAccuracy, InitialPenalty, PenaltyReduction) = (control.RelativeSubproblemAccuracy, control.InitialPenalty, control.PenaltyReduction);
        (OneBasedIndexing, HessianAvailable, SubproblemDirect, SpaceCritical) =
            (control.OneBasedIndexing, control.HessianAvailable, control.SubproblemDirect, control.SpaceCritical);
        AliveUnit = Unit(control.AliveFile is not null, AliveUnit, UsualAliveUnit);
        Boundary.Store(control.AliveFile ?? Boundary.Text(AliveFile), AliveFile);
        Boundary.Store($"\"{control.Prefix}\"", Prefix);
    }

    [InlineArray(31)]
    internal struct ShortText
    {
        private byte first;
    }
}
