namespace Expo;

// Conversions to and from Half, float, double and decimal.
public readonly partial struct Float128
{
    private const int MostDecimals = 28;
    private const int DecimalIntegerBits = 96;

    /// <summary>Converts exactly.</summary>
    public static implicit operator Float128(Half value) => Widen(BitConverter.HalfToUInt16Bits(value), exponentBits: 5, fractionBits: 10);

    /// <summary>Converts exactly.</summary>
    [MethodImpl(AggressiveInlining)]
    public static implicit operator Float128(float value) => Widen(BitConverter.SingleToUInt32Bits(value), exponentBits: 8, fractionBits: 23);

    /// <summary>Converts exactly.</summary>
    [MethodImpl(AggressiveInlining)]
    public static implicit operator Float128(double value) => Widen(BitConverter.DoubleToUInt64Bits(value), exponentBits: 11, fractionBits: 52);

    /// <summary>Converts to the nearest number.</summary>
    public static explicit operator Float128(decimal value)
    {
        Span<int> words = stackalloc int[4];
        decimal.GetBits(value, words);
        UInt128 integer = new((uint)words[2], ((ulong)(uint)words[1] << 32) | (uint)words[0]);
        return Pack(Extended.FromInteger(decimal.IsNegative(value), integer)) / DecimalParser.ExactPowerOfTen(value.Scale);
    }

    /// <summary>Converts to the nearest Half.</summary>
    public static explicit operator Half(Float128 value) => BitConverter.UInt16BitsToHalf((ushort)Narrow(value, exponentBits: 5, fractionBits: 10));

    /// <summary>Converts to the nearest float.</summary>
    public static explicit operator float(Float128 value) => BitConverter.UInt32BitsToSingle((uint)Narrow(value, exponentBits: 8, fractionBits: 23));

    /// <summary>Converts to the nearest double.</summary>
    public static explicit operator double(Float128 value) => BitConverter.UInt64BitsToDouble(Narrow(value, exponentBits: 11, fractionBits: 52));

    /// <summary>Converts to the nearest decimal, and throws if the number is outside its range.</summary>
    public static explicit operator decimal(Float128 value) => ToDecimal(value, check: true);

    /// <summary>The value of a narrower IEEE 754 encoding.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Float128 Widen(ulong bits, int exponentBits, int fractionBits)
    {
        int special = (1 << exponentBits) - 1, bias = special >> 1, exponent = (int)(bits >> fractionBits) & special;
        ulong sign = bits >> (exponentBits + fractionBits) << 63, fraction = bits << (64 - fractionBits);
        if (exponent == 0)
            return fraction == 0 ? new(sign, 0) : WidenSubnormal(sign, fraction, bias);

        ulong widened = (ulong)(exponent == special ? SpecialExponent : exponent - bias + Bias);
        return new(sign | (widened << UpperFractionBits) | (fraction >> (64 - UpperFractionBits)), fraction << UpperFractionBits);
    }

    [MethodImpl(NoInlining)]
    private static Float128 WidenSubnormal(ulong sign, ulong fraction, int bias) => Pack(Extended.Normalize(sign != 0, -bias, fraction, 0));

    /// <summary>The nearest number's encoding in a narrower IEEE 754 format.</summary>
    [MethodImpl(AggressiveInlining)]
    private static ulong Narrow(Float128 value, int exponentBits, int fractionBits)
    {
        int special = (1 << exponentBits) - 1, exponent = value.Exponent + (special >> 1);
        ulong sign = value.upper >> 63 << (exponentBits + fractionBits);
        if (exponent >= special)
            return sign | ((ulong)special << fractionBits) | (Word.Bit(IsNaN(value)) << (fractionBits - 1));

        // Two more bits than are kept: the half, and whether anything follows it.
        int dropped = 127 - fractionBits - 2 + Math.Max(0, 1 - exponent);
        ulong bits = Word.ShiftRightSticky(value.AlignedUpper, value.AlignedLower, dropped).Lower;
        return sign | (((ulong)Math.Max(0, exponent - 1) << fractionBits) + ((bits + 1 + ((bits >> 2) & 1)) >> 2));
    }

    private static decimal ToDecimal(Float128 value, bool check)
    {
        for (int scale = MostDecimals; scale >= 0 && value.Exponent < DecimalIntegerBits; scale--)
        {
            BigInteger rounded = value.RoundTimesPowerOfTen(scale, MidpointRounding.ToEven);
            if (rounded.GetBitLength() > DecimalIntegerBits)
                continue;

            var integer = (UInt128)rounded;
            for (; scale > 0 && integer % 10 == 0; scale--)
                integer /= 10;
            return new((int)integer, (int)(integer >> 32), (int)(integer >> 64), IsNegative(value), (byte)scale);
        }

        if (check)
            throw OutOfRange(value, nameof(Decimal));
        return IsNaN(value) ? 0 : IsNegative(value) ? decimal.MinValue : decimal.MaxValue;
    }
}
