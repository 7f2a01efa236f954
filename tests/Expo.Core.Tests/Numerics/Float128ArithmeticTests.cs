using FsCheck.Xunit;
using static Expo.Core.Tests.Numerics.Rational;

namespace Expo.Core.Tests.Numerics;

[Properties(Arbitrary = [typeof(Float128Samples)], MaxTest = 2000, Replay = "(113,15)", QuietOnSuccess = true)]
public sealed class Float128ArithmeticTests
{
    [Property]
    public bool A_sum_is_correctly_rounded(Float128 a, Float128 b) => a + b == (Of(a) + Of(b)).Nearest() && a - b == (Of(a) - Of(b)).Nearest();

    [Property]
    public bool A_product_is_correctly_rounded(Float128 a, Float128 b) => a * b == (Of(a) * Of(b)).Nearest();

    [Property]
    public bool A_quotient_is_correctly_rounded(Float128 a, Float128 b) => b == 0 || a / b == (Of(a) / Of(b)).Nearest();

    [Property]
    public bool A_fused_multiply_add_is_rounded_once(Float128 a, Float128 b, Float128 c, bool cancels)
    {
        c = cancels && Float128.IsFinite(a * b) ? -(a * b) : c;
        return Float128.FusedMultiplyAdd(a, b, c) == ((Of(a) * Of(b)) + Of(c)).Nearest();
    }

    [Property]
    public bool A_square_root_lies_between_its_midpoints(Float128 a, bool nearSquare)
    {
        a = nearSquare && Float128.IsFinite(a * a) ? a * a : Float128.Abs(a);
        Float128 root = Float128.Sqrt(a);
        Rational below = (Of(root) + Of(Float128.BitDecrement(root))).Shifted(-1), above = (Of(root) + Of(Float128.BitIncrement(root))).Shifted(-1);
        return a == 0 ? root == 0 : (below * below).CompareTo(Of(a)) < 0 && (above * above).CompareTo(Of(a)) > 0;
    }

    [Property]
    public bool Remainders_are_exact(Float128 a, Float128 b) => b == 0
        || (Of(a % b).CompareTo(Of(a) - (Of(b) * (Of(a) / Of(b)).Truncate())) == 0
            && Of(Float128.Ieee754Remainder(a, b)).CompareTo(Of(a) - (Of(b) * (Of(a) / Of(b)).RoundToEven())) == 0);

    [Property]
    public bool The_order_is_that_of_the_values(Float128 a, Float128 b)
    {
        int order = Of(a).CompareTo(Of(b));
        return (a < b, a <= b, a == b, a >= b, a > b, a.CompareTo(b)) == (order < 0, order <= 0, order == 0, order >= 0, order > 0, order);
    }

    [Property]
    public bool Rounding_to_an_integer_is_exact(Float128 a) =>
        (BigInteger)a == Of(a).Truncate()
        && (BigInteger)Float128.Round(a) == Of(a).RoundToEven()
        && Float128.Floor(a) <= a && a <= Float128.Ceiling(a)
        && Float128.Ceiling(a) - Float128.Floor(a) == (Float128.IsInteger(a) ? 0 : 1);

    [Property]
    public bool Rounding_to_decimals_is_exact(Float128 a, byte digits) =>
        Float128.Round(a, digits) == new Rational((Of(a) * BigInteger.Pow(10, digits)).RoundToEven(), BigInteger.Pow(10, digits)).Nearest();

    [Property]
    public bool Scaling_is_correctly_rounded(Float128 a, int power) => Float128.ScaleB(a, power) == Of(a).Shifted(power).Nearest();

    [Property]
    public bool Narrowing_is_correctly_rounded(Float128 a)
    {
        a = Float128.Abs(a);
        return BitConverter.DoubleToUInt64Bits((double)a) == Of(a).NearestMagnitude(11, 52)
            && BitConverter.DoubleToUInt64Bits((double)Float128.ScaleB(a, -1000)) == Of(a).Shifted(-1000).NearestMagnitude(11, 52)
            && BitConverter.SingleToUInt32Bits((float)a) == Of(a).NearestMagnitude(8, 23)
            && BitConverter.HalfToUInt16Bits((Half)a) == Of(a).NearestMagnitude(5, 10);
    }

    [Property]
    public bool A_large_integer_converts_to_the_nearest_number(Float128 a, Float128 b)
    {
        BigInteger integer = (BigInteger)a + (BigInteger)b;
        return (Float128)integer == ((Rational)integer).Nearest();
    }
}
