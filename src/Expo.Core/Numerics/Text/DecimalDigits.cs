namespace Expo.Numerics;

/// <summary>The magnitude 0.Digits·10^Point, without zeros at either end of the digits. Zero has none.</summary>
internal readonly record struct DecimalDigits(string Digits, int Point)
{
    // 36 digits tell any two numbers apart; one more allows for an estimated exponent.
    private const int SearchDigits = 37;

    private const double Log10Of2 = 0.30102999566398120;

    private static readonly DecimalDigits Zero = new("", 0);

    public bool IsZero => Digits.Length == 0;

    /// <summary>The exponent in scientific notation.</summary>
    public int Exponent => IsZero ? 0 : Point - 1;

    /// <summary>The digits before the point; none for a magnitude below 1.</summary>
    public string Whole => Slice(0, Math.Max(Point, 0));

    /// <summary>The fewest digits that identify a finite number, and of those the nearest to it.</summary>
    public static DecimalDigits Shortest(Float128 value)
    {
        if (value == Float128.Zero)
            return Zero;

        // The texts that parse to the value lie between the midpoints to its neighbours, here in quarters of
        // the last place. The gap below a power of two is half as wide, and an even significand wins its ties.
        int power = SearchDigits - 1 - LeastExponent(value);
        (BigInteger numerator, BigInteger denominator) = Scale(value.UnitExponent - 2, power);
        bool narrow = UInt128.IsPow2(value.Significand) && value.UnitExponent > Float128.LeastExponent;
        int open = UInt128.IsOddInteger(value.Significand) ? 1 : 0;
        BigInteger centre = numerator * (value.Significand << 2);
        var low = (UInt128)((centre - (narrow ? numerator : numerator << 1) + denominator - 1 + open) / denominator);
        var high = (UInt128)((centre + (numerator << 1) - open) / denominator);

        for (; (low + 9) / 10 <= high / 10; power--)
            (low, high) = ((low + 9) / 10, high / 10);
        return Of(low == high ? low : BigInteger.Clamp(value.RoundTimesPowerOfTen(power, MidpointRounding.ToEven), low, high), power);
    }

    /// <summary>A finite number rounded to so many decimals.</summary>
    public static DecimalDigits WithDecimals(Float128 value, long decimals, MidpointRounding mode = MidpointRounding.ToEven)
    {
        // A multiple of 2⁻ᵏ has at most k decimals.
        int power = (int)Math.Min(decimals, Math.Max(0, -value.UnitExponent));
        return value == Float128.Zero ? Zero : Of(value.RoundTimesPowerOfTen(power, mode), power);
    }

    /// <summary>A finite number rounded to so many significant digits.</summary>
    public static DecimalDigits WithSignificant(Float128 value, long count, MidpointRounding mode = MidpointRounding.ToEven)
    {
        if (value == Float128.Zero)
            return Zero;

        int exponent = LeastExponent(value);
        (BigInteger numerator, BigInteger denominator) = value.TimesPowerOfTen(-exponent - 1);
        return WithDecimals(value, count - 1 - (numerator >= denominator ? exponent + 1 : exponent), mode);
    }

    /// <summary>2^twos·10^tens as a fraction.</summary>
    public static (BigInteger Numerator, BigInteger Denominator) Scale(int twos, int tens)
    {
        BigInteger fives = BigInteger.Pow(5, Math.Abs(tens));
        return ((tens > 0 ? fives : BigInteger.One) << Math.Max(0, twos + tens), (tens < 0 ? fives : BigInteger.One) << Math.Max(0, -twos - tens));
    }

    public DecimalDigits TimesPowerOfTen(int power) => IsZero ? this : new(Digits, Point + power);

    /// <summary>The first decimals, with zeros where the digits have run out.</summary>
    public string Fraction(int decimals) => Slice(Point, decimals);

    /// <summary>The decimals up to the last that is not zero.</summary>
    public string Fraction() => Fraction(Math.Max(0, Digits.Length - Point));

    /// <summary>⌊log₁₀|x|⌋, or one less.</summary>
    private static int LeastExponent(Float128 value) => (int)Math.Floor(Float128.ILogB(value) * Log10Of2);

    private static DecimalDigits Of(BigInteger integer, int decimals)
    {
        string digits = integer.ToString(CultureInfo.InvariantCulture);
        return integer.IsZero ? Zero : new(digits.TrimEnd('0'), digits.Length - decimals);
    }

    private string Slice(int start, int length) => string.Create(length, (Digits, start), static (slice, source) =>
    {
        for (int i = 0; i < slice.Length; i++)
            slice[i] = (uint)(source.start + i) < source.Digits.Length ? source.Digits[source.start + i] : '0';
    });
}
