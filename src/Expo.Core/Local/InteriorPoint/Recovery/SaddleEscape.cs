namespace Expo.Local.InteriorPoint.Recovery;

/// <summary>Looks for a way down from a first-order point whose Hessian is not positive definite along the constraints.</summary>
internal sealed class SaddleEscape<T>(MovablePoint<T> point, ScaledProblem<T> problem, NewtonSystem<T> newton,
    Schedule<T> schedule, ModeChange<T> modeChange, Settings<T> settings) : IRecovery<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MostEscapes = 20;
    private const int InverseIterations = 10;
    private const int ProbeLengths = 6;
    private const double ShiftStep = 16;
    private const double LeastShiftShare = 1e-6;

    // Above this mean of z·distance, the barrier's curvature may hide the problem's own.
    private static readonly T StrongBarrier = Precision<T>.EpsilonTo(0.3);

    // A fall smaller than this share of the function's size is not worth a new run.
    private static readonly T Worthwhile = Precision<T>.EpsilonTo(0.4);

    // Curvature below this may give way to higher derivatives.
    private static readonly T Flat = Precision<T>.EpsilonTo(0.75);

    private int escapes;
    private T lastEscape, curvature;

    public string Action => "this is a saddle point, so following its negative curvature";

    private Move<T> Heading => newton.Spare;

    private bool IsSoft => schedule.Subproblem.IsSoft;

    public void BeginRun() => (escapes, lastEscape) = (0, T.PositiveInfinity);

    /// <summary>A last step with neither a shift nor a strong barrier has shown that the point is no saddle; otherwise it looks.</summary>
    public Change Try(StopReason stop, in RunState<T> state, in StepRecord<T> steps)
    {
        bool isUnproven = steps.Taken == 0 || steps.Shift > T.Zero || point.Residuals.Products.Mean > StrongBarrier;
        bool mayBeSaddle = stop == StopReason.Infeasible || (stop == StopReason.Converged && isUnproven && state.Accuracy.IsFeasible && !IsSoft);
        T height = stop == StopReason.Infeasible ? point.Residuals.Violation : point.F;
        bool hasReturned = T.Abs(height - lastEscape) <= 1e-6 * T.Abs(height);
        bool isConvex = problem.User.Is(stop == StopReason.Infeasible ? ProblemTraits.ConvexConstraints : ProblemTraits.Convex);
        if (!mayBeSaddle || isConvex || hasReturned || escapes >= MostEscapes || !problem.Derivatives.HasCurvature || !settings.Uses(Heuristic.SaddleEscape))
            return Change.None;

        ReleaseInactiveBounds();
        if (!problem.TryEvaluateHessian(point.X, point.G, point.Y, point.ObjectiveWeight)
            || !TryShiftJustEnough(steps.Shift) || !TryFindLeastCurvature(new(steps.Taken)) || Descend() is not { } fall)
            return Change.None;

        (escapes, lastEscape) = (escapes + 1, height);
        T tau = AtMost(0.1, 0.01 * fall / Math.Max(1, point.Bounds.Count));
        point.Recentre(tau);
        if (stop == StopReason.Infeasible)
            modeChange.Soften(Mode.Feasibility);
        else
            schedule.Stiffen(tau);
        return Change.NewPhase;
    }

    /// <summary>Cuts each z to the force that its bound really bears, so that the barrier adds no curvature elsewhere.</summary>
    private void ReleaseInactiveBounds()
    {
        // Without a gradient the point passed with y = 0, so that is the Lagrangian to look at.
        if (!IsSoft && point.HasZeroGradient)
        {
            point.Edit().Y.Clear();
            point.Accept();
        }

        point.LagrangianGradient(Heading.V);
        Span<T> z = point.Edit().Z;
        ReadOnlySpan<Bound<T>> bounds = point.Bounds.List;
        for (int k = 0; k < bounds.Length; k++)
            z[k] = Clamp(bounds[k].Sign * Heading.V[bounds[k].Index], Precision<T>.Epsilon * z[k], z[k]);
        point.Accept();
        newton.SetBarrier();
    }

    /// <summary>Whether the Hessian, shifted by δ, is positive definite along the constraints.</summary>
    private bool IsConvexWith(T delta) =>
        newton.Factorize(schedule.Subproblem.Penalty, IsSoft ? T.Zero : NewtonSystem<T>.RegularisationFloors[1], delta) == KktOutcome.Success;

    /// <summary>Factorises with a shift little above the lowest eigenvalue's size. False if the curvature is clearly positive.</summary>
    private bool TryShiftJustEnough(T lastShift)
    {
        T enough = Max(lastShift, Precision<T>.SqrtEpsilon), tooSmall = T.Zero;
        if (IsConvexWith(-Flat))
            return false;

        while (!IsConvexWith(enough))
        {
            (tooSmall, enough) = (enough, ShiftStep * enough);
            if (!T.IsFinite(enough * enough))
                return false;
        }

        // A singular minimiser needs next to no shift, which spares the bisection.
        bool isCurrent = true;
        if (tooSmall == T.Zero)
        {
            tooSmall = LeastShiftShare * enough;
            isCurrent = IsConvexWith(tooSmall);
            if (isCurrent)
                enough = tooSmall;
        }

        while (enough > 1.5 * tooSmall)
        {
            T middle = T.Sqrt(tooSmall) * T.Sqrt(enough);
            isCurrent = IsConvexWith(middle);
            (tooSmall, enough) = isCurrent ? (tooSmall, middle) : (middle, enough);
        }

        curvature = enough;
        return isCurrent || IsConvexWith(enough);
    }

    /// <summary>Inverse iteration, from a random vector, which no symmetry can make orthogonal to the answer.</summary>
    private bool TryFindLeastCurvature(Noise noise)
    {
        Array.Clear(Heading.V);
        noise.Fill(Heading.X);
        for (int round = 0; round < InverseIterations; round++)
        {
            if (newton.Solve([], Heading) == KktOutcome.Breakdown)
                return false;

            T size = MaxNorm<T>(Heading.X);
            if (!(size > T.Zero) || !T.IsFinite(size))
                return false;
            TensorPrimitives.Divide<T>(Heading.V, size, Heading.V);
        }

        return true;
    }

    /// <summary>Moves the point downhill along the direction, if it can, and returns the fall.</summary>
    private T? Descend()
    {
        (TrialPoint<T> trial, T[] heading, T here, T reach) = (point.Edit(), Heading.V, Height(point), T.One);
        for (int j = 0; j < problem.N; j++)
            reach = Max(reach, 0.1 * T.Abs(heading[j] * point.V[j]));

        // Strong curvature spends the whole objective over a shorter way.
        reach = Min(reach, 4 * T.Sqrt(AtLeast(1, T.Abs(here)) / curvature));

        // The first try is the way along which f falls, whatever is being minimised.
        T sign = TensorPrimitives.Dot<T>(point.G, Heading.X) > T.Zero ? -T.One : T.One;
        T needed = Worthwhile * (IsSoft ? T.Abs(here) : Max(T.Abs(here), problem.Scaling.ObjectiveUnit * problem.Scaling.Objective));
        for (int attempt = 0; attempt < 2 * ProbeLengths; attempt++, sign = -T.One)
        {
            TensorPrimitives.Multiply<T>(heading, sign, heading);
            T length = Min(reach, 0.9 * point.Room(heading)) * Of<T>(Math.Pow(0.25, attempt / 2));
            trial.Move(point, heading, length);
            if (trial.TryEvaluateFunctions(problem) && here - Height(trial) is var fall && fall > needed && StaysNearConstraints(trial, length))
                return point.TryMove() ? fall : null;
        }

        return null;
    }

    /// <summary>The Lagrangian, which is to second order what f would be back on the constraints; or the penalty, if it is soft.</summary>
    private T Height(Iterate<T> at)
    {
        T height = at.ObjectiveWeight * at.F;
        for (int i = 0; i < problem.M; i++)
            height += IsSoft ? 0.5 * at.Residual(i) * at.Residual(i) * (Penalty<T>.Width / schedule.Subproblem.Penalty.Mu) : -point.Y[i] * at.Residual(i);
        return height;
    }

    private bool StaysNearConstraints(Iterate<T> trial, T length)
    {
        for (int i = 0; i < problem.M && !IsSoft; i++)
        {
            if (T.Abs(trial.Residual(i)) > 0.25 * length)
                return false;
        }

        return true;
    }
}
