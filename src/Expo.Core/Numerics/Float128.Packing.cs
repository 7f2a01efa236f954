namespace Expo;

// To and from the unpacked form. Every inexact result is rounded here.
public readonly partial struct Float128
{
    private ulong AlignedUpper => SignBit | Word.ShiftLeft(upper, lower, GuardBits);

    private ulong AlignedLower => lower << GuardBits;

    /// <summary>The exact value of a finite number.</summary>
    [MethodImpl(AggressiveInlining)]
    internal Extended Unpack() => BiasedExponent != 0
        ? new(IsNegative(this), BiasedExponent - Bias, AlignedUpper, AlignedLower)
        : Extended.Normalize(IsNegative(this), LeastExponent + 127, upper & ~SignBit, lower);

    /// <summary>The nearest number.</summary>
    internal static Float128 Pack(Extended value) => Pack(Word.Bit(value.Negative) << 63, value.Exponent + Bias, value.Upper, value.Lower);

    /// <summary>The number nearest to numerator/denominator, for a positive denominator.</summary>
    internal static Float128 FromRatio(BigInteger numerator, BigInteger denominator)
    {
        // A quotient of more than 128 bits, with a last bit that stands for any remainder.
        int shift = (int)Math.Max(0, 130 + denominator.GetBitLength() - numerator.GetBitLength());
        (BigInteger quotient, BigInteger remainder) = BigInteger.DivRem(numerator << shift, denominator);
        return Pack(Extended.FromInteger((quotient << 1) + remainder.Sign, -shift - 1));
    }

    /// <summary>|x|·10^power as an exact fraction.</summary>
    internal (BigInteger Numerator, BigInteger Denominator) TimesPowerOfTen(int power)
    {
        (BigInteger numerator, BigInteger denominator) = DecimalDigits.Scale(UnitExponent, power);
        return (numerator * Significand, denominator);
    }

    /// <summary>Rounds a significand whose top bit is set, and whose last bit is set if any below it would be.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Float128 Pack(ulong sign, int biasedExponent, ulong upper, ulong lower) =>
        IsNormalExponent(biasedExponent) ? PackInRange(sign, biasedExponent, upper, lower) : PackOutOfRange(sign, biasedExponent, upper, lower);

    [MethodImpl(AggressiveInlining)]
    private static Float128 PackInRange(ulong sign, int biasedExponent, ulong upper, ulong lower)
    {
        const ulong GuardMask = (1UL << GuardBits) - 1;
        ulong kept = (upper << (64 - GuardBits)) | (lower >> GuardBits);
        ulong rounded = kept + (((lower & GuardMask) + (GuardMask >> 1) + (kept & 1)) >> GuardBits);

        // The hidden bit adds one to the exponent, and a carry out of the fraction another, up to infinity.
        ulong signAndExponent = sign | ((ulong)(uint)(biasedExponent - 1) << UpperFractionBits);
        return new(signAndExponent + (upper >> GuardBits) + Word.Bit(rounded < kept), rounded);
    }

    [MethodImpl(NoInlining)]
    private static Float128 PackOutOfRange(ulong sign, int biasedExponent, ulong upper, ulong lower)
    {
        if (biasedExponent > 0)
            return new(sign | InfinityBits, 0);

        (upper, lower) = Word.ShiftRightSticky(upper, lower, 1 - biasedExponent);
        return PackInRange(sign, 1, upper, lower);
    }

    /// <summary>The result of an operation on a NaN, which keeps its payload, or of an invalid one.</summary>
    private static Float128 Invalid(Float128 a, Float128 b = default) =>
        IsNaN(a) ? new(a.upper | QuietBit, a.lower) : IsNaN(b) ? new(b.upper | QuietBit, b.lower) : NaN;
}
