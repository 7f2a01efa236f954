using System.Runtime.InteropServices;
using FsCheck.Xunit;
using static Expo.Core.Tests.Numerics.Float128Samples;

namespace Expo.Core.Tests.Numerics;

public sealed class Float128ConversionTests
{
    [Fact]
    public void Every_integer_type_truncates_saturates_and_checks()
    {
        Check<sbyte>();
        Check<byte>();
        Check<short>();
        Check<ushort>();
        Check<char>();
        Check<int>();
        Check<uint>();
        Check<long>();
        Check<ulong>();
        Check<nint>();
        Check<nuint>();
        Check<Int128>();
        Check<UInt128>();

        static void Check<TInteger>()
            where TInteger : IBinaryInteger<TInteger>, IMinMaxValue<TInteger>
        {
            Float128 least = Float128.CreateChecked(TInteger.MinValue), most = Float128.CreateTruncating(TInteger.MaxValue);
            Assert.Equal(((Rational)BigInteger.CreateChecked(TInteger.MaxValue)).Nearest(), most);
            Assert.Equal(TInteger.MinValue, TInteger.CreateChecked(least - 0.75));
            Assert.Equal(TInteger.CreateChecked(99), TInteger.CreateChecked((Float128)99.9));
            Assert.Equal(TInteger.MaxValue, TInteger.CreateSaturating(most + 1));
            Assert.Equal(TInteger.MinValue, TInteger.CreateTruncating(Float128.NegativeInfinity));
            Assert.Equal(TInteger.Zero, TInteger.CreateSaturating(Float128.NaN));
            Assert.All(
                [most + 1, Float128.BitDecrement(least - 1), Float128.NaN], value => Assert.Throws<OverflowException>(() => TInteger.CreateChecked(value)));
        }
    }

    [Fact]
    public void Casts_saturate_unless_they_are_checked()
    {
        Float128 large = 1e30;
        Assert.Equal((int.MaxValue, 0UL, -7L), ((int)large, (ulong)-large, (long)(Float128)(-7.9)));
        Assert.Throws<OverflowException>(() => checked((int)large));
        Assert.Throws<OverflowException>(() => (decimal)large);
        Assert.Throws<OverflowException>(() => (BigInteger)Float128.PositiveInfinity);
        Assert.Equal(decimal.MinValue, decimal.CreateSaturating(-large));
        Assert.Equal(Float128.NegativeInfinity, (Float128)(-BigInteger.Pow(10, 20_000)));
    }

    [Fact]
    public void Every_Half_converts_exactly() => Assert.All(Enumerable.Range(0, 1 << 16).Select(bits => BitConverter.UInt16BitsToHalf((ushort)bits)), half =>
        Assert.True(
            half.Equals(Half.CreateChecked(Float128.CreateChecked(half))) && ((Float128)half).Equals((double)half) && ((Float128)half).Equals((float)half)));

    [Fact]
    public void Subnormal_doubles_and_floats_convert_exactly() =>
        Assert.Equal((Float128.ScaleB(3, -1074), Float128.ScaleB(-3, -149)), ((Float128)(3 * double.Epsilon), (Float128)(-3 * float.Epsilon)));

    [Property(MaxTest = 500, Replay = "(113,15)", QuietOnSuccess = true)]
    public bool A_decimal_converts_to_the_nearest_number_and_back(decimal value) =>
        Float128.CreateChecked(value) == Parse(value.ToString(System.Globalization.CultureInfo.InvariantCulture))
            && decimal.CreateChecked((Float128)value) == value;

    [Fact]
    public void Complex_and_native_numbers_convert_when_they_are_real()
    {
        Assert.Equal((1.5, 2.5), (Float128.CreateChecked(new Complex(1.5, 0)), Float128.CreateChecked((NFloat)2.5f)));
        Assert.Equal((new Complex(1.5, 0), (NFloat)2.5f), (Complex.CreateChecked((Float128)1.5), NFloat.CreateChecked((Float128)2.5)));
        Assert.Throws<NotSupportedException>(() => Float128.CreateChecked(Complex.ImaginaryOne));
    }

    [Fact]
    public void The_exponent_and_significand_are_written_in_either_byte_order()
    {
        IFloatingPoint<Float128> value = (Float128)(-0.375);
        byte[] bytes = new byte[16];
        Assert.Equal(-2, new BigInteger(bytes.AsSpan(0, value.WriteExponentLittleEndian(bytes))));
        Assert.Equal(-2, new BigInteger(bytes.AsSpan(0, value.WriteExponentBigEndian(bytes)), isBigEndian: true));
        Assert.Equal((BigInteger)3 << 111, new BigInteger(bytes.AsSpan(0, value.WriteSignificandLittleEndian(bytes))));
        Assert.Equal((BigInteger)3 << 111, new BigInteger(bytes.AsSpan(0, value.WriteSignificandBigEndian(bytes)), isBigEndian: true));
        Assert.False(value.TryWriteSignificandBigEndian(new byte[15], out _));
        Assert.Equal(16, System.Runtime.CompilerServices.Unsafe.SizeOf<Float128>());
    }
}
