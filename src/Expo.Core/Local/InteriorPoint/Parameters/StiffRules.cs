namespace Expo.Local.InteriorPoint.Parameters;

/// <summary>Chooses τ, μ and the weights while the penalty is stiff, so that the steps are those of interior-point SQP.</summary>
internal sealed class StiffRules<T>(CurrentPoint<T> point, ScaledProblem<T> problem, Supervisor<T> supervisor)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double LargestPenaltyTau = 0.1;

    // τ adapts as long as the error beats the worst of this many before it.
    private const int ErrorMemory = 4;

    // Exact steps give way to the line search after so many without a new least error, as on an unbounded problem.
    private const int MostIdleExactSteps = 15;

    // An adapted τ stays above these shares of the residual and of the mean product. A shifted step says little of how far τ may fall.
    private const double ResidualShare = 0.01;
    private const double LeastShare = 1e-6;
    private const double LeastShiftedShare = 0.2;

    // A held τ's subproblem is solved when its error is this many times τ.
    private const double SolvedError = 10;

    // While steps are cut short by bounds the multipliers lag, so a fall in the violation is progress enough, down to this length.
    private const double UsefulLength = 1e-2;

    // A held τ rises again once so many of its steps have jammed against bounds, if it is far below the dual residual.
    // Each rise takes as many more, so that τ does not go up and down for ever.
    private const int JamSteps = 3;
    private const double JamLength = 0.3;
    private const double JamShare = 1e-2;
    private const double LeastShareAfterJam = 1e-4;

    // Inequalities that leave no interior, like xy ≤ 0, jam the steps while their multipliers grow to this many times the
    // gradient. From then on they yield, with μ a few times τ, which opens a gap that closes with the barrier.
    private const double StrainedMultiplier = 100;
    private const double YieldingRegularisation = 3;

    // From its least value τ falls by this factor in a step, as far as its square can be held.
    private const double PolishingShare = 1e-3;
    private static readonly T FinestTau = T.Sqrt(T.Sqrt(Precision<T>.Smallest));

    // An error below this may be rounding, so that fall does not wait for less. With τ falls μ, which can hold open a constraint that was scaled far down.
    private static readonly T RoundingError = Precision<T>.EpsilonTo(0.75);

    // Until a point meets the test, single precision keeps the sum of the products above this share of f.
    // A smaller τ gains nothing, and costs the factor its few digits.
    private static readonly T NeededGap = 0.01 * Precision<T>.SqrtEpsilon;

    private readonly T[] recentErrors = new T[ErrorMemory];
    private T[] rho = [];
    private int recorded, strainedSteps, jammedSteps, raises, idleSteps;
    private T bestError, lastPrimal, firstError, leastTau;
    private double regularisation;
    private bool mayAdapt, hasMetTest;

    public void Reset() => (strainedSteps, raises) = (0, 0);

    public Subproblem<T> Begin(in Subproblem<T> last, Strategy strategy, T tau, bool isExact)
    {
        // The least τ leaves the sum of all the products well within the tolerance.
        T tolerance = Clamp(supervisor.Control.AbsoluteComplementarityAccuracy, Precision<T>.Epsilon * Precision<T>.Epsilon, Precision<T>.SqrtEpsilon);
        leastTau = tolerance * problem.Scaling.ObjectiveUnit * problem.Scaling.Objective / (100.0 * Math.Max(1, point.Bounds.Count));
        (regularisation, recorded, bestError, hasMetTest) = (strategy.DualRegularisation, 0, T.PositiveInfinity, false);
        mayAdapt = (strategy.IsAdaptive && supervisor.Settings.Uses(Heuristic.AdaptiveTau)) || point.Bounds.Count == 0;
        return Start(last, mayAdapt ? Mode.Adaptive : Mode.Monotone, tau) with { IsExact = mayAdapt && isExact };
    }

    public Subproblem<T> Next(Subproblem<T> now, in StepRecord<T> steps, bool meetsTest)
    {
        T error = point.Residuals.Error;
        hasMetTest |= meetsTest;
        if (!now.IsExact && strainedSteps < JamSteps && steps.Taken > 0 && steps.Length < JamLength && AreInequalitiesStrained() && ++strainedSteps == JamSteps)
            now = Start(now, now.Mode, now.Tau);

        if (point.Bounds.Count == 0)
        {
            // Without a barrier τ only sets μ, which hardly changes φ, so the filter stays valid.
            now = Start(now, now.Mode, Max(AtMost(LargestPenaltyTau, error), leastTau)) with { Number = now.Number };
        }
        else if ((meetsTest || error <= Max(100 * now.Tau, RoundingError)) && now.Tau <= 10 * leastTau
            && point.Residuals.Products.Largest <= 100 * now.Tau && steps.Failed == 0)
        {
            // The least τ has been reached and the run goes on, so the barrier still holds some small quantity off its place.
            leastTau = Max(PolishingShare * now.Tau, FinestTau);
            now = Start(now, now.IsExact ? Mode.Adaptive : Mode.Monotone, leastTau) with { IsExact = now.IsExact };
        }
        else if (now.IsExact && steps.Failed == 0 && (idleSteps = error < bestError ? 0 : idleSteps + 1) < MostIdleExactSteps)
        {
            now = Start(now, Mode.Adaptive, now.Tau) with { IsExact = true };
        }
        else if (now.Mode == Mode.Monotone)
        {
            now = NextHeld(now, steps, error);
        }
        else if (steps.Failed == 0 && (recorded < ErrorMemory || error < 0.9999 * MaxNorm<T>(recentErrors) || IsApproaching(steps)))
        {
            recentErrors[recorded++ % ErrorMemory] = error;
            now = Start(now, Mode.Adaptive, now.Tau);
        }
        else
        {
            now = Start(now, Mode.Monotone, Max(0.8 * point.Residuals.Products.Mean, leastTau));
        }

        (bestError, lastPrimal) = (Min(bestError, error), point.Residuals.Primal);
        return now;
    }

    public Subproblem<T>? Skipped(in Subproblem<T> now)
    {
        if (point.Bounds.Count == 0 || now.Tau <= 1e3 * leastTau)
            return null;

        mayAdapt = false;
        return Start(now, Mode.Monotone, now.Tau / 100);
    }

    public T AdaptedTau(T tau, T predictedMean, bool isShifted, bool isExact)
    {
        T mean = point.Residuals.Products.Mean, ratio = Clamp(predictedMean / mean, T.Zero, T.One);
        T share = AtLeast(isShifted && !isExact ? LeastShiftedShare : LeastShare, ratio * ratio * ratio);
        T least = Precision<T>.HasFewDigits && !hasMetTest ? Max(leastTau, NeededGap * T.Abs(point.F) / point.Bounds.Count) : leastTau;
        return Max(share * mean, isExact ? least : Max(least, Min(tau, ResidualShare * point.Residuals.MeanPrimal)));
    }

    private bool IsApproaching(in StepRecord<T> steps) => steps.Length > UsefulLength && steps.Length < T.One && point.Residuals.Primal < 0.9999 * lastPrimal;

    private Subproblem<T> NextHeld(Subproblem<T> now, in StepRecord<T> steps, T error)
    {
        T dual = AtMost(1, point.Residuals.Dual);
        jammedSteps += steps.Blocked > 0 && steps.Length < JamLength ? 1 : 0;
        if (jammedSteps > JamSteps * (1 + raises) && now.Tau < JamShare * dual && supervisor.Settings.Uses(Heuristic.JamRaise))
        {
            raises++;
            return Start(now, Mode.Monotone, Max(10 * now.Tau, LeastShareAfterJam * dual));
        }

        bool isStuck = steps.Length > T.Zero && steps.RelativeSize <= 10 * Precision<T>.Epsilon;
        for (bool goesOn = true; goesOn && (isStuck || IsSolved(now));)
        {
            T tau = now.Tau;
            now = Start(now, mayAdapt && error < bestError ? Mode.Adaptive : Mode.Monotone, Max(leastTau, Min(tau / 5, tau * T.Sqrt(tau))));
            (recorded, goesOn) = (0, now.Mode == Mode.Monotone && tau > leastTau && !isStuck);
        }

        return now;
    }

    private bool AreInequalitiesStrained()
    {
        T limit = StrainedMultiplier * AtLeast(1, MaxNorm(point.G));
        if (point.Residuals.LargestMultiplier <= limit || !supervisor.Settings.Uses(Heuristic.Yielding))
            return false;

        // A large multiplier is genuine where large terms cancel, as in a discretised derivative. A few of those have small terms too, where x crosses zero.
        Span<T> terms = Sized(ref rho, point.Bounds.M);
        problem.Derivatives.JacobianTerms(point.X, terms);
        int majority = 0;
        for (int i = 0; i < terms.Length; i++)
        {
            if (T.Abs(point.Y[i]) > limit && !point.Bounds.IsFixed[point.Bounds.N + i])
                majority += T.Abs(point.Y[i]) * terms[i] < limit ? 1 : -1;
        }

        return majority > 0;
    }

    private bool IsSolved(in Subproblem<T> now)
    {
        now.Penalty.Evaluate(point, Sized(ref rho, point.Bounds.M));
        for (int i = 0; point.Rounding.Exists && i < rho.Length; i++)
            rho[i] = point.Rounding.HidesInRow(i, rho[i]) ? T.Zero : rho[i];
        T error = Max(Max(MaxNorm<T>(rho), point.Residuals.Dual), point.Residuals.Centrality(now.Tau));
        T relative = supervisor.Control.RelativeSubproblemAccuracy;
        if (firstError == T.Zero)
            firstError = error;
        return error <= (relative > T.Zero && relative < T.One ? relative * firstError : SolvedError * now.Tau);
    }

    private Subproblem<T> Start(in Subproblem<T> last, Mode mode, T tau)
    {
        (firstError, jammedSteps) = (T.Zero, 0);
        T size = AtMost(LargestPenaltyTau, tau);
        Subproblem<T> next = last.Next(mode, tau, regularisation * size, strainedSteps == JamSteps ? YieldingRegularisation * size : T.Zero);
        if (supervisor.Control.UpdatesMultipliers(supervisor.Iterations, point.Residuals.Primal))
            next.Penalty.SetWeights(point.Y);
        return next;
    }
}
