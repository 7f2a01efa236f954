using Expo.Linear;
using static Expo.Scalar;

namespace Expo.Method;

/// <summary>Computes the step's direction: Newton's, then corrected for the bounds by further solves with the same factorisation.</summary>
internal sealed class Direction<T>(State<T> state, StiffSchedule<T> stiff)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Centring starts once this many steps in a row meet a bound before half their length.
    private const int BlockedStepsToCentre = 2;
    private const int MostCentrings = 2;

    // It aims at a step this much longer, with each product within a factor of τ.
    private const double AimOffset = 0.1;
    private const double AimFactor = 1.5;
    private const double Band = 10;

    private readonly NewtonSystem<T> newton = state.Newton;
    private readonly Step<T> step = state.Step;
    private T[] keptTargets = [];

    /// <summary>Whether the step differs from Newton's for the present τ.</summary>
    public bool IsCorrected { get; private set; }

    /// <summary>Factorises and computes the step. In the adaptive mode this also chooses τ.</summary>
    public bool TryCompute()
    {
        bool predicts = state.Subproblem.Mode == Mode.Adaptive && state.Bounds.Count > 0;
        IsCorrected = false;
        newton.Targets.Fill(predicts ? T.Zero : state.Subproblem.Tau);
        if (!newton.TryComputeStep(state.Point, state.Rho, step))
            return false;
        if (predicts)
            CorrectPredictor();

        stiff.BlockedSteps = step.PrimalRoom < 0.5 && !state.Subproblem.IsSoft ? stiff.BlockedSteps + 1 : 0;
        for (int round = 0; round < MostCentrings && stiff.BlockedSteps >= BlockedStepsToCentre && step.PrimalRoom < 0.5 && TryCentre(); round++)
            IsCorrected = true;
        return true;
    }

    /// <summary>Computes a step with the last point's factorisation.</summary>
    public bool TryReuse() => newton.Solve(state.Point, state.Rho, step) == KktOutcome.Success;

    public void DropCorrectors()
    {
        if (!IsCorrected)
            return;

        IsCorrected = false;
        newton.Targets.Fill(state.Subproblem.Tau);
        newton.Solve(state.Point, state.Rho, step);
    }

    /// <summary>Mehrotra (1992): the step for τ = 0 shows how far τ can fall, and the products' second-order error.</summary>
    private void CorrectPredictor()
    {
        Iterate<T> point = state.Point;
        ReadOnlySpan<Bound<T>> bounds = state.Bounds.List;
        Span<T> targets = newton.Targets;
        T primal = AtMost(1, step.PrimalRoom), dual = AtMost(1, step.DualRoom), products = T.Zero;
        for (int k = 0; k < bounds.Length; k++)
        {
            T change = bounds[k].Sign * step.V[bounds[k].Index];
            products += (point.Distance[k] + (primal * change)) * (point.Z[k] + (dual * step.Z[k]));
            targets[k] = change * step.Z[k];
        }

        // The second-order term is only as trustworthy as the predictor is long.
        T tau = stiff.AdaptTau(products / bounds.Length), trust = Min(primal, dual);
        for (int k = 0; k < targets.Length; k++)
            targets[k] = tau - (trust * targets[k]);

        IsCorrected = true;
        if (newton.Solve(point, state.Rho, step) == KktOutcome.Breakdown || Min(step.PrimalRoom, step.DualRoom) < 0.5 * trust)
            DropCorrectors();
    }

    /// <summary>Gondzio (1996): aims the products that a longer step would spoil back into a band around τ.</summary>
    private bool TryCentre()
    {
        Iterate<T> point = state.Point;
        ReadOnlySpan<Bound<T>> bounds = state.Bounds.List;
        Span<T> targets = newton.Targets;
        if (keptTargets.Length < targets.Length)
            keptTargets = new T[targets.Length];
        targets.CopyTo(keptTargets);

        T room = step.PrimalRoom, low = state.Subproblem.Tau / Band, high = Band * state.Subproblem.Tau;
        T primal = AtMost(1, AimOffset + (AimFactor * room)), dual = AtMost(1, AimOffset + (AimFactor * step.DualRoom));
        for (int k = 0; k < bounds.Length; k++)
        {
            T product = (point.Distance[k] + (primal * bounds[k].Sign * step.V[bounds[k].Index])) * (point.Z[k] + (dual * step.Z[k]));
            targets[k] += Max(Clamp(product, low, high) - product, -high);
        }

        if (newton.Solve(point, state.Rho, step) == KktOutcome.Success && step.PrimalRoom > 1.1 * room)
            return true;

        keptTargets.AsSpan(0, targets.Length).CopyTo(targets);
        newton.Solve(point, state.Rho, step);
        return false;
    }
}
