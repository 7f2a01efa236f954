namespace Expo;

/// <summary>
/// The normal distribution's tail as one polynomial, worked out for the precision at its first use. With F(t) = φ(t)/Φ(−t) − t,
/// it gives (t + K)·F(t) in y = (t − K)/(t + K), which is smooth from t = 0 to infinity.
/// </summary>
internal static class MillsSeries<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Beyond so many standard deviations a value comes from a continued fraction. Nearer, 1 − erf loses under two bits.
    private const double FirstTail = 0.5;

    // The pairs of terms that each unit of −log ε takes. Quad needs the most.
    private const double PairsPerUnit = 0.38;

    private static readonly T Digits = -T.Log(Precision<T>.Epsilon);

    /// <summary>K.</summary>
    public static T Centre { get; } = Of<T>(4);

    /// <summary>Of the powers of y, from the lowest. Their number is even.</summary>
    public static T[] Coefficients { get; } = InPowers(Interpolate(2 * int.CreateTruncating(PairsPerUnit * Digits)));

    /// <summary>Clenshaw's recurrence on polynomials. The series falls faster than the coefficients of Chebyshev's polynomials grow.</summary>
    private static T[] InPowers(T[] series)
    {
        (T[] sum, T[] last) = (new T[series.Length], new T[series.Length]);
        for (int order = series.Length - 1; order >= 0; order--)
        {
            for (int k = 0; k < last.Length; k++)
                last[k] = (k == 0 ? series[order] : (order > 0 ? 2 : 1) * sum[k - 1]) - last[k];
            (sum, last) = (last, sum);
        }

        return sum;
    }

    /// <summary>Chebyshev's series.</summary>
    private static T[] Interpolate(int count)
    {
        T Cosine(int node, int order) => T.CosPi(T.CreateChecked(((2 * node) + 1) * order % (4 * count)) / T.CreateChecked(2 * count));
        (T[] values, T[] series) = (new T[count], new T[count]);
        for (int node = 0; node < count; node++)
        {
            T t = Centre * (1 + Cosine(node, 1)) / (1 - Cosine(node, 1));
            values[node] = (t + Centre) * Fraction(t);
        }

        // Each term is taken from what the earlier ones leave, so that its rounding is in proportion to itself.
        for (int order = 0; order < count; order++)
        {
            for (int node = 0; node < count; node++)
                series[order] += values[node] * Cosine(node, order);
            series[order] /= T.CreateChecked(order == 0 ? count : 0.5 * count);
            for (int node = 0; node < count; node++)
                values[node] -= series[order] * Cosine(node, order);
        }

        foreach (T left in values)
            series[0] += left / T.CreateChecked(count);
        return series;
    }

    /// <summary>Laplace's fraction 1/(t + 2/(t + 3/(t + …))), of which n terms have an error of about exp(−2t√n).</summary>
    private static T Fraction(T t)
    {
        if (t < FirstTail)
            return (T.Exp(-0.5 * t * t) * T.Sqrt(2 / T.Pi) / (1 - SpecialFunctions<T>.Erf(t / T.Sqrt(Of<T>(2))))) - t;

        (T root, T tail) = (Digits / (2 * t), T.Zero);
        for (int k = int.CreateTruncating((1.2 * root * root) + Digits); k >= 1; k--)
            tail = T.CreateTruncating(k) / (t + tail);
        return tail;
    }
}
