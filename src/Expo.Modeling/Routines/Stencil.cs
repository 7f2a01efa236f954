namespace Expo.Modeling.Routines;

/// <summary>The polynomials through a vector function's values at a point and at up to four more along one axis.</summary>
/// <param name="Step">The unit of their argument. It is negative if the samples lie on the lower side alone.</param>
/// <param name="Terms">Entry k holds, for each output, the coefficient of the argument's power k.</param>
internal sealed record Stencil<T>(T Step, T[][] Terms)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The samples that tell how well a cubic fits.</summary>
    public const int Full = 4;

    // An irrational place keeps values that are rounded to a few digits from falling on a cubic by chance.
    private const double Golden = 0.6180339887498949;

    private static readonly double[] Central = [1, -1, Golden, -Golden], OneSided = [1, 2, Golden, 2 + Golden];

    /// <summary>Samples within the bounds: on both sides if they have room and values, or else on one. Null if neither has.</summary>
    public static Stencil<T>? Sample(Func<T, T[]> along, T x, T[] centre, (T Lower, T Upper) bounds, T step, int count)
    {
        (T above, T below) = (bounds.Upper - x, x - bounds.Lower);
        Stencil<T>? Through(double[] places, T length)
        {
            (T[] offsets, T[][] values) = (new T[count + 1], new T[count + 1][]);
            values[0] = centre;
            for (int k = 1; k <= count; k++)
            {
                T at = Scalar.Clamp(x + (places[k - 1] * length), bounds.Lower, bounds.Upper);
                offsets[k] = (at - x) / length;
                if (offsets.AsSpan(0, k).Contains(offsets[k]) || !HasValues(values[k] = along(at), centre))
                    return null;
            }

            return new(length, Interpolate(offsets, values));
        }

        Stencil<T>? Beside(T room, T sign) => room > T.Zero ? Through(OneSided, sign * T.Min(step, room / OneSided.Take(count).Max())) : null;
        return (count > 1 && T.Min(above, below) >= step ? Through(Central, step) : null)
            ?? (above >= below ? Beside(above, T.One) ?? Beside(below, -T.One) : Beside(below, -T.One) ?? Beside(above, T.One));
    }

    /// <summary>A slope that the last bit of the values could make is zero.</summary>
    public T Slope(int output) => T.Abs(Terms[1][output]) < Precision<T>.Epsilon * T.Abs(Terms[0][output]) ? T.Zero : Terms[1][output] / Step;

    private static bool HasValues(T[] values, T[] centre) =>
        Scalar.IndexOfNotFinite<T>(values) < 0 || values.Zip(centre).All(pair => T.IsFinite(pair.First) || !T.IsFinite(pair.Second));

    /// <summary>Newton's divided differences, and then their form in powers (Björck and Pereyra 1970). All but the first values are overwritten.</summary>
    private static T[][] Interpolate(T[] offsets, T[][] values)
    {
        for (int order = 1; order < values.Length; order++)
        {
            for (int k = values.Length - 1; k >= order; k--)
            {
                TensorPrimitives.Subtract<T>(values[k], values[k - 1], values[k]);
                Vectors<T>.Scale(values[k], T.One / (offsets[k] - offsets[k - order]));
            }
        }

        for (int order = values.Length - 2; order > 0; order--)
        {
            for (int k = order; k < values.Length - 1; k++)
                Vectors<T>.AddMultiple(values[k], -offsets[order], values[k + 1]);
        }

        return values;
    }
}
