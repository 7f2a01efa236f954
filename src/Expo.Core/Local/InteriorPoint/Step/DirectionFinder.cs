namespace Expo.Local.InteriorPoint.Step;

/// <summary>Finds the step's direction: Newton's with the least shift that serves, then corrected for the bounds by further solves.</summary>
internal sealed class DirectionFinder<T>(CurrentPoint<T> point, ScaledProblem<T> problem, NewtonSystem<T> newton, Schedule<T> schedule, Settings<T> settings)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Centring starts once this many directions in a row meet a bound before half their length.
    private const int BlockedStepsToCentre = 2;
    private const int MostCentrings = 2;
    private const double AmpleRoom = 0.9;

    // A centring is kept if it lengthens the step by this factor.
    private const double CentringGain = 1.1, ExactCentringGain = 1.01;

    // In a linear program the products' second-order term is exact, and counts in full unless the predictor is shorter than this.
    private const double TrustedLength = 0.1;

    // It aims at a step this much longer, with each product within a factor of τ.
    private const double AimOffset = 0.1;
    private const double AimFactor = 1.5;
    private const double Band = 10;

    // A step this many times x comes from a pivot that is only rounding. Less shows that if the last matrix needed a shift.
    private static readonly T Wild = Precision<T>.EpsilonTo(-0.75), WildAfterShift = Precision<T>.EpsilonTo(-0.25);

    private readonly ShiftWeights<T> weights = new(point, problem, settings);
    private T[] targets = [];

    public Direction<T> Direction { get; } = new(point, newton);

    public Shift<T> Shift { get; } = new(settings);

    /// <summary>Whether the direction differs from Newton's for the present τ.</summary>
    public bool IsCorrected { get; private set; }

    /// <summary>How many directions in a row have met a bound before half their length.</summary>
    public int Blocked { get; private set; }

    private T Tau => schedule.Subproblem.Tau;

    private bool IsExact => schedule.Subproblem.IsExact;

    // An exact step goes as far as its room allows, in x and in the multipliers. Any other may be cut by the line search anyway.
    private bool NeedsCentring =>
        IsExact ? Min(Direction.PrimalRoom, Direction.DualRoom) < AmpleRoom : Blocked >= BlockedStepsToCentre && Direction.PrimalRoom < 0.5;

    private T Room => IsExact ? AtMost(1, Direction.PrimalRoom) + AtMost(1, Direction.DualRoom) : Direction.PrimalRoom;

    public void BeginRun(Strategy strategy)
    {
        Shift.IsNearMinimiser = strategy.Continues || IsExact;
        weights.BeginRun(strategy);
    }

    public void Reset()
    {
        Blocked = 0;
        Shift.Reset();
        weights.Reset();
        Sized(ref targets, point.Bounds.Count);
    }

    /// <summary>Factorises and computes the direction; in the adaptive mode this also has τ chosen. A stop says why it cannot.</summary>
    public StopReason? Compute(ReadOnlySpan<T> rho, bool triesNoShift = false)
    {
        Shift.Begin(triesNoShift);
        bool predicts = (schedule.Subproblem.Mode == Mode.Adaptive || IsExact) && targets.Length > 0;
        IsCorrected = false;
        Array.Fill(targets, predicts ? T.Zero : Tau);
        if (SolveWithLeastShift(rho) is { } stop)
            return stop;
        if (predicts)
            CorrectPredictor(rho);

        Blocked = Direction.PrimalRoom < 0.5 && !schedule.Subproblem.IsSoft ? Blocked + 1 : 0;
        for (int round = 0; round < MostCentrings && NeedsCentring && settings.Uses(Heuristic.Centring) && TryCentre(rho); round++)
            IsCorrected = true;
        return null;
    }

    /// <summary>Computes the uncorrected direction with the last factorisation, which may be an earlier point's.</summary>
    public bool TrySolvePlain(ReadOnlySpan<T> rho)
    {
        IsCorrected = false;
        Array.Fill(targets, Tau);
        return Direction.Solve(targets, rho) == KktOutcome.Success;
    }

    private StopReason? SolveWithLeastShift(ReadOnlySpan<T> rho)
    {
        T[] floors = NewtonSystem<T>.RegularisationFloors;
        newton.SetBarrier();
        for (int floor = 0; ;)
        {
            T delta = Shift.Delta;
            KktOutcome outcome = newton.Factorize(
                schedule.Subproblem.Penalty, schedule.Subproblem.IsSoft ? T.Zero : floors[floor], delta, delta > T.Zero ? weights.Current() : []);
            bool isFactorized = outcome == KktOutcome.Success;
            outcome = isFactorized ? Direction.Solve(targets, rho) : outcome;
            if (outcome == KktOutcome.Success && delta == T.Zero
                && MaxNorm(Direction.X) > (Shift.ShiftedSteps > 0 ? WildAfterShift : Wild) * AtLeast(1, MaxNorm(point.X)))
                outcome = KktOutcome.NegativeCurvature;
            if (outcome == KktOutcome.Success)
                break;
            if (outcome == KktOutcome.Inaccurate && newton.TryIncreaseStability())
                continue;
            if (outcome != KktOutcome.NegativeCurvature && !rho.IsEmpty && floor + 1 < floors.Length && (floor == 0 || delta > T.Zero))
                floor++;
            else if (!Shift.TryRaise())
                return isFactorized ? StopReason.NoSolution : StopReason.NoFactorization;
        }

        Shift.Accept();
        if (Shift.ShiftedSteps > 0)
            newton.NoteShift(Shift.Delta);
        return null;
    }

    /// <summary>Mehrotra (1992): the step for τ = 0 shows how far τ can fall, and the products' second-order error.</summary>
    private void CorrectPredictor(ReadOnlySpan<T> rho)
    {
        T primal = AtMost(1, Direction.PrimalRoom), dual = AtMost(1, Direction.DualRoom), products = PredictProducts(primal, dual);

        // The second-order term is only as trustworthy as the predictor is long.
        schedule.Adapt(products / targets.Length, isShifted: Shift.ShiftedSteps > 0);
        T tau = Tau, trust = IsExact && Min(primal, dual) > TrustedLength ? T.One : Min(primal, dual);
        foreach (ref T target in targets.AsSpan())
            target = tau - (trust * target);

        IsCorrected = true;
        if (Direction.Solve(targets, rho) == KktOutcome.Breakdown || Min(Direction.PrimalRoom, Direction.DualRoom) < 0.5 * Min(primal, dual))
            TrySolvePlain(rho);
    }

    /// <summary>The sum of the products after a step of these lengths. It leaves each one's second-order term in its target.</summary>
    private T PredictProducts(T primal, T dual)
    {
        ReadOnlySpan<Bound<T>> bounds = point.Bounds.List;
        Unchecked<T> distance = new(point.Distance), z = new(point.Z), dv = new(Direction.V), dz = new(Direction.Z), terms = new(targets);
        T products = T.Zero;
        for (int k = 0; k < bounds.Length; k++)
        {
            T change = bounds[k].Sign * dv[bounds[k].Index];
            products += (distance[k] + (primal * change)) * (z[k] + (dual * dz[k]));
            terms[k] = change * dz[k];
        }

        return products;
    }

    /// <summary>Gondzio (1996): aims the products that a longer step would spoil back into a band around τ.</summary>
    private bool TryCentre(ReadOnlySpan<T> rho)
    {
        ReadOnlySpan<Bound<T>> bounds = point.Bounds.List;
        ReadOnlySpan<T> distance = point.Distance, z = point.Z, dv = Direction.V, dz = Direction.Z;
        T room = Room, low = Tau / Band, high = Band * Tau;
        T primal = AtMost(1, AimOffset + (AimFactor * Direction.PrimalRoom)), dual = AtMost(1, AimOffset + (AimFactor * Direction.DualRoom));
        for (int k = 0; k < targets.Length; k++)
        {
            T product = (distance[k] + (primal * bounds[k].Sign * dv[bounds[k].Index])) * (z[k] + (dual * dz[k]));
            targets[k] += Max(Clamp(product, low, high) - product, -high);
        }

        Direction.Exchange();
        if (Direction.Solve(targets, rho) == KktOutcome.Success && Room > (IsExact ? ExactCentringGain : CentringGain) * room)
            return true;

        Direction.Exchange();
        return false;
    }
}
