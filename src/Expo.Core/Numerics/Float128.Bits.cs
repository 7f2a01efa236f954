using System.Buffers.Binary;

namespace Expo;

// Operations on the encoding and its fields.
public readonly partial struct Float128
{
    static Float128 IBinaryNumber<Float128>.AllBitsSet => new(ulong.MaxValue, ulong.MaxValue);

    private short Exponent => (short)(BiasedExponent - Bias);

    /// <inheritdoc/>
    public static Float128 BitIncrement(Float128 x) =>
        IsNaN(x) || IsPositiveInfinity(x) ? x : x.IsZero ? Epsilon : FromBits(IsNegative(x) ? ToBits(x) - UInt128.One : ToBits(x) + UInt128.One);

    /// <inheritdoc/>
    public static Float128 BitDecrement(Float128 x) => -BitIncrement(-x);

    /// <inheritdoc/>
    public static int ILogB(Float128 x) => x.IsZero ? int.MinValue : IsFinite(x) ? x.Unpack().Exponent : int.MaxValue;

    /// <inheritdoc/>
    public static Float128 ScaleB(Float128 x, int n)
    {
        const int BeyondEveryExponent = 4 * Bias;
        return IsFinite(x) ? Pack(x.Unpack().ScaleB(Math.Clamp(n, -BeyondEveryExponent, BeyondEveryExponent))) : x;
    }

    static Float128 IBitwiseOperators<Float128, Float128, Float128>.operator &(Float128 left, Float128 right) => FromBits(ToBits(left) & ToBits(right));

    static Float128 IBitwiseOperators<Float128, Float128, Float128>.operator |(Float128 left, Float128 right) => FromBits(ToBits(left) | ToBits(right));

    static Float128 IBitwiseOperators<Float128, Float128, Float128>.operator ^(Float128 left, Float128 right) => FromBits(ToBits(left) ^ ToBits(right));

    static Float128 IBitwiseOperators<Float128, Float128, Float128>.operator ~(Float128 value) => FromBits(~ToBits(value));

    int IFloatingPoint<Float128>.GetExponentByteCount() => sizeof(short);

    int IFloatingPoint<Float128>.GetExponentShortestBitLength() => ((IBinaryInteger<short>)Exponent).GetShortestBitLength();

    int IFloatingPoint<Float128>.GetSignificandByteCount() => 16;

    int IFloatingPoint<Float128>.GetSignificandBitLength() => SignificandBits;

    bool IFloatingPoint<Float128>.TryWriteExponentBigEndian(Span<byte> destination, out int bytesWritten) =>
        Wrote(BinaryPrimitives.TryWriteInt16BigEndian(destination, Exponent), sizeof(short), out bytesWritten);

    bool IFloatingPoint<Float128>.TryWriteExponentLittleEndian(Span<byte> destination, out int bytesWritten) =>
        Wrote(BinaryPrimitives.TryWriteInt16LittleEndian(destination, Exponent), sizeof(short), out bytesWritten);

    bool IFloatingPoint<Float128>.TryWriteSignificandBigEndian(Span<byte> destination, out int bytesWritten) =>
        Wrote(BinaryPrimitives.TryWriteUInt128BigEndian(destination, Significand), 16, out bytesWritten);

    bool IFloatingPoint<Float128>.TryWriteSignificandLittleEndian(Span<byte> destination, out int bytesWritten) =>
        Wrote(BinaryPrimitives.TryWriteUInt128LittleEndian(destination, Significand), 16, out bytesWritten);

    private static bool Wrote(bool success, int length, out int written)
    {
        written = success ? length : 0;
        return success;
    }
}
