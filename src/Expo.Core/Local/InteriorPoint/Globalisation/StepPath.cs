namespace Expo.Local.InteriorPoint.Globalisation;

/// <summary>
/// The points that a line search tries: v + tΔ + t²·correction. The correction, found with the step's own
/// factorisation, follows the curved constraints that the straight step leaves.
/// </summary>
internal sealed class StepPath<T>(CurrentPoint<T> point, Direction<T> direction, ScaledProblem<T> problem, NewtonSystem<T> newton, Settings<T> settings)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // After a shorter step the slacks are better left on their way to the centre.
    private const double LongStep = 0.9;

    private readonly T[] trialRho = new T[problem.M];
    private Subproblem<T> subproblem;
    private Move<T>? correction, scratch;
    private bool isCorrected;

    /// <summary>The share of the way to a bound that a step may go.</summary>
    public T BoundaryFraction { get; private set; }

    public void Begin(in Subproblem<T> of, T boundaryFraction) => (subproblem, BoundaryFraction, isCorrected) = (of, boundaryFraction, false);

    public void Straighten() => isCorrected = false;

    /// <summary>Evaluates the point at t = <paramref name="length"/>, or a little before it where the correction meets a bound.</summary>
    public bool TryPoint(T length, TrialPoint<T> trial, out Merit<T> merit)
    {
        merit = default;
        if (isCorrected)
            VectorLoops.Combine(T.One, direction.V, length, correction!.V, scratch!.V);
        trial.Move(point, isCorrected ? scratch!.V : direction.V, isCorrected ? Min(length, BoundaryFraction * point.Room(scratch!.V)) : length);
        if (IndexOfNotFinite<T>(trial.V) >= 0 || !trial.TryEvaluateFunctions(problem))
            return false;

        if (subproblem.IsSoft)
        {
            subproblem.Penalty.SetMultipliers(trial);
        }
        else
        {
            // The curvature of a constraint that holds is no violation, and should not cost the step or its extension.
            if (length >= LongStep && subproblem.Penalty.YieldingMu == T.Zero && settings.Uses(Heuristic.SlackReset))
                trial.ResetSlacks();
            PredictMultipliers(trial, AtMost(1, length));
        }

        merit = Merit<T>.Of(trial, subproblem, trialRho);
        return true;
    }

    /// <summary>A second-order correction: bends the path to cancel what the point last tried has of ρ beyond the linear prediction.</summary>
    public bool TryCorrect(TrialPoint<T> trial, ReadOnlySpan<T> rho, T length)
    {
        if (subproblem.IsSoft)
        {
            // ρ was zero by choice of y, so measure it at the y that the path predicts.
            PredictMultipliers(trial, length);
            subproblem.Penalty.Evaluate(trial, trialRho);
        }

        for (int i = 0; i < trialRho.Length; i++)
            trialRho[i] = (trialRho[i] - ((1 - length) * rho[i])) / (length * length);
        (scratch, correction) = (scratch ?? new(problem.N, problem.M), correction ?? new(problem.N, problem.M));
        Array.Clear(scratch.V);
        if (newton.Solve(trialRho, scratch) != KktOutcome.Success)
            return false;

        for (int j = 0; j < scratch.V.Length && isCorrected; j++)
            scratch.V[j] += correction.V[j];
        for (int i = 0; i < scratch.Y.Length && isCorrected; i++)
            scratch.Y[i] += correction.Y[i];
        (correction, scratch, isCorrected) = (scratch, correction, true);
        return true;
    }

    private void PredictMultipliers(TrialPoint<T> trial, T length)
    {
        if (isCorrected)
            VectorLoops.Combine(T.One, direction.Y, length, correction!.Y, trial.Y);
        VectorLoops.Combine(T.One, point.Y, length, isCorrected ? trial.Y : direction.Y, trial.Y);
    }
}
