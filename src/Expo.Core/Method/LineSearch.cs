using Expo.Linear;
using Expo.Sparse;
using static Expo.Scalar;

namespace Expo.Method;

/// <summary>Finds how far to go along a step: backwards by halving, round a bend by corrections, or further where the model was timid.</summary>
internal sealed class LineSearch<T>(ScaledProblem<T> problem, Bounds<T> bounds, Subproblem<T> subproblem, NewtonSystem<T> newton, Iterates<T> iterates)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double LeastBoundaryFraction = 0.99;
    private const int MostCorrections = 4;
    private const double CorrectionProgress = 0.99;

    // A quadratic falls by half of its slope over a Newton step; a flatter function falls by more.
    private const double TimidShare = 0.56;
    private const int MostExtensions = 6;
    private const double ExtendTheta = 0.2;

    // z stays within this factor of τ/distance.
    private const double MultiplierRange = 1e10;

    private static readonly T LeastBoundaryMargin = Precision<T>.EpsilonTo(0.75);

    private readonly Step<T> correction = new(problem.N, problem.M);
    private readonly T[] trialRho = new T[problem.M];
    private readonly T[] correctedRho = new T[problem.M];
    private Merit<T> start;
    private Merit<T> reached;
    private T boundaryFraction;

    public Acceptance<T> Acceptance { get; } = new();

    /// <summary>The length of the last step taken.</summary>
    public T Length { get; private set; }

    /// <summary>How often the last step was halved.</summary>
    public int Halvings { get; private set; }

    /// <summary>The derivative of φ along the last step tried.</summary>
    public T Slope { get; private set; }

    /// <summary>The largest change that the last step tried would make in an entry of v, relative to that entry.</summary>
    public T RelativeSize { get; private set; }

    public void Reset(T theta)
    {
        correction.SetBoundCount(bounds.Count);
        Acceptance.Reset(theta);
        (Length, Halvings) = (T.Zero, 0);
    }

    /// <summary>Moves to an acceptable point, with its gradients evaluated, after at most <paramref name="mostHalvings"/> halvings.</summary>
    public bool TryAdvance(Step<T> step, Merit<T> merit, ReadOnlySpan<T> rho, int mostHalvings = int.MaxValue)
    {
        Iterate<T> point = iterates.Current;
        (start, Slope, RelativeSize) = (merit, subproblem.Slope(point, step), SizeOf(step, point));
        Acceptance.Begin(merit, Slope);
        boundaryFraction = AtLeast(LeastBoundaryFraction, T.One - Max(subproblem.Tau, LeastBoundaryMargin));

        // A step that rounding would swallow cannot be judged, but may still correct the multipliers.
        bool isTiny = RelativeSize <= 10 * Precision<T>.Epsilon, spoiltJacobian = false;
        T length = Reach(step);
        for (Halvings = 0; Halvings <= mostHalvings; Halvings++, length = 0.5 * length)
        {
            if (Halvings > 0 && (length < Acceptance.ShortestLength || !(length * RelativeSize > Precision<T>.Epsilon)))
                break;
            if (!TryPoint(step, length, iterates.Trial, out reached))
                continue;

            Step<T> taken = step;
            Length = length;
            if (isTiny || Acceptance.Accepts(reached, length))
            {
                if (Halvings == 0 && length == T.One && !isTiny)
                    Extend(step);
            }
            else if (Halvings == 0 && !spoiltJacobian && TryCorrect(step, rho, length))
            {
                taken = correction;
            }
            else
            {
                continue;
            }

            if (problem.TryEvaluateGradients(iterates.Trial))
            {
                Acceptance.Record(length);
                MoveBoundMultipliers(taken);
                iterates.Accept();
                return true;
            }

            spoiltJacobian = true;
        }

        if (spoiltJacobian)
            problem.TryEvaluateGradients(point);
        return false;
    }

    /// <summary>Goes back half of the last step, for when the Hessian cannot be evaluated at its end.</summary>
    public bool TryRetreat(Step<T> scratch)
    {
        Iterate<T> point = iterates.Current, previous = iterates.Trial;
        for (int j = 0; j < scratch.V.Length; j++)
            scratch.V[j] = point.V[j] - previous.V[j];

        for (T share = Of<T>(0.5); share * SizeOf(scratch, previous) > Precision<T>.Epsilon && share > Precision<T>.Epsilon; share = 0.5 * share)
        {
            bounds.Move(previous, scratch.V, share, point);
            for (int i = 0; i < point.Y.Length; i++)
                point.Y[i] = 0.5 * (point.Y[i] + previous.Y[i]);
            for (int k = 0; k < bounds.Count; k++)
                point.Z[k] = 0.5 * (point.Z[k] + previous.Z[k]);
            Length = 0.5 * Length;
            if (problem.TryEvaluate(point))
                return true;
        }

        return false;
    }

    private static T SizeOf(Step<T> step, Iterate<T> point)
    {
        T size = T.Zero;
        for (int j = 0; j < step.V.Length; j++)
            size = Max(size, T.Abs(step.V[j]) / Max(T.Abs(point.V[j]), Precision<T>.SqrtEpsilon));
        return size;
    }

    private T Reach(Step<T> step) => AtMost(1, boundaryFraction * step.PrimalRoom);

    private bool TryPoint(Step<T> step, T length, Iterate<T> trial, out Merit<T> merit)
    {
        Iterate<T> point = iterates.Current;
        bounds.Move(point, step.V, length, trial);
        T dualLength = AtMost(1, length);
        for (int i = 0; i < trial.Y.Length; i++)
            trial.Y[i] = point.Y[i] + (dualLength * step.Y[i]);

        bool evaluated = IndexOfNotFinite<T>(trial.V) < 0 && problem.TryEvaluateFunctions(trial);
        merit = evaluated ? subproblem.Evaluate(trial, trialRho) : default;
        return evaluated;
    }

    /// <summary>Second-order corrections: solves again, with the error that the constraints' curvature caused added to ρ.</summary>
    private bool TryCorrect(Step<T> step, ReadOnlySpan<T> rho, T length)
    {
        if (problem.M == 0 || reached.Theta < start.Theta || !T.IsFinite(reached.Phi))
            return false;

        rho.CopyTo(correctedRho);
        T reach = length;
        for (int attempt = 0; attempt < MostCorrections; attempt++)
        {
            Merit<T> before = reached;
            if (subproblem.IsSoft)
                MeasureCurvature(step, reach);
            for (int i = 0; i < correctedRho.Length; i++)
                correctedRho[i] = (reach * correctedRho[i]) + trialRho[i];
            if (newton.Solve(iterates.Current, correctedRho, correction) != KktOutcome.Success)
                return false;

            (step, reach) = (correction, Reach(correction));
            if (!TryPoint(correction, reach, iterates.Trial, out reached))
                return false;
            if (Acceptance.Accepts(reached, length))
            {
                Length = reach;
                return true;
            }

            if (!(subproblem.IsSoft ? reached.Phi < before.Phi : reached.Theta < CorrectionProgress * before.Theta))
                return false;
        }

        return false;
    }

    /// <summary>With a soft penalty ρ is zero by choice of y, so measure it at the y that the step predicted.</summary>
    private void MeasureCurvature(Step<T> step, T length)
    {
        for (int i = 0; i < trialRho.Length; i++)
            iterates.Trial.Y[i] = iterates.Current.Y[i] + (length * step.Y[i]);
        subproblem.Penalty.Evaluate(iterates.Trial, trialRho);
    }

    /// <summary>Far up an exponential, or near a singular solution, Newton's step is a fraction of the way: try longer ones.</summary>
    private void Extend(Step<T> step)
    {
        bool forPhi = Slope < T.Zero && reached.Phi - start.Phi <= TimidShare * Slope && -Slope > LeastBoundaryMargin * start.Magnitude;
        bool forTheta = reached.Theta > ExtendTheta * start.Theta && reached.Theta < 0.5 * start.Theta;
        if (!forPhi && !forTheta)
            return;

        for (int attempt = 0; attempt < MostExtensions; attempt++)
        {
            T length = attempt < 2 ? 1 + Length : 2 * Length;
            if (length > 0.9 * step.PrimalRoom || !TryPoint(step, length, iterates.Spare, out Merit<T> merit))
                return;

            bool better = forTheta
                ? merit.Theta < 0.5 * reached.Theta && (merit.Phi <= reached.Phi || Slope >= T.Zero)
                : merit.Phi < reached.Phi && merit.Theta <= Max(reached.Theta, Precision<T>.SqrtEpsilon);
            if (!better)
                return;

            iterates.PreferSpare();
            (reached, Length) = (merit, length);
        }
    }

    private void MoveBoundMultipliers(Step<T> step)
    {
        Iterate<T> point = iterates.Current, trial = iterates.Trial;
        T length = AtMost(1, boundaryFraction * step.DualRoom), tau = subproblem.Tau;
        for (int k = 0; k < bounds.Count; k++)
        {
            T central = tau / trial.Distance[k];
            trial.Z[k] = Clamp(point.Z[k] + (length * step.Z[k]), (1 / MultiplierRange) * central, MultiplierRange * central);
        }
    }
}
