namespace Expo.Local.InteriorPoint.Step;

/// <summary>Chooses δ, the shift of the Hessian, after Wächter and Biegler (2006), with damping after poor steps.</summary>
internal sealed class Shift<T>(Settings<T> settings)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The first shift of a run, its growth then and later, and its fall from one step to the next.
    private const double FirstShift = 1e-2;
    private const double FirstGrowth = 100;
    private const double Growth = 4;
    private const double Decay = 2.5;

    // Near a known minimiser a wrong inertia is rounding, and a large shift would only slow the last steps.
    private const double FirstShiftNearMinimiser = 1e-10;

    // The damping after a step with this many halvings, and the factor by which it rises and fades.
    private const double LeastDamping = 1e-6;
    private const double DampingFactor = 4;
    private const int PoorStepHalvings = 3;

    // More damping than this share of what is left to minimise would freeze the steps.
    private const double HeightShare = 0.1;

    // After this many shifted steps in a row, most steps start from the last shift.
    private const int SkipAfter = 2;

    private static readonly T LeastShift = Precision<T>.Epsilon * Precision<T>.Epsilon;
    private static readonly T LargestShift = T.Sqrt(Precision<T>.Largest);

    private T lastNeeded;
    private T damping;

    public T Delta { get; private set; }

    public bool IsNearMinimiser { get; set; }

    /// <summary>Whether zero was not tried for this step.</summary>
    public bool IsDamped { get; private set; }

    /// <summary>How many steps in a row have needed a shift.</summary>
    public int ShiftedSteps { get; private set; }

    public void Reset() => (Delta, lastNeeded, damping, ShiftedSteps) = (T.Zero, T.Zero, T.Zero, 0);

    /// <summary>Sets the first δ to try. While the Hessian keeps needing a shift, zero is tried only now and then.</summary>
    public void Begin(bool triesZero)
    {
        bool skipsZero = ShiftedSteps >= SkipAfter && ShiftedSteps % (SkipAfter + 1) != 0 && settings.Uses(Heuristic.ShiftSkipping);
        Delta = triesZero ? T.Zero : Max(damping, skipsZero ? lastNeeded / Decay : T.Zero);
        IsDamped = Delta > T.Zero;
    }

    public bool TryRaise()
    {
        T resumed = lastNeeded == T.Zero ? Of<T>(IsNearMinimiser ? FirstShiftNearMinimiser : FirstShift) : Max(LeastShift, lastNeeded / Decay);
        Delta = Delta < resumed ? resumed : (lastNeeded == T.Zero ? FirstGrowth : Growth) * Delta;
        return Delta <= LargestShift;
    }

    /// <summary>Notes that the present δ gave the right inertia.</summary>
    public void Accept()
    {
        if (Delta > damping)
            (lastNeeded, ShiftedSteps) = (Delta, ShiftedSteps + 1);
        else
            ShiftedSteps = 0;
    }

    /// <summary>
    /// Damps the next step if this one had to be cut hard, and relaxes after a full or a longer one. The height is the size of what is minimised.
    /// </summary>
    public void Learn(int halvings, T length, T height)
    {
        if (length > T.One)
            (lastNeeded, damping) = (lastNeeded / length, damping / length);
        if (halvings >= PoorStepHalvings && settings.Uses(Heuristic.Damping))
            damping = Max(Clamp(HeightShare * height, Precision<T>.Epsilon, Of<T>(LeastDamping)), DampingFactor * Delta);
        else if (halvings == 0)
            damping = damping > LeastShift ? damping / DampingFactor : T.Zero;
    }

    /// <summary>Damps the next step heavily, after a line search that found nothing.</summary>
    public void Distrust() => damping = AtLeast(FirstShift, FirstGrowth * Delta);
}
