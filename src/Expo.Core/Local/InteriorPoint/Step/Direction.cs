namespace Expo.Local.InteriorPoint.Step;

/// <summary>The primal-dual direction towards ρ = 0 and a target for each z·distance, and how far the bounds let it go.</summary>
internal sealed class Direction<T>(CurrentPoint<T> point, NewtonSystem<T> newton)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private Move<T> move = new(point.Bounds.N, point.Bounds.M);
    private T[] z = [];
    private (Move<T>? Move, T[]? Z, T PrimalRoom, T DualRoom) aside;

    public ReadOnlySpan<T> V => move.V;

    public ReadOnlySpan<T> X => move.X;

    public ReadOnlySpan<T> Y => move.Y;

    public ReadOnlySpan<T> Z => z;

    /// <summary>The length at which v meets a bound; infinite if it never does.</summary>
    public T PrimalRoom { get; private set; }

    /// <summary>The length at which a bound's multiplier reaches zero; infinite if none does.</summary>
    public T DualRoom { get; private set; }

    /// <summary>Solves for the direction with the last factorisation.</summary>
    public KktOutcome Solve(ReadOnlySpan<T> targets, ReadOnlySpan<T> rho)
    {
        point.LagrangianGradient(move.V);
        AddBarrierGradient(targets);
        KktOutcome outcome = newton.Solve(rho, move);
        SolveForBounds(targets);
        return outcome;
    }

    /// <summary>Exchanges the direction with one that is kept aside, so that another can be tried and given up.</summary>
    public void Exchange() =>
        ((move, z, PrimalRoom, DualRoom), aside) =
            ((aside.Move ?? new(point.Bounds.N, point.Bounds.M), aside.Z ?? [], aside.PrimalRoom, aside.DualRoom), (move, z, PrimalRoom, DualRoom));

    public (T Relative, T Stride) Sizes(ReadOnlySpan<T> units) => move.Sizes(point.V, units, T.One);

    private void AddBarrierGradient(ReadOnlySpan<T> targets)
    {
        ReadOnlySpan<Bound<T>> list = point.Bounds.List;
        Unchecked<T> inverse = new(point.InverseDistance), gradient = new(move.V), aims = new(targets[..list.Length]);
        T least = T.One / Bounds<T>.Reach;
        for (int k = 0; k < list.Length; k++)
            gradient[list[k].Index] += list[k].Sign * aims[k] * Min(least - inverse[k], T.Zero);
    }

    /// <summary>Sets Δz, and the room for Δv and for Δz.</summary>
    private void SolveForBounds(ReadOnlySpan<T> targets)
    {
        ReadOnlySpan<Bound<T>> list = point.Bounds.List;
        Unchecked<T> dv = new(move.V);
        Span<T> dz = Sized(ref z, list.Length).AsSpan(0, list.Length);
        for (int k = 0; k < list.Length; k++)
            dz[k] = list[k].Sign * dv[list[k].Index];

        int wide = Wide<T>.Reach(list.Length);
        (T primal, T dual) = SolveForBounds<Narrow<T>>(wide, list.Length, targets, wide > 0 ? SolveForBounds<Wide<T>>(0, wide, targets, default) : default);
        (PrimalRoom, DualRoom) = (T.One / primal, T.One / dual);
    }

    /// <summary>Replaces the change in each distance by Δz, and raises the largest shares by which a distance and a multiplier fall.</summary>
    private (T Primal, T Dual) SolveForBounds<TPack>(int first, int end, ReadOnlySpan<T> targets, (T Primal, T Dual) largest)
        where TPack : struct, IPack<TPack, T>
    {
        ReadOnlySpan<T> multipliers = point.Z, inverses = point.InverseDistance;
        Span<T> dz = z;
        TPack primal = TPack.Of(largest.Primal), dual = TPack.Of(largest.Dual);
        for (int k = first; k < end; k += TPack.Count)
        {
            TPack inverse = TPack.Load(inverses, k), multiplier = TPack.Load(multipliers, k), approach = -TPack.Load(dz, k) * inverse;
            TPack change = (TPack.Load(targets, k) * inverse) + (multiplier * approach) - multiplier;
            change.Store(dz, k);
            (primal, dual) = (TPack.Max(approach, primal), TPack.Max(-change / multiplier, dual));
        }

        return (primal.Largest(), dual.Largest());
    }
}
