using System.Numerics.Tensors;
using Expo.Linear;
using Expo.Sparse;
using static Expo.Scalar;

namespace Expo.Method;

/// <summary>Looks for a way down from a first-order point whose Hessian is not positive definite along the constraints.</summary>
internal sealed class SaddleEscape<T>(State<T> state, StartingPoint<T> start)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int InverseIterations = 10;
    private const int ProbeLengths = 6;
    private const double ShiftStep = 4;

    // A fall smaller than this share of the function's size is not worth a new run.
    private static readonly T Worthwhile = Precision<T>.EpsilonTo(0.4);

    // Curvature below this may give way to higher derivatives.
    private static readonly T Flat = Precision<T>.EpsilonTo(0.75);

    private readonly ScaledProblem<T> problem = state.Problem;
    private readonly NewtonSystem<T> newton = state.Newton;
    private T[] direction = [];

    /// <summary>Moves the current point downhill along the direction of least curvature, if it can.</summary>
    public bool TryLeave()
    {
        if (direction.Length == 0)
            direction = new T[problem.N + problem.M];

        if (!problem.Derivatives.HasCurvature)
            return false;

        // Without a gradient the point passed with y = 0, so that is the Lagrangian to look at.
        if (!state.Subproblem.IsSoft && MaxNorm<T>(state.Point.G) == T.Zero)
        {
            Array.Clear(state.Point.Y);
            state.MeasureResiduals();
        }

        ReleaseInactiveBounds();
        return problem.TryEvaluateHessian(state.Point, state.Point.Y, state.Subproblem.ObjectiveWeight)
            && TryShiftJustEnough()
            && TryFindLeastCurvature()
            && TryProbe();
    }

    /// <summary>Cuts each z to the force that its bound really bears, so that the barrier adds no curvature elsewhere.</summary>
    private void ReleaseInactiveBounds()
    {
        Iterate<T> point = state.Point;
        ReadOnlySpan<Bound<T>> bounds = state.Bounds.List;
        for (int k = 0; k < bounds.Length; k++)
        {
            int j = bounds[k].Index;
            T force = j < problem.N ? (state.Subproblem.ObjectiveWeight * point.G[j]) - state.Residuals.ConstraintForce[j] : point.Y[j - problem.N];
            point.Z[k] = Clamp(bounds[k].Sign * force, Precision<T>.Epsilon * point.Z[k], point.Z[k]);
        }
    }

    /// <summary>Factorises with a shift little above the lowest eigenvalue's size. False if the curvature is clearly positive.</summary>
    private bool TryShiftJustEnough()
    {
        T enough = Max(newton.Regularization.Delta, Precision<T>.SqrtEpsilon), tooSmall = T.Zero;
        if (newton.IsConvexWith(state.Point, -Flat))
            return false;

        while (!newton.IsConvexWith(state.Point, enough))
        {
            (tooSmall, enough) = (enough, ShiftStep * ShiftStep * enough);
            if (!T.IsFinite(enough * enough))
                return false;
        }

        tooSmall = Max(tooSmall, 1e-6 * enough);
        bool isCurrent = true;
        while (enough > 1.5 * tooSmall)
        {
            T middle = T.Sqrt(tooSmall) * T.Sqrt(enough);
            isCurrent = newton.IsConvexWith(state.Point, middle);
            (tooSmall, enough) = isCurrent ? (tooSmall, middle) : (middle, enough);
        }

        return isCurrent || newton.IsConvexWith(state.Point, enough);
    }

    /// <summary>Inverse iteration, from a random vector, which no symmetry can make orthogonal to the answer.</summary>
    private bool TryFindLeastCurvature()
    {
        Array.Clear(direction);
        new Noise(state.Supervisor.Iterations).Fill(direction.AsSpan(0, problem.N));
        for (int round = 0; round < InverseIterations; round++)
        {
            if (newton.SolveFor(direction, [], state.Step) == KktOutcome.Breakdown)
                return false;

            T size = MaxNorm<T>(state.Step.V.AsSpan(0, problem.N));
            if (!(size > T.Zero) || !T.IsFinite(size))
                return false;
            for (int j = 0; j < direction.Length; j++)
                direction[j] = state.Step.V[j] / size;
        }

        return true;
    }

    private bool TryProbe()
    {
        Iterate<T> point = state.Point, trial = state.Iterates.Trial;
        T here = Height(point), reach = T.One;
        for (int j = 0; j < problem.N; j++)
            reach = Max(reach, 0.1 * T.Abs(direction[j] * point.V[j]));

        // The first try is the way along which f falls, whatever is being minimised.
        T sign = TensorPrimitives.Dot<T>(point.G, direction.AsSpan(0, problem.N)) > T.Zero ? -T.One : T.One;
        T needed = Worthwhile * (state.Subproblem.IsSoft ? T.Abs(here) : Max(T.Abs(here), problem.Scaling.ObjectiveUnit * problem.Scaling.Objective));
        for (int attempt = 0; attempt < 2 * ProbeLengths; attempt++, sign = -T.One)
        {
            TensorPrimitives.Multiply(direction, sign, direction);
            T length = Min(reach, 0.9 * state.Bounds.Room(point, direction)) * Of<T>(Math.Pow(0.25, attempt / 2));
            state.Bounds.Move(point, direction, length, trial);
            if (!problem.TryEvaluateFunctions(trial) || !(here - Height(trial) > needed) || !StaysNearConstraints(trial, length))
                continue;

            point.Y.CopyTo(trial.Y, 0);
            point.Z.AsSpan(0, state.Bounds.Count).CopyTo(trial.Z);
            if (!problem.TryEvaluateGradients(trial))
            {
                problem.TryEvaluateGradients(point);
                return false;
            }

            T fall = here - Height(trial);
            state.Iterates.Accept();
            start.TryRecentre(AtMost(0.1, 0.01 * fall / Math.Max(1, state.Bounds.Count)));
            return true;
        }

        return false;
    }

    /// <summary>The Lagrangian, which is to second order what f would be back on the constraints; or the penalty, if it is soft.</summary>
    private T Height(Iterate<T> at)
    {
        T height = state.Subproblem.ObjectiveWeight * at.F;
        for (int i = 0; i < problem.M; i++)
        {
            T r = at.C[i] - at.V[problem.N + i];
            height += state.Subproblem.IsSoft ? 0.5 * r * r * (Penalty<T>.Width / state.Subproblem.Penalty.Mu) : -state.Point.Y[i] * r;
        }

        return height;
    }

    private bool StaysNearConstraints(Iterate<T> trial, T length)
    {
        for (int i = 0; i < problem.M && !state.Subproblem.IsSoft; i++)
        {
            if (T.Abs(trial.C[i] - trial.V[problem.N + i]) > 0.25 * length)
                return false;
        }

        return true;
    }
}
