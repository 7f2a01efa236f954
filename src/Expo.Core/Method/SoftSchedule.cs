using Expo.Sparse;
using static Expo.Scalar;

namespace Expo.Method;

/// <summary>Softens the penalty when stiff steps get nowhere, and steers it until the violation has fallen or cannot fall.</summary>
internal sealed class SoftSchedule<T>(State<T> state, StartingPoint<T> start, MultiplierFit<T> fit)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The first softening must cut the violation by this factor, and each later one by one more.
    private const double FirstGoal = 0.1;

    // τ over the violation, at the start of least squares.
    private const double FeasibilityTau = 0.01;

    // Least squares has settled when a window of steps gains less than this share.
    private const int Window = 20;
    private const double WindowProgress = 1e-4;

    // Gauss–Newton serves while it predicts a sum of squares below this share of the present one.
    private const double GaussNewtonShare = 0.9;

    // The largest r/μ of a penalty that stands for the largest violation.
    private const double Sharpness = 8;

    // With the objective: the most steps for a subproblem, and the most subproblems without progress.
    private const int MostSubproblemSteps = 50;
    private const int MostIdleSubproblems = 4;

    private static readonly T Settled = Precision<T>.EpsilonTo(0.65);

    private readonly Subproblem<T> subproblem = state.Subproblem;
    private readonly Residuals<T> residuals = state.Residuals;
    private readonly Bounds<T> bounds = state.Bounds;
    private readonly T[] predicted = new T[state.Problem.M];
    private T lowestEntry;
    private T goal;
    private T lastViolation;
    private T windowViolation;
    private int steps;
    private int idleSteps;
    private int idleSubproblems;
    private bool isSharp;

    /// <summary>
    /// The multipliers for the Hessian: those that the last step predicted. They are near zero if the
    /// constraints can be met, which gives Gauss–Newton steps, and near y if they cannot, which gives Newton's.
    /// </summary>
    public ReadOnlySpan<T> HessianMultipliers => predicted;

    /// <summary>Whether least squares should leave out the Hessian.</summary>
    public bool PrefersGaussNewton { get; private set; }

    public int Softenings { get; private set; }

    public void Reset() => (Softenings, lowestEntry) = (0, T.PositiveInfinity);

    /// <summary>Starts a soft subproblem; a positive <paramref name="mu"/> overrides the choice of μ.</summary>
    public void Begin(Mode mode, T mu = default)
    {
        Iterate<T> point = state.Point;
        T violation = Max(residuals.Violation, Precision<T>.Epsilon);
        lowestEntry = Min(lowestEntry, violation);
        Softenings++;
        goal = bounds.IsOverdetermined ? T.Zero : Math.Pow(FirstGoal, Math.Min(Softenings, 6)) * lowestEntry;
        (lastViolation, windowViolation, steps, idleSteps, idleSubproblems) = (violation, violation, 0, 0, 0);

        start.PlaceSlacks(AtMost(0.01, 0.01 * violation));
        state.MeasureResiduals();
        T size = Max(residuals.Primal, Precision<T>.Epsilon);
        subproblem.Mode = mode;
        subproblem.Penalty.ClearWeights();
        if (mode == Mode.Feasibility)
        {
            // The multipliers start at most 1, where the penalty is quadratic.
            subproblem.Penalty.Mu = Penalty<T>.Width * size;
            subproblem.Tau = FeasibilityTau * AtMost(10, size);
        }
        else
        {
            subproblem.Penalty.Mu = mu > T.Zero ? Max(mu, size / 20) : size / T.Asinh(AtLeast(1, MaxNorm<T>(point.G)));
            subproblem.Tau = Max(AtMost(0.1, subproblem.Tau), AtMost(0.1, size));
        }

        subproblem.Penalty.SetMultipliers(point);
        ReadOnlySpan<Bound<T>> list = bounds.List;
        for (int k = 0; k < list.Length; k++)
        {
            int i = list[k].Index - state.Problem.N;
            point.Z[k] = Max(subproblem.Tau / point.Distance[k], i >= 0 ? list[k].Sign * point.Y[i] : T.Zero);
        }

        (PrefersGaussNewton, isSharp) = (true, false);
        if (mode == Mode.Feasibility)
            Array.Clear(predicted);
        else
            point.Y.CopyTo(predicted, 0);
        state.Problem.Derivatives.Forget();
        state.Newton.Reset();
        state.LineSearch.Reset(T.Zero);
        state.MeasureResiduals();
    }

    /// <summary>Notes the step just taken from <paramref name="previous"/>.</summary>
    public void Learn(Iterate<T> previous)
    {
        T length = state.LineSearch.Halvings == 0 ? T.One : state.LineSearch.Length, before = T.Zero, after = T.Zero;
        for (int i = 0; i < predicted.Length; i++)
        {
            T y = previous.Y[i], full = y + state.Step.Y[i];
            predicted[i] = y + (length * state.Step.Y[i]);
            (before, after) = (before + (y * y), after + (full * full));
        }

        PrefersGaussNewton = after < GaussNewtonShare * before;
    }

    /// <summary>Moves on to the next subproblem if it is time; <paramref name="isStuck"/> says that no step could be taken.</summary>
    public SoftVerdict Advance(bool isStuck, UserPoint<T> latest)
    {
        if (steps++ == 0 && !isStuck)
            return SoftVerdict.Continue;
        if (subproblem.Mode == Mode.Soft)
            return AdvanceWithObjective(isStuck);
        if (residuals.Violation <= goal || (latest.IsFeasible && residuals.Violation <= 0.5 * lowestEntry))
            return SoftVerdict.Recovered;
        return HasSettled(isStuck) && !TrySharpen(latest) ? SoftVerdict.Stationary : SoftVerdict.Continue;
    }

    /// <summary>Readies the point for the stiff penalty.</summary>
    public void End()
    {
        bool fits = subproblem.Mode == Mode.Feasibility;
        subproblem.Mode = Mode.Monotone;
        state.Problem.Derivatives.Forget();
        state.Newton.Reset();
        if (!fits)
            return;

        Iterate<T> point = state.Point;
        T tau = subproblem.Tau = Max(subproblem.Tau, AtMost(0.1, AtLeast(1e-4, residuals.Primal)));
        for (int k = 0; k < bounds.Count; k++)
            point.Z[k] = AtMost(1e3, tau / point.Distance[k]);
        fit.Estimate();
    }

    private SoftVerdict AdvanceWithObjective(bool isStuck)
    {
        T tau = subproblem.Tau, error = Max(residuals.Dual, residuals.Centrality(tau));
        if (!isStuck && steps % MostSubproblemSteps != 0 && error > Max(10 * tau, 0.1 * AtMost(1, residuals.Primal)))
            return SoftVerdict.Continue;
        if (residuals.Primal <= 1e-3 * AtMost(1, lowestEntry) || residuals.Primal < 100 * Precision<T>.SqrtEpsilon)
            return SoftVerdict.Recovered;

        idleSubproblems = residuals.Primal > 0.8 * lastViolation ? idleSubproblems + 1 : 0;
        lastViolation = residuals.Primal;
        if (idleSubproblems >= MostIdleSubproblems)
        {
            Begin(Mode.Feasibility);
            return SoftVerdict.Continue;
        }

        // The weights jump to y, so a smaller μ would raise the new y exponentially: hold that rise to a factor of e³.
        if (state.MayUpdateWeights())
            subproblem.Penalty.SetWeights(state.Point.Y);
        subproblem.Penalty.Mu = Max(state.Control.PenaltyReduction * subproblem.Penalty.Mu, Min(subproblem.Penalty.Mu, residuals.Primal / 3));
        subproblem.Tau = Min(tau, Max(tau / 5, 0.01 * residuals.Primal));
        subproblem.Penalty.SetMultipliers(state.Point);
        state.MeasureResiduals();
        return SoftVerdict.Continue;
    }

    /// <summary>
    /// Makes the penalty truly exponential, once, if the violation is near the tolerance. It then minimises
    /// the largest violation, which may be within the tolerance where that of least squares is not.
    /// </summary>
    private bool TrySharpen(UserPoint<T> latest)
    {
        if (isSharp || latest.IsFeasible || latest.Primal > 10 * Max(state.Control.AbsolutePrimalAccuracy, state.Control.RelativePrimalAccuracy))
            return false;

        (isSharp, idleSteps, steps) = (true, 0, 0);
        subproblem.Penalty.Mu = residuals.Primal / Sharpness;
        subproblem.Penalty.SetMultipliers(state.Point);
        state.MeasureResiduals();
        return true;
    }

    /// <summary>Lowers τ as least squares converges, and says whether it has.</summary>
    private bool HasSettled(bool isStuck)
    {
        T violation = residuals.Violation, penalty = violation * violation * (0.5 * (Penalty<T>.Width / subproblem.Penalty.Mu));
        bool isIdle = T.Abs(lastViolation - violation) <= Settled * violation;
        idleSteps = isIdle ? idleSteps + 1 : 0;
        lastViolation = violation;

        bool isSlow = false;
        if (steps % Window == 0)
            (isSlow, windowViolation) = (violation > (1 - WindowProgress) * windowViolation, violation);

        // The barrier keeps φ at most Count·τ above its least value, so τ need only follow what a step can gain.
        T gap = bounds.Count * subproblem.Tau;
        if (gap > Settled * penalty)
        {
            if (isStuck || isSlow || -state.LineSearch.Slope <= gap)
                subproblem.Tau *= AtLeast(1e-3, AtMost(0.2, T.Sqrt(gap / penalty)));
            return false;
        }

        return isStuck || isSlow || idleSteps >= 2;
    }
}
