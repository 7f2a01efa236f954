namespace Expo.Modeling.Domains;

/// <summary>Moves variables at random, within their bounds, where no slope shows the way. Each move of a variable is wider than its last.</summary>
internal sealed class Perturbation<T>(Trace<T> trace, Scales<T> scales, T[] lower, T[] upper)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The first move, as a share of the variable's size, and the growth from one to the next.
    private const double FirstShare = 0.125, Growth = 4;

    // After this many the moves start small again, having covered seven decades.
    private const int Widths = 12;

    // The size of a variable at 0. It errs on the small side, because descent can grow a margin but has no reason to shrink one.
    private static readonly T SizeOfZero = T.CreateChecked(1.0 / 1024);

    private readonly T[] sizes = new T[trace.VariableCount];
    private readonly int[] perturbations = new int[trace.VariableCount];
    private Noise noise = new(1);

    public void Perturb(IEnumerable<int> variables)
    {
        T[] x = [.. trace.X];
        foreach (int j in variables.Distinct().Order())
        {
            T from = T.Clamp(x[j], lower[j], upper[j]);
            if (perturbations[j] == 0)
                sizes[j] = T.Min(scales.IsKnown(j) ? scales[j] : SizeOfZero, upper[j] - lower[j]);
            T radius = FirstShare * Math.Pow(Growth, perturbations[j] % Widths) * sizes[j];

            // Quantities that start at 0 are mostly meant to be positive.
            bool goesUp = perturbations[j]++ == 0 && !scales.IsKnown(j) && upper[j] > from;
            T low = goesUp ? from : T.Max(from - radius, lower[j]), high = T.Min(from + radius, upper[j]);
            x[j] = low + (0.5 * (1 + noise.Next<T>()) * (high - low));
            scales.Moved(j, x[j] - from);
        }

        trace.MoveTo(x);
    }
}
