namespace Expo.Numerics;

/// <summary>
/// A finite number ±(Upper, Lower)·2^(Exponent − 127) with the top bit set, or zero: 15 bits more than
/// <see cref="Float128"/>, and no overflow or underflow. Elementary functions work in it and round once.
/// Sums and products are truncated, and exact where the result fits in 126 bits.
/// </summary>
internal readonly record struct Extended(bool Negative, int Exponent, ulong Upper, ulong Lower)
{
    private const ulong TopBit = 1UL << 63;

    // Below every other exponent, so that zero needs no special case in a sum or a comparison.
    private const int ZeroExponent = -(1 << 28);

    public static Extended Zero => new(false, ZeroExponent, 0, 0);

    public static Extended One => new(false, 0, TopBit, 0);

    public bool IsZero => Upper == 0;

    public UInt128 Significand => new(Upper, Lower);

    public Extended Abs => new(false, Exponent, Upper, Lower);

    /// <summary>±(upper, lower)·2^(exponent − 127), for any bits.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Extended Normalize(bool negative, int exponent, ulong upper, ulong lower)
    {
        if (upper == 0)
        {
            if (lower == 0)
                return new(negative, ZeroExponent, 0, 0);
            (exponent, upper, lower) = (exponent - 64, lower, 0);
        }

        int shift = BitOperations.LeadingZeroCount(upper);
        return new(negative, exponent - shift, Word.ShiftLeft(upper, lower, shift), lower << shift);
    }

    /// <summary>±integer·2^scale.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Extended FromInteger(bool negative, UInt128 integer, int scale = 0) =>
        Normalize(negative, scale + 127, (ulong)(integer >> 64), (ulong)integer);

    /// <summary>integer·2^scale, with the last bit set if any is lost.</summary>
    public static Extended FromInteger(BigInteger integer, int scale = 0)
    {
        BigInteger magnitude = BigInteger.Abs(integer);
        int excess = (int)Math.Max(0, magnitude.GetBitLength() - 128);
        ulong lost = Word.Bit(excess > 0 && BigInteger.TrailingZeroCount(magnitude) < excess);
        return FromInteger(integer.Sign < 0, (UInt128)(magnitude >> excess) | lost, scale + excess);
    }

    [MethodImpl(AggressiveInlining)]
    public static implicit operator Extended(int value) => Normalize(value < 0, 63, (ulong)Math.Abs((long)value), 0);

    [MethodImpl(AggressiveInlining)]
    public static Extended operator -(Extended a) => new(!a.Negative, a.Exponent, a.Upper, a.Lower);

    [MethodImpl(AggressiveInlining)]
    public static Extended operator -(Extended a, Extended b) => a + -b;

    [MethodImpl(AggressiveInlining)]
    public static Extended operator +(Extended a, Extended b)
    {
        if (a.IsSmallerThan(b))
            (a, b) = (b, a);

        int distance = a.Exponent - b.Exponent;
        if (distance >= 128)
            return a;

        (ulong bUpper, ulong bLower) = distance < 64 ? (b.Upper >> distance, Word.ShiftRight(b.Upper, b.Lower, distance)) : (0, b.Upper >> distance);
        if (a.Negative != b.Negative)
            return Normalize(a.Negative, a.Exponent, a.Upper - bUpper - Word.Bit(a.Lower < bLower), a.Lower - bLower);

        ulong lower = a.Lower + bLower, partial = a.Upper + bUpper;
        ulong upper = partial + Word.Bit(lower < bLower);
        return partial < bUpper || upper < partial
            ? new(a.Negative, a.Exponent + 1, TopBit | (upper >> 1), Word.ShiftRight(upper, lower, 1))
            : new(a.Negative, a.Exponent, upper, lower);
    }

    [MethodImpl(AggressiveInlining)]
    public static Extended operator *(Extended a, Extended b)
    {
        if (a.IsZero || b.IsZero)
            return new(a.Negative != b.Negative, ZeroExponent, 0, 0);

        UInt256 product = UInt256.Product(a.Upper, a.Lower, b.Upper, b.Lower);
        int shift = (int)(~product.W3 >> 63);
        return new(
            a.Negative != b.Negative,
            a.Exponent + b.Exponent + 1 - shift,
            Word.ShiftLeft(product.W3, product.W2, shift),
            Word.ShiftLeft(product.W2, product.W1, shift));
    }

    /// <summary>The quotient to 122 bits, by one correction of a 62-bit one. The divisor is not zero.</summary>
    public static Extended operator /(Extended a, Extended b)
    {
        Extended reciprocal = Normalize(b.Negative, -b.Exponent - 1, Word.Reciprocal(b.Upper), 0);
        Extended quotient = a * reciprocal;
        return quotient + ((a - (quotient * b)) * reciprocal);
    }

    /// <summary>The square root of the magnitude, to 124 bits.</summary>
    public Extended Sqrt()
    {
        if (IsZero)
            return this;

        // With h ≈ 1/(2√a) to 51 bits from the hardware, each step r += (a − r²)·h adds as many.
        const double TwoTo93 = 9.903520314283042e27;
        int half = Exponent >> 1;
        long seed = (long)(TwoTo93 / Math.Sqrt((long)(Upper >> 1) * (1.0 + (Exponent & 1))));
        Extended h = Normalize(false, -half, (ulong)seed, 0);
        Extended a = Abs, root = (a * h).ScaleB(1);
        for (int step = 0; step < 2; step++)
            root += (a - (root * root)) * h;
        return root;
    }

    [MethodImpl(AggressiveInlining)]
    public Extended ScaleB(int power) => IsZero ? this : new(Negative, Exponent + power, Upper, Lower);

    public Extended WithSign(bool negative) => new(negative, Exponent, Upper, Lower);

    /// <summary>Whether the magnitude is below the other's.</summary>
    [MethodImpl(AggressiveInlining)]
    public bool IsSmallerThan(Extended other) =>
        Exponent != other.Exponent ? Exponent < other.Exponent : Upper != other.Upper ? Upper < other.Upper : Lower < other.Lower;

    /// <summary>The first 1 to 64 bits. Their product with a short enough number is exact.</summary>
    public Extended Leading(int bits) => new(Negative, Exponent, Upper & (ulong.MaxValue << (64 - bits)), 0);

    /// <summary>The nearest integer, modulo 2³², and the exact rest, at most ½ in magnitude.</summary>
    public (int Whole, Extended Fraction) Split()
    {
        if (Exponent < -1)
            return (0, this);
        if (Exponent >= 127)
            return (Exponent >= 127 + 32 ? 0 : (Negative ? -1 : 1) * (int)(Lower << (Exponent - 127)), Zero);

        UInt128 fraction = Significand << (Exponent + 1);
        bool roundsUp = Int128.IsNegative((Int128)fraction);
        int whole = (int)(Significand >> 1 >> (126 - Exponent)) + (roundsUp ? 1 : 0);
        return (Negative ? -whole : whole, FromInteger(Negative != roundsUp, roundsUp ? -fraction : fraction, -128));
    }
}
