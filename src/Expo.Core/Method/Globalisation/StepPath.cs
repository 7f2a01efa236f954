using Expo.Linear;
using Expo.Method.Parameters;
using Expo.Method.Point;
using Expo.Method.Step;
using Expo.Monitoring;
using static Expo.Scalar;

namespace Expo.Method.Globalisation;

/// <summary>
/// The points that a line search tries: v + tΔ + t²·bend. The bend, found with the step's own
/// factorisation, follows the curved constraints that the straight step leaves.
/// </summary>
internal sealed class StepPath<T>(CurrentPoint<T> point, Direction<T> direction, ScaledProblem<T> problem, NewtonSystem<T> newton, Settings<T> settings)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // After a shorter step the slacks are better left on their way to the centre.
    private const double LongStep = 0.9;

    private readonly T[] trialRho = new T[problem.M];
    private Subproblem<T> subproblem;
    private Move<T>? bend, scratch;
    private bool isBent;

    /// <summary>The share of the way to a bound that a step may go.</summary>
    public T BoundaryFraction { get; private set; }

    public void Begin(in Subproblem<T> of, T boundaryFraction) => (subproblem, BoundaryFraction, isBent) = (of, boundaryFraction, false);

    public void Straighten() => isBent = false;

    /// <summary>Evaluates the point at t = <paramref name="length"/>, or a little before it where the bend meets a bound.</summary>
    public bool TryPoint(T length, Draft<T> trial, out Merit<T> merit)
    {
        merit = default;
        if (isBent)
            VectorLoops.Combine(T.One, direction.V, length, bend!.V, scratch!.V);
        trial.Move(point, isBent ? scratch!.V : direction.V, isBent ? Min(length, BoundaryFraction * point.Room(scratch!.V)) : length);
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
    public bool TryBend(Draft<T> trial, ReadOnlySpan<T> rho, T length)
    {
        if (subproblem.IsSoft)
        {
            // ρ was zero by choice of y, so measure it at the y that the path predicts.
            PredictMultipliers(trial, length);
            subproblem.Penalty.Evaluate(trial, trialRho);
        }

        for (int i = 0; i < trialRho.Length; i++)
            trialRho[i] = (trialRho[i] - ((1 - length) * rho[i])) / (length * length);
        (scratch, bend) = (scratch ?? new(problem.N, problem.M), bend ?? new(problem.N, problem.M));
        Array.Clear(scratch.V);
        if (newton.Solve(trialRho, scratch) != KktOutcome.Success)
            return false;

        for (int j = 0; j < scratch.V.Length && isBent; j++)
            scratch.V[j] += bend.V[j];
        for (int i = 0; i < scratch.Y.Length && isBent; i++)
            scratch.Y[i] += bend.Y[i];
        (bend, scratch, isBent) = (scratch, bend, true);
        return true;
    }

    private void PredictMultipliers(Draft<T> trial, T length)
    {
        if (isBent)
            VectorLoops.Combine(T.One, direction.Y, length, bend!.Y, trial.Y);
        VectorLoops.Combine(T.One, point.Y, length, isBent ? trial.Y : direction.Y, trial.Y);
    }
}
