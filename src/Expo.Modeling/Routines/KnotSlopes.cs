namespace Expo.Modeling.Routines;

/// <summary>The slopes at the knots that make a piecewise cubic smooth, or monotone.</summary>
internal static class KnotSlopes<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Continuous second derivatives, and third ones at the second and the last but one knot: de Boor's "not a knot".</summary>
    public static T[] Spline(T[] x, T[] y)
    {
        (int last, (T[] h, T[] d)) = (x.Length - 1, Secants(x, y));
        if (last < 3)
            return last == 1 ? [d[0], d[0]] : [End(h[0], h[1], d[0], d[1]), ((h[1] * d[0]) + (h[0] * d[1])) / (h[0] + h[1]), End(h[1], h[0], d[1], d[0])];

        static T Closing(T near, T far, T first, T second) => ((((3 * near) + (2 * far)) * far * first) + (near * near * second)) / (near + far);

        // A tridiagonal system, by elimination from the first row.
        (T[] upper, T[] slopes) = (new T[x.Length], new T[x.Length]);
        (upper[0], slopes[0]) = ((h[0] + h[1]) / h[1], Closing(h[0], h[1], d[0], d[1]) / h[1]);
        for (int k = 1; k <= last; k++)
        {
            (T below, T diagonal, T above, T right) = k < last
                ? (h[k], 2 * (h[k - 1] + h[k]), h[k - 1], 3 * ((h[k] * d[k - 1]) + (h[k - 1] * d[k])))
                : (h[^1] + h[^2], h[^2], T.Zero, Closing(h[^1], h[^2], d[^1], d[^2]));
            diagonal -= below * upper[k - 1];
            (upper[k], slopes[k]) = (above / diagonal, (right - (below * slopes[k - 1])) / diagonal);
        }

        for (int k = last - 1; k >= 0; k--)
            slopes[k] -= upper[k] * slopes[k + 1];
        return slopes;
    }

    /// <summary>Weighted harmonic means of the secants, and zero at a turn (Fritsch and Butland 1984).</summary>
    public static T[] Monotone(T[] x, T[] y)
    {
        (T[] h, T[] d) = Secants(x, y);
        if (d.Length == 1)
            return [d[0], d[0]];

        static T Limited(T slope, T secant) => T.Sign(slope) != T.Sign(secant) ? T.Zero : T.CopySign(T.Min(T.Abs(slope), 3 * T.Abs(secant)), secant);
        var slopes = new T[x.Length];
        (slopes[0], slopes[^1]) = (Limited(End(h[0], h[1], d[0], d[1]), d[0]), Limited(End(h[^1], h[^2], d[^1], d[^2]), d[^1]));
        for (int k = 1; k < d.Length; k++)
        {
            (T before, T after) = ((2 * h[k]) + h[k - 1], h[k] + (2 * h[k - 1]));
            slopes[k] = T.Sign(d[k - 1]) * T.Sign(d[k]) > 0 ? (before + after) / ((before / d[k - 1]) + (after / d[k])) : T.Zero;
        }

        return slopes;
    }

    /// <summary>The slope of the parabola through three knots, at the outer end of the near interval.</summary>
    private static T End(T near, T far, T first, T second) => first + ((first - second) * near / (near + far));

    private static (T[] Widths, T[] Secants) Secants(T[] x, T[] y)
    {
        (T[] widths, T[] secants) = (new T[x.Length - 1], new T[x.Length - 1]);
        for (int k = 0; k < widths.Length; k++)
            (widths[k], secants[k]) = (x[k + 1] - x[k], (y[k + 1] - y[k]) / (x[k + 1] - x[k]));
        return (widths, secants);
    }
}
