using Expo.Sparse;
using static Expo.Scalar;

namespace Expo.Method;

/// <summary>Chooses τ, μ and the weights while the penalty is stiff, so that the steps are those of interior-point SQP.</summary>
internal sealed class StiffSchedule<T>(State<T> state)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double LargestPenaltyTau = 0.1;

    // τ adapts as long as the error beats the worst of this many before it.
    private const int ErrorMemory = 4;

    // An adapted τ stays above these shares of the residual and of the mean product. A shifted step says little of how far τ may fall.
    private const double ResidualShare = 0.01;
    private const double LeastShare = 1e-6;
    private const double LeastShiftedShare = 0.2;

    // A held τ's subproblem is solved when its error is this many times τ.
    private const double SolvedError = 10;

    // A held τ rises again if steps keep jamming against bounds while it is far below the dual residual.
    private const int JamSteps = 3;
    private const double JamLength = 0.3;
    private const double JamShare = 1e-2;
    private const double LeastShareAfterJam = 1e-4;

    private readonly Subproblem<T> subproblem = state.Subproblem;
    private readonly Residuals<T> residuals = state.Residuals;
    private readonly T[] recentErrors = new T[ErrorMemory];
    private int recorded;
    private T bestError;
    private T firstError;
    private T leastTau;
    private double compliance;
    private bool mayAdapt;

    /// <summary>How many steps in a row have met a bound before half their length.</summary>
    public int BlockedSteps { get; set; }

    public void Begin(Strategy strategy)
    {
        // The least τ leaves the sum of all the products well within the tolerance.
        T tolerance = Clamp(state.Control.AbsoluteComplementarityAccuracy, Precision<T>.Epsilon * Precision<T>.Epsilon, Precision<T>.SqrtEpsilon);
        leastTau = tolerance * state.Problem.Scaling.ObjectiveUnit * state.Problem.Scaling.Objective / (100.0 * Math.Max(1, state.Bounds.Count));
        compliance = strategy.Compliance;
        mayAdapt = strategy.IsAdaptive || state.Bounds.Count == 0;
        subproblem.Mode = mayAdapt ? Mode.Adaptive : Mode.Monotone;
        (recorded, BlockedSteps, bestError) = (0, 0, T.PositiveInfinity);
        state.MeasureResiduals();
        StartSubproblem(subproblem.Tau);
        state.LineSearch.Reset(subproblem.Evaluate(state.Point, state.Rho).Theta);
    }

    /// <summary>Moves on to the next subproblem if it is time.</summary>
    public void Advance(bool stepFailed)
    {
        T error = residuals.Error;
        if (state.Bounds.Count == 0)
        {
            subproblem.Tau = Max(AtMost(LargestPenaltyTau, error), leastTau);
            UpdatePenalty();
        }
        else if (subproblem.Mode == Mode.Monotone)
        {
            AdvanceHeldTau(error);
        }
        else if (!stepFailed && (recorded < ErrorMemory || error < 0.9999 * MaxNorm<T>(recentErrors)))
        {
            recentErrors[recorded++ % ErrorMemory] = error;
            StartSubproblem(subproblem.Tau);
        }
        else
        {
            subproblem.Mode = Mode.Monotone;
            StartSubproblem(Max(0.8 * residuals.MeanProduct, leastTau));
        }

        bestError = Min(bestError, error);
    }

    /// <summary>Gives up on a subproblem that cannot be solved, for one with a smaller τ. False if τ is small already.</summary>
    public bool TrySkipSubproblem()
    {
        if (state.Bounds.Count == 0 || subproblem.Tau <= 1e3 * leastTau)
            return false;

        (subproblem.Mode, mayAdapt) = (Mode.Monotone, false);
        StartSubproblem(subproblem.Tau / 100);
        return true;
    }

    /// <summary>Sets τ by Mehrotra's rule, from the mean product that a step for τ = 0 would leave.</summary>
    public T AdaptTau(T predictedMean)
    {
        T ratio = Clamp(predictedMean / residuals.MeanProduct, T.Zero, T.One);
        T share = AtLeast(state.Newton.Regularization.Delta > T.Zero ? LeastShiftedShare : LeastShare, ratio * ratio * ratio);
        T floor = Max(leastTau, Min(subproblem.Tau, ResidualShare * residuals.MeanPrimal));
        return subproblem.Tau = Max(share * residuals.MeanProduct, floor);
    }

    private void AdvanceHeldTau(T error)
    {
        LineSearch<T> search = state.LineSearch;
        if (BlockedSteps > 0 && BlockedSteps % JamSteps == 0 && search.Length < JamLength && subproblem.Tau < JamShare * AtMost(1, residuals.Dual))
        {
            StartSubproblem(Max(10 * subproblem.Tau, LeastShareAfterJam * AtMost(1, residuals.Dual)));
            return;
        }

        bool isStuck = search.Length > T.Zero && search.RelativeSize <= 10 * Precision<T>.Epsilon;
        for (bool goesOn = true; goesOn && (isStuck || IsSubproblemSolved());)
        {
            T tau = subproblem.Tau;
            StartSubproblem(Max(leastTau, Min(tau / 5, tau * T.Sqrt(tau))));
            if (mayAdapt && error < bestError)
                (subproblem.Mode, recorded) = (Mode.Adaptive, 0);
            goesOn = subproblem.Mode == Mode.Monotone && tau > leastTau && !isStuck;
        }
    }

    private bool IsSubproblemSolved()
    {
        subproblem.Penalty.Evaluate(state.Point, state.Rho);
        T error = Max(Max(MaxNorm<T>(state.Rho), residuals.Dual), residuals.Centrality(subproblem.Tau));
        T accuracy = state.Control.RelativeSubproblemAccuracy;
        if (firstError == T.Zero)
            firstError = error;
        return error <= (accuracy > T.Zero && accuracy < T.One ? accuracy * firstError : SolvedError * subproblem.Tau);
    }

    private void StartSubproblem(T tau)
    {
        (subproblem.Tau, firstError) = (tau, T.Zero);
        UpdatePenalty();
        state.LineSearch.Acceptance.ClearFilter();
    }

    private void UpdatePenalty()
    {
        subproblem.Penalty.Mu = compliance * AtMost(LargestPenaltyTau, subproblem.Tau);
        if (state.MayUpdateWeights())
            subproblem.Penalty.SetWeights(state.Point.Y);
    }
}
