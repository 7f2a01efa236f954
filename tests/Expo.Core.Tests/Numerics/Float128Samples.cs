using System.Globalization;
using FsCheck;
using FsCheck.Fluent;

namespace Expo.Core.Tests.Numerics;

/// <summary>Finite numbers that favour the hard cases: long runs of equal bits, near exponents and the ends of the range.</summary>
public static class Float128Samples
{
    public static Arbitrary<Float128> Numbers() => Gen.Choose(0, int.MaxValue - 1).Select(seed => Next(new Random(seed))).ToArbitrary();

    internal static Float128 Next(Random random)
    {
        UInt128 fraction = random.Next(2) == 0 ? UInt128.Zero : new UInt128((ulong)random.NextInt64(), (ulong)random.NextInt64() * 3);
        for (int runs = random.Next(4); runs > 0; runs--)
            fraction ^= (UInt128.One << random.Next(113)) - 1;

        int field = random.Next(10) switch
        {
            0 => Math.Max(0, random.Next(-60, 120)),
            1 => 0x7FFE - random.Next(4),
            2 => random.Next(0x7FFF),
            < 6 => 16383 + random.Next(-130, 130),
            _ => 16383 + random.Next(-2, 3),
        };
        return Float128.FromBits(((UInt128)((random.Next(2) << 15) | field) << 112) | (fraction << 16 >> 16));
    }

    internal static Float128 FromHex(string text) =>
        text is "NaN" or "" ? Float128.NaN : Float128.FromBits(UInt128.Parse(text, NumberStyles.HexNumber, CultureInfo.InvariantCulture));

    internal static string ToHex(Float128 value) => Float128.IsNaN(value) ? "NaN" : Float128.ToBits(value).ToString("x32", CultureInfo.InvariantCulture);

    internal static Float128 Parse(string text) => Float128.Parse(text, CultureInfo.InvariantCulture);

    internal static void AssertWithinOneUlp(Float128 expected, Float128 actual, string what) => Assert.True(
        ToHex(expected) == ToHex(actual) || Float128.BitIncrement(expected) == actual || Float128.BitDecrement(expected) == actual,
        $"{what} is {actual}, not {expected}");
}
