using System.Text.Json.Serialization;

namespace Expo;

/// <summary>
/// An IEEE 754 binary128 number: 113 significant bits (34 digits), and magnitudes from 6.5e-4966 to
/// 1.2e4932. Arithmetic, square roots and conversions are correctly rounded, to nearest with ties to
/// even; elementary functions are within one unit in the last place.
/// </summary>
/// <remarks>
/// A C# literal such as 0.1 is a double, and converts with its error. Write
/// <c>Float128.Parse("0.1", CultureInfo.InvariantCulture)</c> or <c>(Float128)1 / 10</c> for all the digits.
/// </remarks>
[StructLayout(LayoutKind.Sequential)]
[JsonConverter(typeof(Float128JsonConverter))]
public readonly partial struct Float128 : IBinaryFloatingPointIeee754<Float128>, IMinMaxValue<Float128>
{
    internal const int SignificandBits = 113;
    internal const int FractionBits = SignificandBits - 1;
    internal const int Bias = 16383;

    /// <summary>The exponent of the smallest subnormal number.</summary>
    internal const int LeastExponent = 1 - Bias - FractionBits;

    /// <summary>The bits below the significand once it is moved to the top of 128.</summary>
    internal const int GuardBits = 128 - SignificandBits;

    // The upper word holds the sign, 15 bits of exponent and the first 48 bits of the fraction.
    private const int UpperFractionBits = FractionBits - 64;
    private const int SpecialExponent = 0x7FFF;
    private const ulong SignBit = 1UL << 63;
    private const ulong HiddenBit = 1UL << UpperFractionBits;
    private const ulong QuietBit = HiddenBit >> 1;
    private const ulong InfinityBits = (ulong)SpecialExponent << UpperFractionBits;
    private const ulong OneBits = (ulong)Bias << UpperFractionBits;

    // In this order, a little-endian machine stores the same bytes as for C's _Float128.
    private readonly ulong lower;
    private readonly ulong upper;

    private Float128(ulong upper, ulong lower)
    {
        this.upper = upper;
        this.lower = lower;
    }

    /// <inheritdoc/>
    public static Float128 Zero => default;

    /// <inheritdoc/>
    public static Float128 NegativeZero => new(SignBit, 0);

    /// <inheritdoc/>
    public static Float128 One => new(OneBits, 0);

    /// <inheritdoc/>
    public static Float128 NegativeOne => new(SignBit | OneBits, 0);

    /// <summary>The smallest positive number, about 6.5e-4966. As for double, this is not the machine epsilon.</summary>
    public static Float128 Epsilon => new(0, 1);

    /// <inheritdoc/>
    public static Float128 MaxValue => new(InfinityBits - 1, ulong.MaxValue);

    /// <inheritdoc/>
    public static Float128 MinValue => -MaxValue;

    /// <inheritdoc/>
    public static Float128 PositiveInfinity => new(InfinityBits, 0);

    /// <inheritdoc/>
    public static Float128 NegativeInfinity => new(SignBit | InfinityBits, 0);

    /// <inheritdoc/>
    public static Float128 NaN => new(SignBit | InfinityBits | QuietBit, 0);

    /// <inheritdoc/>
    public static Float128 E => new(0x4000_5BF0_A8B1_4576, 0x9535_5FB8_AC40_4E7A);

    /// <inheritdoc/>
    public static Float128 Pi => new(0x4000_921F_B544_42D1, 0x8469_898C_C517_01B8);

    /// <inheritdoc/>
    public static Float128 Tau => new(Pi.upper + HiddenBit, Pi.lower);

    static Float128 IAdditiveIdentity<Float128, Float128>.AdditiveIdentity => Zero;

    static Float128 IMultiplicativeIdentity<Float128, Float128>.MultiplicativeIdentity => One;

    static int INumberBase<Float128>.Radix => 2;

    private int BiasedExponent => (int)(upper >> UpperFractionBits) & SpecialExponent;

    private UInt128 Magnitude => new(upper & ~SignBit, lower);

    private bool IsZero => ((upper << 1) | lower) == 0;

    private bool IsFiniteNonzero => IsFinite(this) && !IsZero;

    /// <summary>The integer s in |x| = s·2^<see cref="UnitExponent"/>.</summary>
    internal UInt128 Significand => new((upper & (HiddenBit - 1)) | (BiasedExponent == 0 ? 0 : HiddenBit), lower);

    /// <summary>The exponent of the last place.</summary>
    internal int UnitExponent => Math.Max(BiasedExponent, 1) - Bias - FractionBits;

    /// <summary>The number with this binary128 encoding.</summary>
    public static Float128 FromBits(UInt128 bits) => new((ulong)(bits >> 64), (ulong)bits);

    /// <summary>The binary128 encoding of a number.</summary>
    public static UInt128 ToBits(Float128 value) => new(value.upper, value.lower);

    /// <inheritdoc/>
    public static bool IsFinite(Float128 value) => (value.upper & InfinityBits) != InfinityBits;

    /// <inheritdoc/>
    public static bool IsInfinity(Float128 value) => (value.upper & ~SignBit) == InfinityBits && value.lower == 0;

    /// <inheritdoc/>
    [MethodImpl(AggressiveInlining)]
    public static bool IsNaN(Float128 value) => ((value.upper & ~SignBit) | Word.Bit(value.lower != 0)) > InfinityBits;

    /// <inheritdoc/>
    public static bool IsNegative(Float128 value) => (long)value.upper < 0;

    /// <inheritdoc/>
    public static bool IsPositive(Float128 value) => (long)value.upper >= 0;

    /// <inheritdoc/>
    public static bool IsNegativeInfinity(Float128 value) => IsInfinity(value) && IsNegative(value);

    /// <inheritdoc/>
    public static bool IsPositiveInfinity(Float128 value) => IsInfinity(value) && IsPositive(value);

    /// <inheritdoc/>
    public static bool IsNormal(Float128 value) => IsNormalExponent(value.BiasedExponent);

    /// <inheritdoc/>
    public static bool IsSubnormal(Float128 value) => value.BiasedExponent == 0 && !value.IsZero;

    /// <inheritdoc/>
    public static bool IsRealNumber(Float128 value) => !IsNaN(value);

    /// <inheritdoc/>
    public static bool IsInteger(Float128 value) => value.IsZero || (IsFinite(value) && LowestBitExponent(value) >= 0);

    /// <inheritdoc/>
    public static bool IsEvenInteger(Float128 value) => value.IsZero || (IsFinite(value) && LowestBitExponent(value) > 0);

    /// <inheritdoc/>
    public static bool IsOddInteger(Float128 value) => value.IsFiniteNonzero && LowestBitExponent(value) == 0;

    /// <inheritdoc/>
    public static bool IsPow2(Float128 value) => IsPositive(value) && IsFinite(value) && UInt128.IsPow2(value.Significand);

    static bool INumberBase<Float128>.IsZero(Float128 value) => value.IsZero;

    static bool INumberBase<Float128>.IsCanonical(Float128 value) => true;

    static bool INumberBase<Float128>.IsComplexNumber(Float128 value) => false;

    static bool INumberBase<Float128>.IsImaginaryNumber(Float128 value) => false;

    /// <inheritdoc/>
    public static Float128 Abs(Float128 value) => new(value.upper & ~SignBit, value.lower);

    /// <inheritdoc/>
    public static Float128 CopySign(Float128 value, Float128 sign) => new((value.upper & ~SignBit) | (sign.upper & SignBit), value.lower);

    /// <inheritdoc/>
    public static int Sign(Float128 value) =>
        IsNaN(value) ? throw new ArithmeticException("NaN has no sign.") : value.IsZero ? 0 : IsNegative(value) ? -1 : 1;

    private static bool IsNormalExponent(int biasedExponent) => (uint)(biasedExponent - 1) < SpecialExponent - 1;

    private static int LowestBitExponent(Float128 value) => value.UnitExponent + (int)UInt128.TrailingZeroCount(value.Significand);

    private static Float128 Signed(bool negative, Float128 magnitude) => negative ? -magnitude : magnitude;
}
