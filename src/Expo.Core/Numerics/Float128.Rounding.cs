namespace Expo;

// Rounding to integers and decimals, and the remainders.
public readonly partial struct Float128
{
    /// <inheritdoc/>
    public static Float128 Ceiling(Float128 x) => Round(x, MidpointRounding.ToPositiveInfinity);

    /// <inheritdoc/>
    public static Float128 Floor(Float128 x) => Round(x, MidpointRounding.ToNegativeInfinity);

    /// <inheritdoc/>
    public static Float128 Truncate(Float128 x) => Round(x, MidpointRounding.ToZero);

    /// <inheritdoc/>
    public static Float128 Round(Float128 x) => Round(x, MidpointRounding.ToEven);

    /// <inheritdoc/>
    public static Float128 Round(Float128 x, int digits) => Round(x, digits, MidpointRounding.ToEven);

    /// <inheritdoc/>
    public static Float128 Round(Float128 x, MidpointRounding mode)
    {
        RequireKnown(mode);
        if (x.UnitExponent >= 0 || x.IsZero)
            return x;

        // Any magnitude below ¼ rounds in the same way.
        int fractionBits = Math.Min(-x.UnitExponent, SignificandBits + 1);
        UInt128 whole = x.Significand >> fractionBits, rest = x.Significand - (whole << fractionBits);
        if (rest != UInt128.Zero && RoundsAway(mode, IsNegative(x), UInt128.IsOddInteger(whole), rest.CompareTo(UInt128.One << (fractionBits - 1))))
            whole++;
        return Pack(Extended.FromInteger(IsNegative(x), whole));
    }

    /// <summary>The number nearest to the exact value of x rounded to so many decimals.</summary>
    public static Float128 Round(Float128 x, int digits, MidpointRounding mode)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(digits);
        RequireKnown(mode);

        // A multiple of 2⁻ᵏ has at most k decimals.
        return digits >= -x.UnitExponent ? x : CopySign(FromRatio(x.RoundTimesPowerOfTen(digits, mode), BigInteger.Pow(10, digits)), x);
    }

    /// <summary>The exact remainder of a division truncated towards zero. It has the sign of the dividend.</summary>
    public static Float128 operator %(Float128 left, Float128 right) => Modulo(left, right, out _);

    /// <inheritdoc/>
    public static Float128 Ieee754Remainder(Float128 left, Float128 right)
    {
        Float128 rest = Modulo(left, right, out bool oddQuotient);
        Float128 twice = Abs(rest + rest), divisor = Abs(right);
        return IsFinite(right) && (twice > divisor || (twice == divisor && oddQuotient)) ? rest - CopySign(divisor, rest) : rest;
    }

    /// <summary>The magnitude of the integer to which x·10^power rounds.</summary>
    internal BigInteger RoundTimesPowerOfTen(int power, MidpointRounding mode)
    {
        (BigInteger numerator, BigInteger denominator) = TimesPowerOfTen(power);
        (BigInteger whole, BigInteger rest) = BigInteger.DivRem(numerator, denominator);
        return !rest.IsZero && RoundsAway(mode, IsNegative(this), !whole.IsEven, (rest << 1).CompareTo(denominator)) ? whole + 1 : whole;
    }

    private static void RequireKnown(MidpointRounding mode)
    {
        if (mode is < MidpointRounding.ToEven or > MidpointRounding.ToPositiveInfinity)
            throw new ArgumentException($"{mode} is not a rounding mode.", nameof(mode));
    }

    private static bool RoundsAway(MidpointRounding mode, bool negative, bool odd, int restAgainstHalf) => mode switch
    {
        MidpointRounding.ToEven => restAgainstHalf > 0 || (restAgainstHalf == 0 && odd),
        MidpointRounding.AwayFromZero => restAgainstHalf >= 0,
        MidpointRounding.ToNegativeInfinity => negative,
        MidpointRounding.ToPositiveInfinity => !negative,
        _ => false,
    };

    private static Float128 Modulo(Float128 left, Float128 right, out bool oddQuotient)
    {
        oddQuotient = false;
        if (!IsFinite(left) || IsNaN(right) || right.IsZero)
            return Invalid(left, right);
        if (left.Magnitude < right.Magnitude)
            return left;

        // Long division, bringing down as many zeros at a time as 128 bits hold.
        (UInt128 digit, UInt128 rest) = UInt128.DivRem(left.Significand, right.Significand);
        for (int zeros = left.UnitExponent - right.UnitExponent; zeros > 0; zeros -= GuardBits)
            (digit, rest) = UInt128.DivRem(rest << Math.Min(zeros, GuardBits), right.Significand);

        oddQuotient = UInt128.IsOddInteger(digit);
        return Pack(Extended.FromInteger(IsNegative(left), rest, right.UnitExponent));
    }
}
