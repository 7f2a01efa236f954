namespace Expo.Local.InteriorPoint.Globalisation;

/// <summary>How a line search went. Its length is zero if it found no acceptable point.</summary>
internal readonly record struct SearchResult<T>(T Length, int Halvings, T Slope, T RelativeSize, T Stride);

/// <summary>Finds how far to go along a direction: backwards by halving, by second-order corrections, or further where Newton's step falls short.</summary>
internal sealed class LineSearch<T>(MovablePoint<T> point, Direction<T> direction, StepPath<T> path, Scaling<T> scaling, Settings<T> settings)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double LeastBoundaryFraction = 0.99;

    // An exact step leaves of a distance the share by which the products are to fall, but no less than this.
    private const double LeastExactMargin = 1e-4;

    // Corrections are tried at the first few lengths, while each one lowers θ.
    private const int CorrectedHalvings = 2;
    private const int MostCorrections = 4;
    private const double CorrectionProgress = 0.99;

    // Over a Newton step a quadratic falls by half of its slope, and a linear θ to nothing. A flatter φ
    // falls by more, and θ near a multiple root or up an exponential only to a quarter or a third.
    private const double ShortPhiShare = 0.56;
    private const double ShortThetaShare = 0.2;
    private const double ExtrapolationRoom = 0.9;

    // φ may rise by this many times the first-order price of a fall in θ, which leaves room for curvature.
    private const double RiseAllowance = 3;

    // z stays within this factor of τ/distance. With a soft penalty little else holds v, so z may not fall far.
    private const double MultiplierRange = 1e10;
    private const double LeastSoftMultiplier = 0.1;

    // One z that would cross zero does not hold back the others, which go this many times as far as v.
    // It falls to the given share, or to what its own step would leave if that is less, so that the last steps stay superlinear.
    private const double DualLead = 3;
    private const double ClippedShare = 0.2;

    private static readonly T LeastBoundaryMargin = Precision<T>.EpsilonTo(0.75);

    // Three steps reach the minimiser of a quartic, where it has no curvature left to hold the next step. So the search
    // first stops just short of that, and goes the whole way only if no other term is the worse for it.
    private static ReadOnlySpan<double> Extrapolations => [2, 2.9, 3, 6, 12, 24, 48];

    private readonly Acceptance<T> acceptance = new();
    private TrialPoint<T>? spare;

    public void Reset()
    {
        acceptance.Reset();

        // What only a rare step needs is otherwise made when that comes.
        if (settings.Control.IsRealTime)
            (spare ??= new(point.Bounds)).CopyMultipliers(point);
    }

    /// <summary>
    /// Moves the point, whose merit is <paramref name="start"/>, to an acceptable one after at most <paramref name="mostHalvings"/> halvings.
    /// </summary>
    public SearchResult<T> Advance(in Subproblem<T> subproblem, in Merit<T> start, ReadOnlySpan<T> rho, T unseen, int mostHalvings)
    {
        (T slope, (T size, T stride)) = (Merit<T>.Slope(point, subproblem, direction), direction.Sizes(scaling.Variable));
        acceptance.Begin(subproblem.Number, start, slope, MostRise(start), unseen);
        path.Begin(subproblem, AtLeast(LeastBoundaryFraction, T.One - Max(subproblem.Tau, LeastBoundaryMargin)));

        // A step that rounding would swallow cannot be judged, but may still correct the multipliers.
        bool isTiny = size <= 10 * Precision<T>.Epsilon;
        T length = AtMost(1, path.BoundaryFraction * direction.PrimalRoom);
        for (int halvings = 0; halvings <= mostHalvings; halvings++, length = 0.5 * length)
        {
            if (halvings > 0 && (length < acceptance.ShortestLength || !(length * size > Precision<T>.Epsilon)))
                break;
            if (!path.TryPoint(length, point.Trial, out Merit<T> reached))
                continue;

            bool mayCorrect = halvings <= CorrectedHalvings && !rho.IsEmpty
                && (subproblem.IsSoft || reached.Theta >= start.Theta) && settings.Uses(Heuristic.SecondOrderCorrection);
            if (!isTiny && !acceptance.Accepts(reached, length) && !(mayCorrect && TryCorrect(subproblem.IsSoft, rho, length, ref reached)))
                continue;

            T taken = length == T.One && !isTiny && settings.Uses(Heuristic.Extrapolation) ? Extrapolate(start, slope, reached) : length;
            MoveBoundMultipliers(subproblem, length);
            if (!point.TryMove())
                continue;

            acceptance.Record(length);
            return new(taken, halvings, slope, size, stride);
        }

        return new(T.Zero, 0, slope, size, stride);
    }

    /// <summary>Goes as far as the bounds allow. x and the multipliers each go their own length.</summary>
    public SearchResult<T> GoFullLength(in Subproblem<T> subproblem, ScaledProblem<T> problem)
    {
        (T size, T stride) = direction.Sizes(scaling.Variable);
        T fraction = AtLeast(LeastBoundaryFraction, T.One - AtLeast(LeastExactMargin, subproblem.Tau / point.Residuals.Products.Mean));
        (T primal, T dual) = (AtMost(1, fraction * direction.PrimalRoom), AtMost(1, fraction * direction.DualRoom));
        TrialPoint<T> trial = point.Trial;
        trial.Move(point, direction.V, primal);
        VectorLoops.Combine(T.One, point.Y, dual, direction.Y, trial.Y);
        VectorLoops.Combine(T.One, point.Z, dual, direction.Z, trial.Z);
        T slope = subproblem.IsSoft ? Merit<T>.Slope(point, subproblem, direction) : T.Zero;
        bool isEvaluated = IndexOfNotFinite<T>(trial.V) < 0 && trial.TryEvaluateFunctions(problem);
        if (isEvaluated && subproblem.IsSoft)
            subproblem.Penalty.SetMultipliers(trial);
        return new(isEvaluated && point.TryMove() ? primal : T.Zero, 0, slope, size, stride);
    }

    /// <summary>Whether φ is lower, and not mainly through the barrier, which would only push v away from its bounds.</summary>
    private static bool GainsOnItsOwn(in Merit<T> before, in Merit<T> after) =>
        after.Phi < before.Phi && before.Objective + before.Penalty - (after.Objective + after.Penalty) > 0.5 * (before.Phi - after.Phi);

    /// <summary>
    /// The multipliers price θ, and a step that centres may give back the gap. Any more, and a rounding error in θ could buy back all that φ has gained.
    /// </summary>
    private T MostRise(in Merit<T> start) =>
        RiseAllowance * ((start.Theta * (point.Residuals.LargestMultiplier + MaxNorm<T>(direction.Y)))
            + (point.Bounds.Count * (point.Residuals.Products.Mean + start.Tau)));

    /// <summary>Corrects the path until the point at this length is acceptable. A correction that only helps is kept for shorter lengths.</summary>
    private bool TryCorrect(bool isSoft, ReadOnlySpan<T> rho, T length, ref Merit<T> reached)
    {
        for (int attempt = 0; attempt < MostCorrections && T.IsFinite(reached.Phi) && path.TryCorrect(point.Trial, rho, length); attempt++)
        {
            Merit<T> before = reached;
            bool evaluated = path.TryPoint(length, point.Trial, out reached);
            if (evaluated && acceptance.Accepts(reached, length))
                return true;
            if (!evaluated || !(isSoft ? reached.Phi < before.Phi : reached.Theta < CorrectionProgress * before.Theta))
            {
                path.Straighten();
                break;
            }
        }

        return false;
    }

    /// <summary>
    /// Far up an exponential, or near a singular solution, Newton's step is a fraction of the way: tries longer ones, and returns the length kept.
    /// </summary>
    private T Extrapolate(in Merit<T> start, T slope, Merit<T> reached)
    {
        bool forPhi = slope < T.Zero && reached.Phi - start.Phi <= ShortPhiShare * slope && -slope > LeastBoundaryMargin * start.Magnitude;
        // At a multiple root a constraint has no slope, and the next step would follow the objective as if it were not there.
        bool forTheta = reached.Theta > ShortThetaShare * start.Theta && reached.Theta < 0.5 * start.Theta && point.HasZeroGradient;
        T kept = T.One;
        for (int attempt = 0; attempt < Extrapolations.Length && (forPhi || forTheta); attempt++)
        {
            T length = Of<T>(Extrapolations[attempt]);
            if (length > ExtrapolationRoom * direction.PrimalRoom || !path.TryPoint(length, spare ??= new(point.Bounds), out Merit<T> merit))
                break;

            bool better = forTheta
                ? merit.Theta < 0.5 * reached.Theta && (merit.Phi <= reached.Phi || slope >= T.Zero)
                : GainsOnItsOwn(reached, merit) && merit.Theta <= Max(reached.Theta, Precision<T>.SqrtEpsilon);
            if (!better)
                break;

            point.Trial.ExchangeWith(spare);
            (reached, kept) = (merit, length);
        }

        return kept;
    }

    private void MoveBoundMultipliers(in Subproblem<T> subproblem, T primalLength)
    {
        T length = AtMost(1, path.BoundaryFraction * direction.DualRoom), lead = AtMost(1, DualLead * primalLength), kept = T.Zero;

        // In single precision the lead would act on rounding too.
        if (lead > length && !subproblem.IsSoft && !Precision<T>.HasFewDigits && settings.Uses(Heuristic.DualLead))
            (length, kept) = (lead, AtMost(ClippedShare, T.One - length));

        (T least, int wide) = (Of<T>(subproblem.IsSoft ? LeastSoftMultiplier : 1 / MultiplierRange), Wide<T>.Reach(point.Z.Length));
        if (wide > 0)
            MoveBoundMultipliers<Wide<T>>(0, wide, subproblem.Tau, length, kept, least);
        MoveBoundMultipliers<Narrow<T>>(wide, point.Z.Length, subproblem.Tau, length, kept, least);
        if (!subproblem.IsSoft && settings.Uses(Heuristic.SignedMultipliers))
            point.Trial.AlignMultipliers();
    }

    private void MoveBoundMultipliers<TPack>(int first, int end, T tau, T length, T kept, T least)
        where TPack : struct, IPack<TPack, T>
    {
        ReadOnlySpan<T> multipliers = point.Z, dz = direction.Z, distance = point.Trial.Distance;
        Span<T> moved = point.Trial.Z;
        for (int k = first; k < end; k += TPack.Count)
        {
            TPack z = TPack.Load(multipliers, k), central = TPack.Of(tau) / TPack.Load(distance, k);
            TPack stepped = TPack.Max(z + (TPack.Of(length) * TPack.Load(dz, k)), TPack.Of(kept) * z);
            TPack.Min(TPack.Max(stepped, TPack.Of(least) * central), TPack.Of(Of<T>(MultiplierRange)) * central).Store(moved, k);
        }
    }
}
