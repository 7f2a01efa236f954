using Expo.Linear;
using Expo.Sparse;
using static Expo.Scalar;

namespace Expo.Method;

/// <summary>Chooses τ, μ and the weights while the penalty is stiff, so that the steps are those of interior-point SQP.</summary>
internal sealed class StiffSchedule<T>(State<T> state)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double Stiffness = 1e-6;
    private const int ErrorMemory = 4;
    private const double ResidualShare = 0.01;
    private const double DualShare = 0;
    private const double Corrector = 1;
    private const double SigmaPower = 3;
    private const double SigmaMin = 1e-6;
    private const double SigmaMax = 1;
    private const double CorrMin = 0.0;
    private const double SolvedAt = 10;

    private readonly Subproblem<T> subproblem = state.Subproblem;
    private readonly Residuals<T> residuals = state.Residuals;
    private readonly Bounds<T> bounds = state.Bounds;
    private readonly T[] recentErrors = new T[ErrorMemory];
    private int recorded;
    private T bestError;
    private T firstError;
    private T leastTau;
    private bool mayAdapt;

    /// <summary>Whether the last step has Mehrotra's corrector in it, and so may not be a descent direction.</summary>
    public bool IsCorrected { get; private set; }

    /// <summary>The τ that leaves the stopping test a wide margin.</summary>
    public T LeastTau => leastTau;

    public void Begin(bool adaptive)
    {
        Control<T> control = state.Control;
        T tolerance = Max(Min(control.AbsoluteComplementarityAccuracy, Precision<T>.SqrtEpsilon), Precision<T>.Epsilon * Precision<T>.Epsilon);
        leastTau = tolerance * AtMost(1, state.Problem.Scaling.Objective) / (100.0 * Math.Max(1, bounds.Count));
        mayAdapt = adaptive || bounds.Count == 0;
        subproblem.Mode = mayAdapt ? Mode.Adaptive : Mode.Monotone;
        (recorded, bestError, firstError) = (0, T.PositiveInfinity, T.Zero);
        state.MeasureResiduals();
        UpdatePenalty();
        state.LineSearch.Reset(subproblem.Evaluate(state.Point, state.Rho).Theta);
    }

    /// <summary>Moves on to the next subproblem if it is time.</summary>
    public void Advance()
    {
        T error = residuals.Error;
        if (bounds.Count == 0)
        {
            subproblem.Tau = Max(AtMost(0.1, error), leastTau);
            UpdatePenalty();
        }
        else if (subproblem.Mode == Mode.Monotone)
        {
            AdvanceMonotone(error);
        }
        else if (recorded < ErrorMemory || error < 0.9999 * MaxNorm<T>(recentErrors))
        {
            recentErrors[recorded++ % ErrorMemory] = error;
            UpdatePenalty();
            state.LineSearch.Acceptance.ClearFilter();
        }
        else
        {
            HoldTau();
        }

        bestError = Min(bestError, error);
    }

    /// <summary>Leaves the adaptive mode, for a τ near the mean of z·distance.</summary>
    public void HoldTau()
    {
        if (bounds.Count == 0 || subproblem.Mode != Mode.Adaptive)
            return;

        subproblem.Mode = Mode.Monotone;
        StartSubproblem(Max(0.8 * residuals.MeanProduct, leastTau));
    }

    /// <summary>Factorises and computes the step; in the adaptive mode it also chooses τ.</summary>
    public bool TryComputeStep()
    {
        bool predicts = subproblem.Mode == Mode.Adaptive && bounds.Count > 0;
        IsCorrected = false;
        state.Newton.Targets.Fill(predicts ? T.Zero : subproblem.Tau);
        if (!state.Newton.TryComputeStep(state.Point, state.Rho, state.Step))
            return false;
        if (predicts)
            Correct();
        return true;
    }

    /// <summary>Replaces the step by the plain Newton step for the present τ.</summary>
    public void DropCorrector()
    {
        IsCorrected = false;
        state.Newton.Targets.Fill(subproblem.Tau);
        state.Newton.Solve(state.Point, state.Rho, state.Step);
    }

    /// <summary>Mehrotra (1992): the step for τ = 0 shows how far τ can fall, and the products' second-order error.</summary>
    private void Correct()
    {
        Iterate<T> point = state.Point;
        Step<T> step = state.Step;
        ReadOnlySpan<Bound<T>> list = bounds.List;
        Span<T> targets = state.Newton.Targets;
        T primal = AtMost(1, step.PrimalRoom), dual = AtMost(1, step.DualRoom), products = T.Zero;
        for (int k = 0; k < list.Length; k++)
        {
            T change = list[k].Sign * step.V[list[k].Index];
            products += (point.Distance[k] + (primal * change)) * (point.Z[k] + (dual * step.Z[k]));
            targets[k] = change * step.Z[k];
        }

        T mean = residuals.MeanProduct, ratio = AtLeast(0, products / (list.Length * mean));
        T floor = Max(leastTau, Min(subproblem.Tau, Max(ResidualShare * residuals.MeanPrimal, DualShare * residuals.Dual)));
        T tau = subproblem.Tau = Max(floor, AtLeast(SigmaMin, AtMost(SigmaMax, T.Pow(ratio, Of<T>(SigmaPower)))) * mean);

        // The second-order term is only as trustworthy as the predictor is long.
        T trust = Min(primal, dual) < CorrMin ? T.Zero : Corrector == 0 ? T.Zero : Corrector == 1 ? primal * dual : Corrector == 2 ? Min(primal, dual) : T.One;
        for (int k = 0; k < targets.Length; k++)
            targets[k] = tau - (trust * targets[k]);

        IsCorrected = trust > T.Zero;
        if (state.Newton.Solve(point, state.Rho, step) == KktOutcome.Breakdown || (IsCorrected && Min(step.PrimalRoom, step.DualRoom) < 0.5 * Min(primal, dual)))
            DropCorrector();
    }

    private void AdvanceMonotone(T error)
    {
        T accuracy = state.Control.RelativeSubproblemAccuracy;
        while (true)
        {
            T tau = subproblem.Tau;
            subproblem.Penalty.Evaluate(state.Point, state.Rho);
            T own = Max(Max(MaxNorm<T>(state.Rho), residuals.Dual), residuals.Centrality(tau));
            if (firstError == T.Zero)
                firstError = own;

            bool isStuck = state.LineSearch.Length > T.Zero && state.LineSearch.RelativeSize <= 10 * Precision<T>.Epsilon;
            if (own > (accuracy > T.Zero && accuracy < T.One ? accuracy * firstError : SolvedAt * tau) && !isStuck)
                return;

            StartSubproblem(Max(leastTau, Min(tau / 5, tau * T.Sqrt(tau))));
            if (mayAdapt && error < bestError)
                (subproblem.Mode, recorded) = (Mode.Adaptive, 0);
            if (subproblem.Mode == Mode.Adaptive || tau <= leastTau || isStuck || accuracy > T.Zero)
                return;
        }
    }

    private void StartSubproblem(T tau)
    {
        (subproblem.Tau, firstError) = (tau, T.Zero);
        UpdatePenalty();
        state.LineSearch.Acceptance.ClearFilter();
    }

    private void UpdatePenalty()
    {
        subproblem.Penalty.Mu = Stiffness * AtMost(0.1, subproblem.Tau);
        if (state.MayUpdateWeights())
            subproblem.Penalty.SetWeights(state.Point.Y);
    }
}
