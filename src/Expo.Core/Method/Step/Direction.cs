using Expo.Linear;
using Expo.Method.Parameters;
using Expo.Method.Point;
using static Expo.Scalar;

namespace Expo.Method.Step;

/// <summary>The primal-dual direction towards ρ = 0 and a target for each z·distance, and how far the bounds let it go.</summary>
internal sealed class Direction<T>(CurrentPoint<T> point, NewtonSystem<T> newton)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T[] gradient = new T[point.V.Length];
    private readonly Move<T> move = new(point.Bounds.N, point.Bounds.M);
    private T[] z = [];

    public ReadOnlySpan<T> V => move.V;

    public ReadOnlySpan<T> X => move.X;

    public ReadOnlySpan<T> Y => move.Y;

    public ReadOnlySpan<T> Z => z;

    /// <summary>The length at which v meets a bound; infinite if it never does.</summary>
    public T PrimalRoom { get; private set; }

    /// <summary>The length at which a bound's multiplier reaches zero; infinite if none does.</summary>
    public T DualRoom { get; private set; }

    /// <summary>Solves for the direction with the last factorisation.</summary>
    public KktOutcome Solve(T tau, ReadOnlySpan<T> targets, ReadOnlySpan<T> rho)
    {
        ReadOnlySpan<Bound<T>> list = point.Bounds.List;
        ReadOnlySpan<T> multipliers = point.Z, distance = point.Distance, dv = move.V;
        point.LagrangianGradient(gradient);
        for (int k = 0; k < list.Length; k++)
            gradient[list[k].Index] += list[k].Sign * ((tau * Subproblem<T>.Damping(list[k])) - (targets[k] / distance[k]));

        KktOutcome outcome = newton.Solve(gradient, rho, move);
        if (z.Length != list.Length)
            z = new T[list.Length];
        T primal = T.Zero, dual = T.Zero;
        for (int k = 0; k < list.Length; k++)
        {
            T inverse = T.One / distance[k], approach = -list[k].Sign * dv[list[k].Index] * inverse;
            T change = z[k] = (targets[k] * inverse) + (multipliers[k] * approach) - multipliers[k];
            (primal, dual) = (Max(approach, primal), Max(-change / multipliers[k], dual));
        }

        (PrimalRoom, DualRoom) = (T.One / primal, T.One / dual);
        return outcome;
    }

    /// <summary>z·distance of bound k after steps of these lengths.</summary>
    public T Product(int k, T primal, T dual) =>
        (point.Distance[k] + (primal * point.Bounds.List[k].Sign * move.V[point.Bounds.List[k].Index])) * (point.Z[k] + (dual * z[k]));

    public (T Relative, T Stride) Sizes(ReadOnlySpan<T> units) => move.Sizes(point.V, units, T.One);
}
