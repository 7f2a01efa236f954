namespace Expo;

// The conversions of generic math. The compiler folds each chain of type tests down to one conversion.
public readonly partial struct Float128
{
    /// <inheritdoc/>
    [MethodImpl(AggressiveInlining)]
    public static Float128 CreateChecked<TOther>(TOther value)
        where TOther : INumberBase<TOther> =>
        TryConvertFrom(value, out Float128 result) || TOther.TryConvertToChecked(value, out result) ? result : throw NoConversion(typeof(TOther));

    /// <inheritdoc/>
    [MethodImpl(AggressiveInlining)]
    public static Float128 CreateSaturating<TOther>(TOther value)
        where TOther : INumberBase<TOther> =>
        TryConvertFrom(value, out Float128 result) || TOther.TryConvertToSaturating(value, out result) ? result : throw NoConversion(typeof(TOther));

    /// <inheritdoc/>
    [MethodImpl(AggressiveInlining)]
    public static Float128 CreateTruncating<TOther>(TOther value)
        where TOther : INumberBase<TOther> =>
        TryConvertFrom(value, out Float128 result) || TOther.TryConvertToTruncating(value, out result) ? result : throw NoConversion(typeof(TOther));

    static bool INumberBase<Float128>.TryConvertFromChecked<TOther>(TOther value, out Float128 result) => TryConvertFrom(value, out result);

    static bool INumberBase<Float128>.TryConvertFromSaturating<TOther>(TOther value, out Float128 result) => TryConvertFrom(value, out result);

    static bool INumberBase<Float128>.TryConvertFromTruncating<TOther>(TOther value, out Float128 result) => TryConvertFrom(value, out result);

    static bool INumberBase<Float128>.TryConvertToChecked<TOther>(Float128 value, [MaybeNullWhen(false)] out TOther result) =>
        TryConvertTo(value, check: true, out result);

    static bool INumberBase<Float128>.TryConvertToSaturating<TOther>(Float128 value, [MaybeNullWhen(false)] out TOther result) =>
        TryConvertTo(value, check: false, out result);

    static bool INumberBase<Float128>.TryConvertToTruncating<TOther>(Float128 value, [MaybeNullWhen(false)] out TOther result) =>
        TryConvertTo(value, check: false, out result);

    [MethodImpl(AggressiveInlining)]
    private static bool TryConvertFrom<TOther>(TOther value, out Float128 result)
        where TOther : INumberBase<TOther>
    {
        result = default;
        if (typeof(TOther) == typeof(Float128))
            result = (Float128)(object)value;
        else if (typeof(TOther) == typeof(double))
            result = (double)(object)value;
        else if (typeof(TOther) == typeof(float))
            result = (float)(object)value;
        else if (typeof(TOther) == typeof(Half))
            result = (Half)(object)value;
        else if (typeof(TOther) == typeof(NFloat))
            result = ((NFloat)(object)value).Value;
        else if (typeof(TOther) == typeof(sbyte))
            result = (sbyte)(object)value;
        else if (typeof(TOther) == typeof(byte))
            result = (byte)(object)value;
        else if (typeof(TOther) == typeof(short))
            result = (short)(object)value;
        else if (typeof(TOther) == typeof(ushort))
            result = (ushort)(object)value;
        else if (typeof(TOther) == typeof(char))
            result = (char)(object)value;
        else if (typeof(TOther) == typeof(int))
            result = (int)(object)value;
        else if (typeof(TOther) == typeof(uint))
            result = (uint)(object)value;
        else if (typeof(TOther) == typeof(long))
            result = (long)(object)value;
        else if (typeof(TOther) == typeof(ulong))
            result = (ulong)(object)value;
        else if (typeof(TOther) == typeof(nint))
            result = (nint)(object)value;
        else if (typeof(TOther) == typeof(nuint))
            result = (nuint)(object)value;
        else if (typeof(TOther) == typeof(Int128))
            result = (Float128)(Int128)(object)value;
        else if (typeof(TOther) == typeof(UInt128))
            result = (Float128)(UInt128)(object)value;
        else if (typeof(TOther) == typeof(decimal))
            result = (Float128)(decimal)(object)value;
        else if (typeof(TOther) == typeof(BigInteger))
            result = (Float128)(BigInteger)(object)value;
        else if (typeof(TOther) == typeof(Complex) && ((Complex)(object)value).Imaginary == 0)
            result = ((Complex)(object)value).Real;
        else
            return false;
        return true;
    }

    [MethodImpl(AggressiveInlining)]
    private static bool TryConvertTo<TOther>(Float128 value, bool check, [MaybeNullWhen(false)] out TOther result)
        where TOther : INumberBase<TOther>
    {
        result = default!;
        if (typeof(TOther) == typeof(Float128))
            result = (TOther)(object)value;
        else if (typeof(TOther) == typeof(double))
            result = (TOther)(object)(double)value;
        else if (typeof(TOther) == typeof(float))
            result = (TOther)(object)(float)value;
        else if (typeof(TOther) == typeof(Half))
            result = (TOther)(object)(Half)value;
        else if (typeof(TOther) == typeof(NFloat))
            result = (TOther)(object)(NFloat.Size == sizeof(double) ? (NFloat)(double)value : (float)value);
        else if (typeof(TOther) == typeof(sbyte))
            result = (TOther)(object)ToInteger<sbyte>(value, check);
        else if (typeof(TOther) == typeof(byte))
            result = (TOther)(object)ToInteger<byte>(value, check);
        else if (typeof(TOther) == typeof(short))
            result = (TOther)(object)ToInteger<short>(value, check);
        else if (typeof(TOther) == typeof(ushort))
            result = (TOther)(object)ToInteger<ushort>(value, check);
        else if (typeof(TOther) == typeof(char))
            result = (TOther)(object)ToInteger<char>(value, check);
        else if (typeof(TOther) == typeof(int))
            result = (TOther)(object)ToInteger<int>(value, check);
        else if (typeof(TOther) == typeof(uint))
            result = (TOther)(object)ToInteger<uint>(value, check);
        else if (typeof(TOther) == typeof(long))
            result = (TOther)(object)ToInteger<long>(value, check);
        else if (typeof(TOther) == typeof(ulong))
            result = (TOther)(object)ToInteger<ulong>(value, check);
        else if (typeof(TOther) == typeof(nint))
            result = (TOther)(object)ToInteger<nint>(value, check);
        else if (typeof(TOther) == typeof(nuint))
            result = (TOther)(object)ToInteger<nuint>(value, check);
        else if (typeof(TOther) == typeof(Int128))
            result = (TOther)(object)ToInteger<Int128>(value, check);
        else if (typeof(TOther) == typeof(UInt128))
            result = (TOther)(object)ToInteger<UInt128>(value, check);
        else if (typeof(TOther) == typeof(decimal))
            result = (TOther)(object)ToDecimal(value, check);
        else if (typeof(TOther) == typeof(BigInteger))
            result = (TOther)(object)(check || !IsNaN(value) ? (BigInteger)value : BigInteger.Zero);
        else if (typeof(TOther) == typeof(Complex))
            result = (TOther)(object)new Complex((double)value, 0);
        else
            return false;
        return true;
    }

    private static NotSupportedException NoConversion(Type type) => new($"This {type.Name} cannot be converted to Float128.");
}
