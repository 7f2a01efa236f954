namespace Expo.Modeling.Delegates;

/// <summary>
/// Two points between which a function changes sign. It shrinks by inverse quadratic interpolation where the last three values allow that,
/// and otherwise by bisection (Chandrupatla 1997).
/// </summary>
internal sealed class Bracket<T>((T X, T F) first, (T X, T F) second)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private (T X, T F) latest = first, other = second, dropped = second;

    /// <summary>The end with the smaller value.</summary>
    public (T X, T F) Best => T.Abs(latest.F) <= T.Abs(other.F) ? latest : other;

    /// <summary>The change in the function across it.</summary>
    public T Jump => T.Abs(latest.F - other.F);

    /// <summary>Shrinks it to the tolerance, or to the last bits of x. Returns the better end, or NaN where the function has no value.</summary>
    public T Close(Func<T, T> function, T tolerance)
    {
        while (!T.IsZero(Best.F))
        {
            T halfWidth = T.Abs((other.X / 2) - (latest.X / 2));
            T least = T.Max(tolerance, T.Max(Precision<T>.Epsilon * T.Abs(Best.X), Precision<T>.Smallest)) / 2 / halfWidth;
            if (least >= 0.5)
                break;

            T x = T.Lerp(latest.X, other.X, Scalar.Clamp(Share(), least, 1 - least));
            x = x > T.Min(latest.X, other.X) && x < T.Max(latest.X, other.X) ? x : (latest.X / 2) + (other.X / 2);
            if (function(x) is var value && T.IsNaN(value))
                return value;
            (dropped, other) = T.IsNegative(value) == T.IsNegative(latest.F) ? (latest, other) : (other, latest);
            latest = (x, value);
        }

        return Best.X;
    }

    /// <summary>How far towards the other end the next point lies.</summary>
    private T Share()
    {
        ((T a, T fa), (T b, T fb), (T c, T fc)) = (latest, other, dropped);
        (T place, T level) = ((a - b) / (c - b), (fa - fb) / (fc - fb));
        return level * level < place && (1 - level) * (1 - level) < 1 - place
            ? (fa / (fb - fa) * (fc / (fb - fc))) + ((c - a) / (b - a) * (fa / (fc - fa)) * (fb / (fc - fb)))
            : Scalar.Of<T>(0.5);
    }
}
