namespace Expo;

/// <summary>The functions of statistics that keep their relative accuracy where the plain formula would cancel or overflow, in any precision.</summary>
internal static class Tails<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Beyond so many standard deviations the tail comes from a continued fraction. Nearer, 1 − erf loses under three bits.
    private const double FirstTail = 1.4;

    private static readonly T RootTwo = T.Sqrt(Of<T>(2)), RootTau = T.Sqrt(T.Tau), Digits = -T.Log(Precision<T>.Epsilon);

    /// <summary>log(1 + x). The quotient makes good the rounding of 1 + x (Kahan).</summary>
    public static T Log1p(T x) => (1 + x) is var u && u == T.One ? x : T.IsFinite(u) ? T.Log(u) * (x / (u - T.One)) : T.Log(u);

    /// <summary>eˣ − 1, in the same way.</summary>
    public static T Expm1(T x) => T.Exp(x) is var u && u == T.One ? x : T.Abs(x) < T.One ? (u - T.One) * (x / T.Log(u)) : u - T.One;

    /// <summary>1/(1 + e⁻ˣ).</summary>
    public static T Logistic(T x) => T.Exp(-T.Abs(x)) is var small && x < T.Zero ? small / (1 + small) : 1 / (1 + small);

    /// <summary>log(eᵃ + eᵇ).</summary>
    public static T LogAddExp(T a, T b) => T.Max(a, b) + Log1p(a == b ? T.One : T.Exp(-T.Abs(a - b)));

    public static T Erfc(T x) => RootTwo * x is var t && t > FirstTail ? 2 * Bell(x, T.One) / (t + Fraction(t)) : 1 - SpecialFunctions<T>.Erf(x);

    /// <summary>Φ(x).</summary>
    public static T NormalCdf(T x) => x < -FirstTail ? Density(x) / (Fraction(-x) - x) : 0.5 * Erfc(-x / RootTwo);

    /// <summary>log Φ(x).</summary>
    public static T LogNormalCdf(T x) =>
        x < -FirstTail ? (-0.5 * x * x) - T.Log(RootTau * (Fraction(-x) - x)) : x > T.Zero ? Log1p(-NormalCdf(-x)) : T.Log(NormalCdf(x));

    /// <summary>φ(x)/Φ(x), the slope of log Φ.</summary>
    public static T InverseMills(T x) => x < -FirstTail ? Fraction(-x) - x : Density(x) / NormalCdf(x);

    /// <summary>x + φ(x)/Φ(x), which tends to zero in the lower tail.</summary>
    public static T MillsExcess(T x) => x < -FirstTail ? Fraction(-x) : x + InverseMills(x);

    private static T Density(T x) => Bell(x, Of<T>(0.5));

    /// <summary>exp(−share·x²)/√(2π). The rounding of x² would grow with it, so it is taken out.</summary>
    private static T Bell(T x, T share) =>
        x * x is var square && T.IsFinite(square) ? T.Exp(-share * square) * (1 - (share * T.FusedMultiplyAdd(x, x, -square))) / RootTau : T.Exp(-square);

    /// <summary>1/(t + 2/(t + 3/(t + …))), the tail of Laplace's fraction for Mills's ratio. The error of n terms is about exp(−2t√n).</summary>
    private static T Fraction(T t)
    {
        (T root, T tail) = (Digits / (2 * t), T.Zero);
        for (int k = int.CreateTruncating((root * root) + (0.75 * Digits)); k >= 1; k--)
            tail = T.CreateTruncating(k) / (t + tail);
        return tail;
    }
}
