namespace Expo.Modeling.Statistics;

/// <summary>Quantiles of a sample, and of Student's distribution.</summary>
internal static class Quantiles
{
    // Newton's method doubles t at worst, so this reaches any level that a precision can tell from 1.
    private const int MostSteps = 200;

    /// <summary>The value that sorting would put at an index, by Hoare's selection. The values are reordered.</summary>
    public static T Select<T>(Span<T> values, int index)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int first = 0, last = values.Length - 1; first < last;)
        {
            (T pivot, int i, int j) = (values[index], first, last);
            while (i <= j)
            {
                while (values[i] < pivot)
                    i++;
                while (pivot < values[j])
                    j--;
                if (i <= j)
                    (values[i], values[j], i, j) = (values[j], values[i], i + 1, j - 1);
            }

            (first, last) = (j < index ? i : first, index < i ? j : last);
        }

        return values[index];
    }

    /// <summary>The t within ± which Student's variable falls with a given probability. Without degrees of freedom, the normal variable.</summary>
    public static T TwoSided<T>(T level, int? freedom)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        // The probability is concave in t, so Newton's steps rise to the root from 0.
        T t = T.Zero;
        for (int step = 0; step < MostSteps; step++)
        {
            (T probability, T density) = freedom is { } count
                ? Student(t, count)
                : (SpecialFunctions<T>.Erf(t / T.Sqrt(T.One + T.One)), T.Exp(-0.5 * t * t) * T.Sqrt(2 / T.Pi));
            T change = (level - probability) / density;
            if (!(change > Precision<T>.Epsilon * t))
                break;
            t += change;
        }

        return t;
    }

    // P(|T| ≤ t) and its slope. With tan θ = t/√ν it is ∫cos^(ν−1) over [0, θ], normalised, which a recurrence in ν gives exactly.
    private static (T Probability, T Density) Student<T>(T t, int freedom)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        T nu = T.CreateChecked(freedom), sineSquared = t * t / (nu + (t * t)), sine = T.Sqrt(sineSquared), cosine = T.Sqrt(nu / (nu + (t * t)));
        bool isOdd = freedom % 2 == 1;
        T probability = isOdd ? 2 / T.Pi * T.Atan2(sine, cosine) : sine, slope = isOdd ? 2 / T.Pi : cosine;
        for (int k = isOdd ? 1 : 2; k < freedom; k += 2)
        {
            T term = slope / T.CreateChecked(k);
            probability += term * sine * cosine;
            slope += term - ((slope + term) * sineSquared);
        }

        return (probability, slope * cosine * cosine / T.Sqrt(nu));
    }
}
