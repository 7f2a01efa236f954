namespace Expo.Numerics;

/// <summary>The angle of a point, to about 120 bits.</summary>
internal static class Arctangent
{
    // The slopes k/8 are near enough to every other for a short series.
    private const int StepBits = 3;

    private static readonly Extended[] Table = [.. Enumerable.Range(0, (1 << StepBits) + 1).Select(k => Constants.Atan(k, 1 << StepBits))];

    /// <summary>The angle of (x, y) in [−π, π]. Zeros count with their signs.</summary>
    public static Extended Of(Extended y, Extended x)
    {
        Extended angle = y.IsZero ? Extended.Zero
            : x.IsSmallerThan(y) ? Constants.HalfPi - OfSlope(x.Abs / y.Abs)
            : OfSlope(y.Abs / x.Abs);
        return (x.Negative ? Constants.Pi - angle : angle).WithSign(y.Negative);
    }

    /// <summary>atan t = atan c + atan((t − c)/(1 + t·c)), for t in [0, 1].</summary>
    private static Extended OfSlope(Extended t)
    {
        (int k, Extended rest) = t.ScaleB(StepBits).Split();
        Extended s = k == 0 ? t : rest / ((t * k) + (1 << StepBits));
        return Table[k] + Logarithm.OddSeries(s, -(s * s));
    }
}
