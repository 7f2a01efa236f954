namespace Expo.Modeling.Domains;

/// <summary>A damped Gauss–Newton step on the margins' costs: the move that comes nearest to making all their Newton steps at once.</summary>
internal sealed class MarginStep<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Scales are shortened at random by up to twice this, or x·y > 0 would lead from (1, −1) straight through the saddle at 0.
    private const double Jitter = 0.125;

    private MarginStep(int variables, int tangents) => (Move, Wanted, Gain) = (new T[variables], new T[tangents], new T[tangents]);

    public T[] Move { get; }

    /// <summary>The change that each tangent asked for, cut to what its variables can give within their scales.</summary>
    public T[] Wanted { get; }

    /// <summary>The change that the move makes in each tangent.</summary>
    public T[] Gain { get; }

    /// <summary>
    /// Minimises Σ ((gₖᵀd − wantedₖ) / toleranceₖ)² + δ²‖d / scale‖², through the sparse system [δI Aᵀ; A −δI].
    /// A margin that has never been short is only damped, like a variable. Null if the system cannot be solved.
    /// </summary>
    public static MarginStep<T>? Solve(List<Tangent<T>> tangents, Scales<T> scales, int n, T damping, ref Noise noise)
    {
        var step = new MarginStep<T>(n, tangents.Count);
        int order = n + tangents.Count;
        T[] units = new T[n], vector = new T[order];
        for (int j = 0; j < n; j++)
            units[j] = (1 - Jitter + (Jitter * noise.Next<T>())) * scales[j];

        List<int> rows = [.. Enumerable.Range(0, order)], columns = [.. rows];
        List<T> values = [.. rows.Select(k => k < n ? damping : -damping)];
        foreach ((int k, Tangent<T> tangent) in tangents.Index())
        {
            (T wanted, T tolerance) = tangent.Margin.NewtonChange(tangent.Value);
            T reach = tangent.Gradient.Aggregate(T.Zero, (sum, entry) => sum + (T.Abs(entry.Slope) * scales[entry.Variable]));
            if (T.IsZero(reach))
                continue;
            if (wanted > reach)
                (wanted, tolerance) = (reach, tolerance * (reach / wanted));
            if (!tangent.Margin.IsActive)
                (wanted, tolerance) = (T.Zero, tolerance / damping);

            (step.Wanted[k], vector[n + k]) = (wanted, wanted / tolerance);
            foreach ((int j, T slope) in tangent.Gradient)
            {
                rows.Add(n + k);
                columns.Add(j);
                values.Add(slope * units[j] / tolerance);
            }
        }

        // The system is quasi-definite, so no pivot is truly zero. A test of their sizes would put off every margin's, and fill the factor.
        using var factor = new SparseLdl<T, int>(new() { ZeroTolerance = T.Zero, PivotThreshold = T.Zero });
        factor.Analyse(order, [.. rows], [.. columns]);
        if (factor.Factorize([.. values]) is not (FactorStatus.Success or FactorStatus.Singular))
            return null;

        factor.Solve(vector);
        for (int j = 0; j < n; j++)
            step.Move[j] = units[j] * vector[j];
        for (int k = 0; k < tangents.Count; k++)
            step.Gain[k] = tangents[k].Gradient.Aggregate(T.Zero, (sum, entry) => sum + (entry.Slope * step.Move[entry.Variable]));
        return Scalar.IndexOfNotFinite<T>(step.Move) < 0 ? step : null;
    }
}
