using Expo.Linear;
using static Expo.Scalar;

namespace Expo.Method;

/// <summary>
/// The points that a line search tries: v + tΔ + t²·bend. The bend, found with the step's own
/// factorisation, follows the curved constraints that the straight step leaves.
/// </summary>
internal sealed class StepPath<T>(ScaledProblem<T> problem, Bounds<T> bounds, Subproblem<T> subproblem, NewtonSystem<T> newton, Iterates<T> iterates)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T[] direction = new T[problem.N + problem.M];
    private readonly T[] trialRho = new T[problem.M];
    private Step<T>? bend;
    private Step<T>? correction;
    private Step<T> step = null!;

    /// <summary>The share of the way to a bound that a step may go.</summary>
    public T BoundaryFraction { get; private set; }

    public bool IsBent { get; private set; }

    public void Begin(Step<T> straight, T boundaryFraction) => (step, BoundaryFraction, IsBent) = (straight, boundaryFraction, false);

    public void Straighten() => IsBent = false;

    /// <summary>Evaluates the point at t = <paramref name="length"/>, or a little before it where the bend meets a bound.</summary>
    public bool TryPoint(T length, Iterate<T> trial, out Merit<T> merit)
    {
        Iterate<T> point = iterates.Current;
        T dualLength = AtMost(1, length);
        for (int i = 0; i < trial.Y.Length; i++)
            trial.Y[i] = point.Y[i] + (dualLength * (IsBent ? step.Y[i] + (dualLength * bend!.Y[i]) : step.Y[i]));

        if (IsBent)
        {
            for (int j = 0; j < direction.Length; j++)
                direction[j] = step.V[j] + (length * bend!.V[j]);
            bounds.Move(point, direction, Min(length, BoundaryFraction * bounds.Room(point, direction)), trial);
        }
        else
        {
            bounds.Move(point, step.V, length, trial);
        }

        bool evaluated = IndexOfNotFinite<T>(trial.V) < 0 && problem.TryEvaluateFunctions(trial);
        merit = evaluated ? subproblem.Evaluate(trial, trialRho) : default;
        return evaluated;
    }

    /// <summary>A second-order correction: bends the path to cancel what the last point tried has of ρ beyond the linear prediction.</summary>
    public bool TryBend(ReadOnlySpan<T> rho, T length)
    {
        if (subproblem.IsSoft)
        {
            // ρ was zero by choice of y, so measure it at the y that the path predicts.
            for (int i = 0; i < trialRho.Length; i++)
                iterates.Trial.Y[i] = iterates.Current.Y[i] + (length * (IsBent ? step.Y[i] + (length * bend!.Y[i]) : step.Y[i]));
            subproblem.Penalty.Evaluate(iterates.Trial, trialRho);
        }

        for (int i = 0; i < trialRho.Length; i++)
            trialRho[i] = (trialRho[i] - ((1 - length) * rho[i])) / (length * length);
        Array.Clear(direction);
        correction ??= new(problem.N, problem.M);
        bend ??= new(problem.N, problem.M);
        if (newton.SolveFor(direction, trialRho, correction) != KktOutcome.Success)
            return false;

        for (int j = 0; j < correction.V.Length && IsBent; j++)
            correction.V[j] += bend.V[j];
        for (int i = 0; i < correction.Y.Length && IsBent; i++)
            correction.Y[i] += bend.Y[i];
        (bend, correction, IsBent) = (correction, bend, true);
        return true;
    }
}
