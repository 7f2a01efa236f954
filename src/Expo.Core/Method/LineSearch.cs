using Expo.Sparse;
using static Expo.Scalar;

namespace Expo.Method;

/// <summary>Finds how far to go along a step: backwards by halving, round a bend by corrections, or further where the model was timid.</summary>
internal sealed class LineSearch<T>(ScaledProblem<T> problem, Bounds<T> bounds, Subproblem<T> subproblem, NewtonSystem<T> newton, Iterates<T> iterates)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double LeastBoundaryFraction = 0.99;

    // Corrections are tried at the first few lengths, while each one lowers θ.
    private const int BentHalvings = 2;
    private const int MostCorrections = 4;
    private const double CorrectionProgress = 0.99;

    // Over a Newton step a quadratic falls by half of its slope, and a linear θ to nothing. A flatter φ
    // falls by more, and θ near a multiple root or up an exponential only to a quarter or a third.
    private const double TimidPhiShare = 0.56;
    private const double TimidThetaShare = 0.2;
    private const int MostExtensions = 6;
    private const double ExtensionRoom = 0.9;

    // Without the objective nothing holds the variables that the constraints ignore, so a step is at most this many times ‖x‖.
    private const double LongestFeasibilityStep = 10;

    // z stays within this factor of τ/distance. With a soft penalty little else holds v, so z may not fall far.
    private const double MultiplierRange = 1e10;
    private const double LeastSoftMultiplier = 0.1;

    private static readonly T LeastBoundaryMargin = Precision<T>.EpsilonTo(0.75);

    private readonly StepPath<T> path = new(problem, bounds, subproblem, newton, iterates);
    private Merit<T> start;
    private Merit<T> reached;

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
        Acceptance.Reset(theta);
        (Length, Halvings) = (T.Zero, 0);
    }

    /// <summary>Moves to an acceptable point, with its gradients evaluated, after at most <paramref name="mostHalvings"/> halvings.</summary>
    public bool TryAdvance(Step<T> step, Merit<T> merit, ReadOnlySpan<T> rho, int mostHalvings = int.MaxValue)
    {
        Iterate<T> point = iterates.Current;
        (start, Slope, RelativeSize) = (merit, subproblem.Slope(point, step), SizeOf(step, point));
        Acceptance.Begin(merit, Slope);
        path.Begin(step, AtLeast(LeastBoundaryFraction, T.One - Max(subproblem.Tau, LeastBoundaryMargin)));

        // A step that rounding would swallow cannot be judged, but may still correct the multipliers.
        bool isTiny = RelativeSize <= 10 * Precision<T>.Epsilon, spoiltJacobian = false;
        T length = AtMost(1, path.BoundaryFraction * step.PrimalRoom);
        if (subproblem.Mode == Mode.Feasibility)
            length = Min(length, LongestFeasibilityStep * AtLeast(1, MaxNorm<T>(point.V.AsSpan(0, problem.N))) / MaxNorm<T>(step.V.AsSpan(0, problem.N)));
        for (Halvings = 0; Halvings <= mostHalvings; Halvings++, length = 0.5 * length)
        {
            if (Halvings > 0 && (length < Acceptance.ShortestLength || !(length * RelativeSize > Precision<T>.Epsilon)))
                break;
            if (!path.TryPoint(length, iterates.Trial, out reached))
                continue;
            if (!isTiny && !Acceptance.Accepts(reached, length) && (spoiltJacobian || !TryBend(rho, length)))
                continue;

            Length = length;
            if (length == T.One && !isTiny)
                Extend(step);
            if (problem.TryEvaluateGradients(iterates.Trial))
            {
                Acceptance.Record(length);
                MoveBoundMultipliers(step);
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

    /// <summary>Bends the path until the point at this length is acceptable. A bend that only helps is kept for shorter lengths.</summary>
    private bool TryBend(ReadOnlySpan<T> rho, T length)
    {
        if (problem.M == 0 || Halvings > BentHalvings || !T.IsFinite(reached.Phi) || (!subproblem.IsSoft && reached.Theta < start.Theta))
            return false;

        for (int attempt = 0; attempt < MostCorrections; attempt++)
        {
            Merit<T> before = reached;
            if (!path.TryBend(rho, length))
                return false;

            bool evaluated = path.TryPoint(length, iterates.Trial, out reached);
            if (evaluated && Acceptance.Accepts(reached, length))
                return true;
            if (!evaluated || !(subproblem.IsSoft ? reached.Phi < before.Phi : reached.Theta < CorrectionProgress * before.Theta))
            {
                path.Straighten();
                return false;
            }
        }

        return false;
    }

    /// <summary>Far up an exponential, or near a singular solution, Newton's step is a fraction of the way: try longer ones.</summary>
    private void Extend(Step<T> step)
    {
        bool forPhi = Slope < T.Zero && reached.Phi - start.Phi <= TimidPhiShare * Slope && -Slope > LeastBoundaryMargin * start.Magnitude;
        bool forTheta = reached.Theta > TimidThetaShare * start.Theta && reached.Theta < 0.5 * start.Theta;
        if (!forPhi && !forTheta)
            return;

        for (int attempt = 0; attempt < MostExtensions; attempt++)
        {
            T length = attempt < 2 ? 1 + Length : 2 * Length;
            if (length > ExtensionRoom * step.PrimalRoom || !path.TryPoint(length, iterates.Spare, out Merit<T> merit))
                return;

            bool better = forTheta
                ? merit.Theta < 0.5 * reached.Theta && (merit.Phi <= reached.Phi || Slope >= T.Zero)
                : GainsOnItsOwn(merit) && merit.Theta <= Max(reached.Theta, Precision<T>.SqrtEpsilon);
            if (!better)
                return;

            iterates.PreferSpare();
            (reached, Length) = (merit, length);
        }
    }

    /// <summary>Whether φ is lower, and not mainly through the barrier, which would only push v away from its bounds.</summary>
    private bool GainsOnItsOwn(Merit<T> merit) =>
        merit.Phi < reached.Phi && reached.Objective + reached.Penalty - (merit.Objective + merit.Penalty) > 0.5 * (reached.Phi - merit.Phi);

    private void MoveBoundMultipliers(Step<T> step)
    {
        Iterate<T> point = iterates.Current, trial = iterates.Trial;
        T length = AtMost(1, path.BoundaryFraction * step.DualRoom), tau = subproblem.Tau;
        for (int k = 0; k < bounds.Count; k++)
        {
            T central = tau / trial.Distance[k];
            trial.Z[k] = Clamp(point.Z[k] + (length * step.Z[k]), (subproblem.IsSoft ? LeastSoftMultiplier : 1 / MultiplierRange) * central, MultiplierRange * central);
        }

        if (!subproblem.IsSoft)
            bounds.AlignMultipliers(trial);
    }
}
