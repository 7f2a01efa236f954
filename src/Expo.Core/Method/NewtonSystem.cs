using Expo.Linear;
using Expo.Sparse;
using static Expo.Scalar;

namespace Expo.Method;

/// <summary>
/// The Newton equations of the subproblem, with z and the slacks eliminated:
/// <code>
/// [ H + Σx + δM    Jᵀ               ] [  Δx ]     [ g − Jᵀy + bx           ]
/// [ J             −D − Σs⁻¹         ] [ −Δy ] = − [ ρ + (y + bs)/Σs        ]
/// </code>
/// </summary>
internal sealed class NewtonSystem<T>(ScaledProblem<T> problem, Bounds<T> bounds, Subproblem<T> subproblem, Residuals<T> residuals, IKktSolver<T> solver)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The floors put under D, one after the other, when the constraints' rows are numerically dependent.
    private static readonly T[] ComplianceFloors = [T.Zero, Precision<T>.EpsilonTo(0.7), Precision<T>.SqrtEpsilon];

    // Stands in for Σs of a constraint without bounds.
    private static readonly T LeastStiffness = Precision<T>.Epsilon * Precision<T>.Epsilon;


    // The shares of the residual that is left, of Δy over y, and of JᵀΔy over Δy, that mark an inconsistent step.
    private const double InconsistentShare = 0.01;
    private const double MultiplierJump = 1e4;
    private const double ForcelessShare = 1e-2;

    private readonly int n = problem.N;
    private readonly int m = problem.M;
    private readonly T[] sigma = new T[problem.N + problem.M];
    private readonly T[] gradient = new T[problem.N + problem.M];
    private readonly T[] vector = new T[problem.N + problem.M];
    private readonly T[] compliance = new T[problem.M];
    private readonly T[] jacobianStep = new T[problem.M];
    private T[] targets = [];

    public Regularization<T> Regularization { get; } = new();

    public ShiftWeights<T> ShiftWeights { get; } = new(problem);

    /// <summary>What the next step aims at for each z·distance.</summary>
    public Span<T> Targets => targets.AsSpan(0, bounds.Count);

    /// <summary>Whether the last failure was one of the solves, and not of the factorisations.</summary>
    public bool FailedInSolve { get; private set; }

    /// <summary>Whether the last factorisation was that of a step, and had no shift.</summary>
    public bool HoldsExactFactors { get; private set; }

    public void Reset()
    {
        HoldsExactFactors = false;
        if (targets.Length < bounds.Count)
            targets = new T[bounds.Count];
        Regularization.Reset();
    }

    /// <summary>Factorises with the least shift that gives the right inertia and a usable step, and computes that step.</summary>
    public bool TryComputeStep(Iterate<T> point, ReadOnlySpan<T> rho, Step<T> step)
    {
        SetBarrierTerms(point);
        Regularization.Begin();
        ShiftWeights.Expire(Regularization.ShiftedSteps);
        int floor = 0;
        while (true)
        {
            KktOutcome outcome = Factorize(point, ComplianceFloors[floor]);
            FailedInSolve = outcome == KktOutcome.Success;
            if (outcome == KktOutcome.Success)
                outcome = Solve(point, rho, step);
            if (outcome == KktOutcome.Success)
            {
                Regularization.Accept();
                HoldsExactFactors = Regularization.Delta == T.Zero;
                return true;
            }

            if (outcome == KktOutcome.Inaccurate && solver.TryIncreaseStability())
                continue;
            if (outcome != KktOutcome.NegativeCurvature && m > 0 && floor + 1 < ComplianceFloors.Length && (floor == 0 || Regularization.Delta > T.Zero))
                floor++;
            else if (!Regularization.TryRaise())
                return false;
        }
    }

    /// <summary>Whether the Hessian, shifted by δ, is positive definite along the constraints.</summary>
    public bool IsConvexWith(Iterate<T> point, T delta)
    {
        SetBarrierTerms(point);
        ShiftWeights.MakeUniform();
        Regularization.BeginWith(delta);
        return Factorize(point, ComplianceFloors[1]) == KktOutcome.Success;
    }

    /// <summary>Computes the step to <see cref="Targets"/> and ρ = 0 with the last factorisation.</summary>
    public KktOutcome Solve(Iterate<T> point, ReadOnlySpan<T> rho, Step<T> step)
    {
        T tau = subproblem.Tau;
        SetLagrangianGradient(point, subproblem.ObjectiveWeight);
        ReadOnlySpan<Bound<T>> list = bounds.List;
        for (int k = 0; k < list.Length; k++)
            gradient[list[k].Index] += list[k].Sign * ((tau * Subproblem<T>.Damping(list[k])) - (targets[k] / point.Distance[k]));

        KktOutcome outcome = SolveFor(gradient, rho, step);
        T primal = T.Zero, dual = T.Zero;
        for (int k = 0; k < list.Length; k++)
        {
            T z = point.Z[k], inverse = T.One / point.Distance[k], approach = -list[k].Sign * step.V[list[k].Index] * inverse;
            T change = step.Z[k] = (targets[k] * inverse) + (z * approach) - z;
            (primal, dual) = (Max(approach, primal), Max(-change / z, dual));
        }

        (step.PrimalRoom, step.DualRoom) = (T.One / primal, T.One / dual);
        return outcome;
    }

    /// <summary>Computes Δv and Δy for any gradient in v and any ρ; an empty ρ is zero.</summary>
    public KktOutcome SolveFor(ReadOnlySpan<T> gradientInV, ReadOnlySpan<T> rho, Step<T> step)
    {
        bool[] isFixed = bounds.IsFixed;
        for (int j = 0; j < n; j++)
            vector[j] = isFixed[j] ? T.Zero : -gradientInV[j];
        for (int i = 0; i < m; i++)
            vector[n + i] = -(rho.IsEmpty ? T.Zero : rho[i]) - (isFixed[n + i] ? T.Zero : gradientInV[n + i] / SlackStiffness(i));

        KktOutcome outcome = solver.Solve(vector);
        for (int j = 0; j < n; j++)
            step.V[j] = isFixed[j] ? T.Zero : vector[j];

        // Each form of Δs loses digits in the other's range.
        bool hasProduct = false;
        for (int i = 0; i < m; i++)
        {
            T dy = step.Y[i] = -vector[n + i];
            if (isFixed[n + i])
            {
                step.V[n + i] = T.Zero;
            }
            else if (SlackStiffness(i) >= T.One)
            {
                step.V[n + i] = -(gradientInV[n + i] + dy) / SlackStiffness(i);
            }
            else
            {
                if (!hasProduct)
                    problem.Derivatives.MultiplyJacobian(step.V.AsSpan(0, n), jacobianStep);
                hasProduct = true;
                step.V[n + i] = jacobianStep[i] + (rho.IsEmpty ? T.Zero : rho[i]) + (compliance[i] * dy);
            }
        }

        return outcome;
    }

    /// <summary>
    /// Whether the linearised constraints contradict each other: the step leaves a share of the residual
    /// to the penalty, as DΔy, by a Δy that is huge but exerts no force.
    /// </summary>
    public bool IsInconsistent(Step<T> step)
    {
        T left = T.Zero, size = MaxNorm<T>(step.Y);
        for (int i = 0; i < m; i++)
            left = Max(left, T.Abs(compliance[i] * step.Y[i]));
        if (left <= InconsistentShare * residuals.Primal || size <= MultiplierJump * AtLeast(1, residuals.LargestMultiplier))
            return false;

        problem.Derivatives.MultiplyJacobianTransposed(step.Y, vector.AsSpan(0, n));
        return MaxNorm<T>(vector.AsSpan(0, n)) <= ForcelessShare * size;
    }

    /// <summary>Computes the step with I in place of the Hessian and no ρ, whose Δy minimises the Lagrangian's gradient.</summary>
    public bool TryProjectGradient(Iterate<T> point, bool weighsBounds, Step<T> step)
    {
        SetLagrangianGradient(point, T.One);
        ReadOnlySpan<Bound<T>> list = bounds.List;
        for (int k = 0; k < list.Length; k++)
            gradient[list[k].Index] -= list[k].Sign * point.Z[k];
        if (MaxNorm<T>(gradient) == T.Zero)
            return false;

        SetBarrierTerms(point);
        for (int j = 0; j < sigma.Length && !weighsBounds; j++)
            sigma[j] = j < n ? T.Zero : T.One;

        problem.Derivatives.ClearHessian();
        (T mu, T delta) = (subproblem.Penalty.Mu, Regularization.Delta);
        subproblem.Penalty.Mu = weighsBounds ? Precision<T>.Epsilon * mu : T.Zero;
        ShiftWeights.MakeUniform();
        Regularization.BeginWith(T.One);
        bool solved = Factorize(point, weighsBounds ? T.Zero : ComplianceFloors[^1]) == KktOutcome.Success && SolveFor(gradient, [], step) != KktOutcome.Breakdown;
        Regularization.BeginWith(delta);
        subproblem.Penalty.Mu = mu;
        return solved;
    }

    /// <summary>Sets the gradient in v of weight·f − yᵀ(c − s).</summary>
    private void SetLagrangianGradient(Iterate<T> point, T weight)
    {
        T[] force = residuals.ConstraintForce;
        for (int j = 0; j < force.Length; j++)
            gradient[j] = (weight * point.G[j]) - force[j];
        point.Y.CopyTo(gradient.AsSpan(n));
    }

    private T SlackStiffness(int i) => Max(sigma[n + i], LeastStiffness);

    private void SetBarrierTerms(Iterate<T> point)
    {
        Array.Clear(sigma);
        ReadOnlySpan<Bound<T>> list = bounds.List;
        for (int k = 0; k < list.Length; k++)
            sigma[list[k].Index] += point.Z[k] / point.Distance[k];
    }

    private KktOutcome Factorize(Iterate<T> point, T complianceFloor)
    {
        Span<T> diagonal = solver.Diagonal;
        bool[] isFixed = bounds.IsFixed;
        T delta = Regularization.Delta;
        ReadOnlySpan<T> weights = delta > T.Zero ? ShiftWeights.Current() : [];
        for (int j = 0; j < n; j++)
            diagonal[j] = isFixed[j] ? T.One : sigma[j] + (weights.IsEmpty ? delta : delta * weights[j]);
        for (int i = 0; i < m; i++)
        {
            compliance[i] = subproblem.Penalty.Compliance(i, point.Y[i]);
            if (!subproblem.IsSoft)
                compliance[i] = Max(compliance[i], complianceFloor);
            diagonal[n + i] = -compliance[i] - (isFixed[n + i] ? T.Zero : T.One / SlackStiffness(i));
        }

        HoldsExactFactors = false;
        return solver.Factorize();
    }
}
