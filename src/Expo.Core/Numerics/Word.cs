using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Expo.Numerics;

/// <summary>Multi-word integer steps on 64-bit words, without branches.</summary>
internal static class Word
{
    [MethodImpl(AggressiveInlining)]
    public static ulong Bit(bool condition) => condition ? 1UL : 0UL;

    /// <summary>The upper word of a·b. Unlike <c>Math.BigMul</c>, the intrinsics keep everything in registers.</summary>
    [MethodImpl(AggressiveInlining)]
    public static ulong MultiplyHigh(ulong a, ulong b) =>
        Bmi2.X64.IsSupported ? Bmi2.X64.MultiplyNoFlags(a, b)
        : ArmBase.Arm64.IsSupported ? ArmBase.Arm64.MultiplyHigh(a, b)
        : Math.BigMul(a, b, out _);

    /// <summary>The upper half of a·b, at most two units too small.</summary>
    [MethodImpl(AggressiveInlining)]
    public static (ulong Upper, ulong Lower) MultiplyHigh(ulong aUpper, ulong aLower, ulong bUpper, ulong bLower)
    {
        ulong cross = MultiplyHigh(aUpper, bLower);
        ulong partial = cross + MultiplyHigh(aLower, bUpper);
        ulong lower = partial + (aUpper * bUpper);
        return (MultiplyHigh(aUpper, bUpper) + Bit(partial < cross) + Bit(lower < partial), lower);
    }

    /// <summary>The upper word of (upper, lower) shifted left by 0 to 63 bits.</summary>
    [MethodImpl(AggressiveInlining)]
    public static ulong ShiftLeft(ulong upper, ulong lower, int count) => (upper << count) | (lower >> 1 >> ~count);

    /// <summary>The lower word of (upper, lower) shifted right by 0 to 63 bits.</summary>
    [MethodImpl(AggressiveInlining)]
    public static ulong ShiftRight(ulong upper, ulong lower, int count) => (lower >> count) | (upper << 1 << ~count);

    /// <summary>Shifts right by any count, and sets the last bit if a one is lost, so that rounding still sees it.</summary>
    [MethodImpl(AggressiveInlining)]
    public static (ulong Upper, ulong Lower) ShiftRightSticky(ulong upper, ulong lower, int count)
    {
        if (count < 64)
            return (upper >> count, ShiftRight(upper, lower, count) | Bit(lower << 1 << ~count != 0));
        if (count < 128)
            return (0, (upper >> count) | Bit(((upper << 1 << ~count) | lower) != 0));
        return (0, Bit((upper | lower) != 0));
    }

    /// <summary>2¹²⁷/(d + 1) for d ≥ 2⁶³: never too large, and less than two units too small.</summary>
    [MethodImpl(AggressiveInlining)]
    public static ulong Reciprocal(ulong d)
    {
        // The hardware gives 49 bits, kept on the low side; one Newton step v += v·(1 − v·d) gives the rest.
        const double JustBelow2To125 = 4.2535295865117270e37;
        ulong v = (ulong)double.ConvertToIntegerNative<long>(JustBelow2To125 / (long)(d >> 1)) << 1;
        ulong productLower = (v * d) + v;
        ulong productUpper = MultiplyHigh(v, d) + Bit(productLower < v);
        ulong error = ~((productUpper << 47) | (productLower >> 17));
        return v + (MultiplyHigh(v, error) >> 46);
    }
}
