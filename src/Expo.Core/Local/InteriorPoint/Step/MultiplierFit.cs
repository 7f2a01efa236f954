namespace Expo.Local.InteriorPoint.Step;

/// <summary>Chooses y by least squares on the Lagrangian's gradient, with x held where it is.</summary>
internal sealed class MultiplierFit<T>(MovablePoint<T> point, DerivativeSource<T> derivatives, NewtonSystem<T> newton, Settings<T> settings)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A larger first estimate comes from a nearly singular Jacobian, and is worse than none.
    private const double LargestFirstEstimate = 1e3;

    /// <summary>Estimates y at a point whose y is zero.</summary>
    public void Estimate()
    {
        if (point.Y.IsEmpty)
            return;

        TrialPoint<T> trial = point.Edit();
        if (settings.Uses(Heuristic.FirstMultipliers) && Project() is { } change
            && MaxNorm<T>(change.Y) <= LargestFirstEstimate)
            change.Y.CopyTo(trial.Y);
        if (settings.Uses(Heuristic.SignedMultipliers))
            trial.AlignMultipliers();
        point.Accept();
    }

    /// <summary>The step with I in place of the Hessian and no ρ, whose Δy minimises the Lagrangian's gradient.</summary>
    private Move<T>? Project()
    {
        Move<T> move = newton.Spare;
        point.LagrangianGradient(move.V);
        ReadOnlySpan<Bound<T>> list = point.Bounds.List;
        for (int k = 0; k < list.Length; k++)
            move.V[list[k].Index] -= list[k].Sign * point.Z[k];
        if (MaxNorm<T>(move.V) == T.Zero)
            return null;

        newton.SetBarrier(weighsBounds: false);
        derivatives.ClearHessian();
        KktOutcome outcome = newton.Factorize(null, NewtonSystem<T>.RegularisationFloors[^1], T.One);
        return outcome == KktOutcome.Success && newton.Solve([], move) != KktOutcome.Breakdown ? move : null;
    }
}
