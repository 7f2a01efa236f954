using Expo.Modeling.Fitting;
using Expo.Modeling.Routines;

namespace Expo.Modeling;

/// <summary>A fit that is traced and differentiated once, for many data sets of one length. Any number of threads may run it at once.</summary>
/// <typeparam name="T">The floating-point type.</typeparam>
public sealed class PreparedFit<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Observations<T> usual;
    private readonly T[] usualStart;
    private readonly Pool<Fitter<T>> fitters;

    internal PreparedFit(FitStatement<T> statement, Control<T>? control)
    {
        (usual, usualStart) = (statement.All, statement.Unknowns.Box.Start);
        fitters = new(() =>
        {
            // Weights of 1 for now, so that no point is dropped for good.
            Observations<T> own = new([new T[usual.Count]], new T[usual.Count], [.. usual.Y.Select(_ => T.One)]);
            Unknowns<T> unknowns = statement.Unknowns with { Box = statement.Unknowns.Box with { Start = [.. usualStart] } };
            lock (statement)
                return new(statement with { All = own, Unknowns = unknowns }, control);
        });
        fitters.Return(fitters.Take());
    }

    /// <summary>
    /// Fits one data set. After a thread's first, it allocates nothing, unless it has constraints or a robust loss, or must look beyond its start.
    /// </summary>
    /// <param name="y">The observed value at each point.</param>
    /// <param name="parameters">Receives the fitted parameters.</param>
    /// <param name="standardErrors">Receives their standard errors, unless it is empty.</param>
    /// <param name="start">A start for this set alone, unless it is empty. It may be the same memory as <paramref name="parameters"/>.</param>
    /// <param name="x">The predictor for this set alone, unless it is empty.</param>
    /// <param name="weights">The weights for this set alone, unless it is empty. Weights of 0 fill up a shorter set.</param>
    /// <returns>The report, whose objective is the sum of the losses.</returns>
    /// <exception cref="ArgumentException">A value is not finite, a weight is negative, or a length is wrong.</exception>
    public Inform<T> Run(
        ReadOnlySpan<T> y, Span<T> parameters, Span<T> standardErrors = default,
        ReadOnlySpan<T> start = default, ReadOnlySpan<T> x = default, ReadOnlySpan<T> weights = default)
    {
        Arguments<T>.RequireCount(parameters.Length, nameof(parameters), usualStart.Length, "the prepared fit");
        Arguments<T>.RequireCount(standardErrors.IsEmpty ? parameters.Length : standardErrors.Length, nameof(standardErrors), parameters.Length, "parameters");
        Fitter<T> fitter = fitters.Take();
        (Observations<T> data, Box<T> box) = (fitter.Data, fitter.Box);
        Load(y, data.Y, nameof(y));
        Load(x.IsEmpty ? usual.Predictors[0] : x, data.Predictors[0], nameof(x));
        Load(start.IsEmpty ? usualStart : start, box.Start, nameof(start));
        for (int j = 0; j < box.Count; j++)
            box.Start[j] = box.Clamp(j, box.Start[j]);
        LoadWeights(weights, data.RootWeights!);
        data.InUnitOf(data.Y);

        Inform<T> inform = fitter.Run();
        fitter.Parameters.CopyTo(parameters);
        for (int j = 0; j < standardErrors.Length; j++)
            standardErrors[j] = fitter.Error(j);
        fitters.Return(fitter);
        return inform;
    }

    private static void Load(ReadOnlySpan<T> values, T[] target, string name)
    {
        Arguments<T>.RequireCount(values.Length, name, target.Length, "the prepared fit");
        values.CopyTo(target);
        Arguments<T>.Finite(target, name);
    }

    private void LoadWeights(ReadOnlySpan<T> weights, T[] roots)
    {
        if (weights.IsEmpty)
        {
            Array.Fill(roots, T.One);
            usual.RootWeights?.CopyTo(roots, 0);
            return;
        }

        Load(weights, roots, nameof(weights));
        TensorPrimitives.Sqrt<T>(Arguments<T>.NotNegative(roots, nameof(weights), roots.Length, "y"), roots);
    }
}
