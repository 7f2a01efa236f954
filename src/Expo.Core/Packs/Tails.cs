namespace Expo.Packs;

/// <summary>
/// The functions of statistics that keep their relative accuracy where the plain formula would cancel or overflow, in any precision.
/// They have no branches, so that a wide pack gives them for a whole column.
/// </summary>
internal static class Tails<TPack, T>
    where TPack : struct, IPack<TPack, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static readonly T RootTwo = T.Sqrt(Of<T>(2)), RootTau = T.Sqrt(T.Tau), Peak = T.One / RootTau;

    private static TPack One { [MethodImpl(AggressiveInlining)] get => TPack.Of(T.One); }

    private static TPack Half { [MethodImpl(AggressiveInlining)] get => TPack.Of(Of<T>(0.5)); }

    private static TPack Infinity { [MethodImpl(AggressiveInlining)] get => TPack.Of(T.PositiveInfinity); }

    /// <summary>log(1 + x). The quotient makes good the rounding of 1 + x (Kahan).</summary>
    public static TPack Log1p(TPack x)
    {
        TPack u = One + x, change = u - One;
        return TPack.IfLess(change.Abs(), TPack.Of(Precision<T>.Smallest), x, u.Log() * TPack.IfLess(u.Abs(), Infinity, x / change, One));
    }

    /// <summary>eˣ − 1, in the same way.</summary>
    public static TPack Expm1(TPack x)
    {
        TPack u = x.Exp(), change = u - One;
        return TPack.IfLess(change.Abs(), TPack.Of(Precision<T>.Smallest), x, TPack.IfLess(x.Abs(), One, change * (x / u.Log()), change));
    }

    /// <summary>1/(1 + e⁻ˣ).</summary>
    public static TPack Logistic(TPack x)
    {
        TPack small = (-x.Abs()).Exp();
        return TPack.IfLess(x, default, small, One) / (One + small);
    }

    /// <summary>log(eᵃ + eᵇ). Equal infinities have no difference, and the mean keeps a NaN.</summary>
    public static TPack LogAddExp(TPack a, TPack b) =>
        TPack.IfLess(a, b, b, TPack.IfLess(b, a, a, (Half * a) + (Half * b))) + Log1p(TPack.IfLess(a, b, a - b, TPack.IfLess(b, a, b - a)).Exp());

    public static TPack Erfc(TPack x)
    {
        TPack t = TPack.Of(RootTwo) * x.Abs(), tail = Bell(x, One) / (Half * (t + Fraction(t)));
        return AtZero(x, One, TPack.IfLess(x, default, One + One - tail, tail));
    }

    /// <summary>Φ(x).</summary>
    public static TPack NormalCdf(TPack x)
    {
        TPack tail = Bell(x, Half) / (x.Abs() + Fraction(x.Abs()));
        return AtZero(x, Half, TPack.IfLess(x, default, tail, One - tail));
    }

    /// <summary>log Φ(x).</summary>
    public static TPack LogNormalCdf(TPack x)
    {
        // One logarithm serves both sides: of √(2π)·φ/Φ below zero, and above it of 1 − tail, which is mended as in Log1p.
        TPack ratio = x.Abs() + Fraction(x.Abs()), tail = Bell(x, Half) / ratio, rest = One - tail;
        TPack log = TPack.IfLess(x, default, TPack.Of(RootTau) * ratio, rest).Log();
        return TPack.IfLess(x, default, -(Half * x * x) - log, TPack.IfLess(rest, One, log * (tail / (One - rest)), -tail));
    }

    /// <summary>φ(x)/Φ(x), the slope of log Φ.</summary>
    public static TPack InverseMills(TPack x)
    {
        TPack ratio = x.Abs() + Fraction(x.Abs());
        return TPack.IfLess(x, default, ratio, Above(x, ratio));
    }

    /// <summary>x + φ(x)/Φ(x), which tends to zero in the lower tail.</summary>
    public static TPack MillsExcess(TPack x)
    {
        TPack fraction = Fraction(x.Abs());
        return TPack.IfLess(x, default, fraction, x + Above(x, x + fraction));
    }

    private static TPack AtZero(TPack x, TPack exact, TPack elsewhere) => TPack.IfLess(x.Abs(), TPack.Of(Precision<T>.Epsilon), exact, elsewhere);

    /// <summary>φ(x)/Φ(x), from its value at −x.</summary>
    private static TPack Above(TPack x, TPack mirrored)
    {
        TPack density = Bell(x, Half);
        return density / (One - (density / mirrored));
    }

    /// <summary>exp(−share·x²)/√(2π). The rounding of x² would grow with it, so it is taken out.</summary>
    private static TPack Bell(TPack x, TPack share)
    {
        TPack square = x * x, lost = TPack.IfLess(square, Infinity, TPack.FusedMultiplyAdd(x, x, -square));
        return (-(share * square)).Exp() * (One - (share * lost)) * TPack.Of(Peak);
    }

    /// <summary>φ(t)/Φ(−t) − t for t ≥ 0, by Horner's rule on the even and the odd powers at once.</summary>
    private static TPack Fraction(TPack t)
    {
        (T[] series, TPack centre) = (MillsSeries<T>.Coefficients, TPack.Of(MillsSeries<T>.Centre));
        TPack inverse = One / (t + centre), y = One - ((centre + centre) * inverse), square = y * y, even = default, odd = default;
        for (int k = series.Length - 2; k >= 0; k -= 2)
            (even, odd) = (TPack.FusedMultiplyAdd(even, square, TPack.Of(series[k])), TPack.FusedMultiplyAdd(odd, square, TPack.Of(series[k + 1])));
        return (even + (y * odd)) * inverse;
    }
}
