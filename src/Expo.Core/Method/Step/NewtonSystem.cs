using Expo.Linear;
using Expo.Method.Parameters;
using Expo.Method.Point;
using Expo.Sparse;
using static Expo.Scalar;

namespace Expo.Method.Step;

/// <summary>
/// The Newton equations of the subproblem at the current point, with z and the slacks eliminated, for any gradient (qx, qs) and any ρ:
/// <code>
/// [ H + Σx + δM    Jᵀ        ] [  Δx ]     [ qx         ]
/// [ J             −D − Σs⁻¹  ] [ −Δy ] = − [ ρ + qs/Σs  ]
/// </code>
/// </summary>
internal sealed class NewtonSystem<T>(CurrentPoint<T> point, DerivativeSource<T> derivatives, IKktSolver<T> solver)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Stands in for Σs of a constraint without bounds.
    private static readonly T LeastStiffness = Precision<T>.Epsilon * Precision<T>.Epsilon;

    private readonly int n = point.Bounds.N, m = point.Bounds.M;
    private readonly T[] sigma = new T[point.V.Length], vector = new T[point.V.Length];
    private readonly T[] compliance = new T[point.Y.Length], jacobianStep = new T[point.Y.Length];

    /// <summary>The floors put under D, one after the other, when the constraints' rows are numerically dependent.</summary>
    public static T[] ComplianceFloors { get; } = [T.Zero, Precision<T>.EpsilonTo(0.7), Precision<T>.SqrtEpsilon];

    /// <summary>D, as last factorised.</summary>
    public ReadOnlySpan<T> Compliance => compliance;

    /// <summary>Σ, as last set.</summary>
    public ReadOnlySpan<T> Barrier => sigma;

    /// <summary>Whether the last factorisation succeeded without a shift.</summary>
    public bool HoldsExactFactors { get; private set; }

    public void Reset()
    {
        HoldsExactFactors = false;
        solver.Reset();
    }

    public bool TryIncreaseStability() => solver.TryIncreaseStability();

    /// <summary>Sets Σ = z/distance; or, to ignore the bounds, Σx = 0 and Σs = 1.</summary>
    public void SetBarrier(bool weighsBounds = true)
    {
        Array.Clear(sigma);
        ReadOnlySpan<Bound<T>> list = weighsBounds ? point.Bounds.List : [];
        ReadOnlySpan<T> z = point.Z, distance = point.Distance;
        for (int k = 0; k < list.Length; k++)
            sigma[list[k].Index] += z[k] / distance[k];
        if (!weighsBounds)
            sigma.AsSpan(n).Fill(T.One);
    }

    /// <summary>Factorises with D from a penalty, or zero without one, but at least a floor. Empty weights are M = I.</summary>
    public KktOutcome Factorize(Penalty<T>? penalty, T complianceFloor, T delta, ReadOnlySpan<T> weights = default)
    {
        Span<T> diagonal = solver.Diagonal;
        ReadOnlySpan<bool> isFixed = point.Bounds.IsFixed;
        for (int j = 0; j < n; j++)
            diagonal[j] = isFixed[j] ? T.One : sigma[j] + (weights.IsEmpty ? delta : delta * weights[j]);

        (Penalty<T> given, bool isGiven) = (penalty.GetValueOrDefault(), penalty.HasValue);
        ReadOnlySpan<T> y = point.Y;
        for (int i = 0; i < m; i++)
        {
            compliance[i] = Max(isGiven ? given.Compliance(i, y[i]) : T.Zero, complianceFloor);
            diagonal[n + i] = -compliance[i] - (isFixed[n + i] ? T.Zero : T.One / SlackStiffness(i));
        }

        KktOutcome outcome = solver.Factorize();
        HoldsExactFactors = outcome == KktOutcome.Success && delta == T.Zero;
        return outcome;
    }

    /// <summary>Computes Δv and Δy with the last factorisation. An empty ρ is zero.</summary>
    public KktOutcome Solve(ReadOnlySpan<T> gradient, ReadOnlySpan<T> rho, Move<T> move)
    {
        ReadOnlySpan<bool> isFixed = point.Bounds.IsFixed;
        Span<T> dv = move.V;
        for (int j = 0; j < n; j++)
            vector[j] = isFixed[j] ? T.Zero : -gradient[j];
        for (int i = 0; i < m; i++)
            vector[n + i] = -(rho.IsEmpty ? T.Zero : rho[i]) - (isFixed[n + i] ? T.Zero : gradient[n + i] / SlackStiffness(i));

        KktOutcome outcome = solver.Solve(vector);
        for (int j = 0; j < n; j++)
            dv[j] = isFixed[j] ? T.Zero : vector[j];

        // Each form of Δs loses digits in the other's range.
        bool hasProduct = false;
        for (int i = 0; i < m; i++)
        {
            T dy = move.Y[i] = -vector[n + i];
            if (isFixed[n + i] || SlackStiffness(i) >= T.One)
            {
                dv[n + i] = isFixed[n + i] ? T.Zero : -(gradient[n + i] + dy) / SlackStiffness(i);
                continue;
            }

            if (!hasProduct)
                derivatives.MultiplyJacobian(move.X, jacobianStep);
            hasProduct = true;
            dv[n + i] = jacobianStep[i] + (rho.IsEmpty ? T.Zero : rho[i]) + (compliance[i] * dy);
        }

        return outcome;
    }

    private T SlackStiffness(int i) => Max(sigma[n + i], LeastStiffness);
}
