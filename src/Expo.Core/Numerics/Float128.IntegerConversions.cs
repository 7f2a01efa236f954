namespace Expo;

// Conversions to and from the integer types.
public readonly partial struct Float128
{
    /// <summary>Converts exactly.</summary>
    public static implicit operator Float128(sbyte value) => FromInt64(value);

    /// <summary>Converts exactly.</summary>
    public static implicit operator Float128(byte value) => FromWord(0, value);

    /// <summary>Converts exactly.</summary>
    public static implicit operator Float128(short value) => FromInt64(value);

    /// <summary>Converts exactly.</summary>
    public static implicit operator Float128(ushort value) => FromWord(0, value);

    /// <summary>Converts exactly.</summary>
    public static implicit operator Float128(char value) => FromWord(0, value);

    /// <summary>Converts exactly.</summary>
    public static implicit operator Float128(int value) => FromInt64(value);

    /// <summary>Converts exactly.</summary>
    public static implicit operator Float128(uint value) => FromWord(0, value);

    /// <summary>Converts exactly.</summary>
    public static implicit operator Float128(long value) => FromInt64(value);

    /// <summary>Converts exactly.</summary>
    public static implicit operator Float128(ulong value) => FromWord(0, value);

    /// <summary>Converts exactly.</summary>
    public static implicit operator Float128(nint value) => FromInt64(value);

    /// <summary>Converts exactly.</summary>
    public static implicit operator Float128(nuint value) => FromWord(0, value);

    /// <summary>Converts to the nearest number.</summary>
    public static explicit operator Float128(Int128 value) =>
        Pack(Extended.FromInteger(Int128.IsNegative(value), (UInt128)(Int128.IsNegative(value) ? -value : value)));

    /// <summary>Converts to the nearest number.</summary>
    public static explicit operator Float128(UInt128 value) => Pack(Extended.FromInteger(false, value));

    /// <summary>Converts to the nearest number, or to an infinity.</summary>
    public static explicit operator Float128(BigInteger value) =>
        value.GetBitLength() > 2 * Bias ? Signed(value.Sign < 0, PositiveInfinity) : Pack(Extended.FromInteger(value));

    /// <summary>Truncates towards zero and saturates. NaN gives 0.</summary>
    public static explicit operator sbyte(Float128 value) => ToInteger<sbyte>(value, check: false);

    /// <summary>Truncates towards zero, and throws if the result does not fit.</summary>
    public static explicit operator checked sbyte(Float128 value) => ToInteger<sbyte>(value, check: true);

    /// <summary>Truncates towards zero and saturates. NaN gives 0.</summary>
    public static explicit operator byte(Float128 value) => ToInteger<byte>(value, check: false);

    /// <summary>Truncates towards zero, and throws if the result does not fit.</summary>
    public static explicit operator checked byte(Float128 value) => ToInteger<byte>(value, check: true);

    /// <summary>Truncates towards zero and saturates. NaN gives 0.</summary>
    public static explicit operator short(Float128 value) => ToInteger<short>(value, check: false);

    /// <summary>Truncates towards zero, and throws if the result does not fit.</summary>
    public static explicit operator checked short(Float128 value) => ToInteger<short>(value, check: true);

    /// <summary>Truncates towards zero and saturates. NaN gives 0.</summary>
    public static explicit operator ushort(Float128 value) => ToInteger<ushort>(value, check: false);

    /// <summary>Truncates towards zero, and throws if the result does not fit.</summary>
    public static explicit operator checked ushort(Float128 value) => ToInteger<ushort>(value, check: true);

    /// <summary>Truncates towards zero and saturates. NaN gives 0.</summary>
    public static explicit operator char(Float128 value) => ToInteger<char>(value, check: false);

    /// <summary>Truncates towards zero, and throws if the result does not fit.</summary>
    public static explicit operator checked char(Float128 value) => ToInteger<char>(value, check: true);

    /// <summary>Truncates towards zero and saturates. NaN gives 0.</summary>
    public static explicit operator int(Float128 value) => ToInteger<int>(value, check: false);

    /// <summary>Truncates towards zero, and throws if the result does not fit.</summary>
    public static explicit operator checked int(Float128 value) => ToInteger<int>(value, check: true);

    /// <summary>Truncates towards zero and saturates. NaN gives 0.</summary>
    public static explicit operator uint(Float128 value) => ToInteger<uint>(value, check: false);

    /// <summary>Truncates towards zero, and throws if the result does not fit.</summary>
    public static explicit operator checked uint(Float128 value) => ToInteger<uint>(value, check: true);

    /// <summary>Truncates towards zero and saturates. NaN gives 0.</summary>
    public static explicit operator long(Float128 value) => ToInteger<long>(value, check: false);

    /// <summary>Truncates towards zero, and throws if the result does not fit.</summary>
    public static explicit operator checked long(Float128 value) => ToInteger<long>(value, check: true);

    /// <summary>Truncates towards zero and saturates. NaN gives 0.</summary>
    public static explicit operator ulong(Float128 value) => ToInteger<ulong>(value, check: false);

    /// <summary>Truncates towards zero, and throws if the result does not fit.</summary>
    public static explicit operator checked ulong(Float128 value) => ToInteger<ulong>(value, check: true);

    /// <summary>Truncates towards zero and saturates. NaN gives 0.</summary>
    public static explicit operator nint(Float128 value) => ToInteger<nint>(value, check: false);

    /// <summary>Truncates towards zero, and throws if the result does not fit.</summary>
    public static explicit operator checked nint(Float128 value) => ToInteger<nint>(value, check: true);

    /// <summary>Truncates towards zero and saturates. NaN gives 0.</summary>
    public static explicit operator nuint(Float128 value) => ToInteger<nuint>(value, check: false);

    /// <summary>Truncates towards zero, and throws if the result does not fit.</summary>
    public static explicit operator checked nuint(Float128 value) => ToInteger<nuint>(value, check: true);

    /// <summary>Truncates towards zero and saturates. NaN gives 0.</summary>
    public static explicit operator Int128(Float128 value) => ToInteger<Int128>(value, check: false);

    /// <summary>Truncates towards zero, and throws if the result does not fit.</summary>
    public static explicit operator checked Int128(Float128 value) => ToInteger<Int128>(value, check: true);

    /// <summary>Truncates towards zero and saturates. NaN gives 0.</summary>
    public static explicit operator UInt128(Float128 value) => ToInteger<UInt128>(value, check: false);

    /// <summary>Truncates towards zero, and throws if the result does not fit.</summary>
    public static explicit operator checked UInt128(Float128 value) => ToInteger<UInt128>(value, check: true);

    /// <summary>Truncates towards zero, and throws if the number is not finite.</summary>
    public static explicit operator BigInteger(Float128 value)
    {
        if (!IsFinite(value))
            throw OutOfRange(value, nameof(BigInteger));

        BigInteger magnitude = (BigInteger)value.Significand << value.UnitExponent;
        return IsNegative(value) ? -magnitude : magnitude;
    }

    [MethodImpl(AggressiveInlining)]
    private static Float128 FromInt64(long value) => FromWord((ulong)value & SignBit, (ulong)(value < 0 ? -value : value));

    [MethodImpl(AggressiveInlining)]
    private static Float128 FromWord(ulong sign, ulong magnitude)
    {
        if (magnitude == 0)
            return Zero;

        int shift = BitOperations.LeadingZeroCount(magnitude);
        ulong fraction = magnitude << shift << 1;
        return new(sign | ((ulong)(Bias + 63 - shift) << UpperFractionBits) | (fraction >> (64 - UpperFractionBits)), fraction << UpperFractionBits);
    }

    private static TInteger ToInteger<TInteger>(Float128 value, bool check)
        where TInteger : IBinaryInteger<TInteger>, IMinMaxValue<TInteger>
    {
        int exponent = value.Exponent;
        if (exponent < 0)
            return TInteger.Zero;

        bool negative = IsNegative(value);
        if (exponent < 128)
        {
            UInt128 magnitude = new UInt128(value.AlignedUpper, value.AlignedLower) >> (127 - exponent);
            if (magnitude <= (negative ? -UInt128.CreateTruncating(TInteger.MinValue) : UInt128.CreateTruncating(TInteger.MaxValue)))
                return TInteger.CreateTruncating(negative ? -magnitude : magnitude);
        }

        if (check)
            throw OutOfRange(value, typeof(TInteger).Name);
        return IsNaN(value) ? TInteger.Zero : negative ? TInteger.MinValue : TInteger.MaxValue;
    }

    private static OverflowException OutOfRange(Float128 value, string type) => new($"{value} is outside the range of {type}.");
}
