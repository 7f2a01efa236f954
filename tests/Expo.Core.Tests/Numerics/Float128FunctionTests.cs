using System.Numerics.Tensors;
using System.Reflection;
using FsCheck.Xunit;
using static Expo.Core.Tests.Numerics.Float128Samples;

namespace Expo.Core.Tests.Numerics;

[Properties(Arbitrary = [typeof(Float128Samples)], MaxTest = 500, Replay = "(113,15)", QuietOnSuccess = true)]
public sealed class Float128FunctionTests
{
    private static readonly double[] Landmarks =
        [double.NaN, .. new[] { 0, 0.25, 0.5, 1, 1.5, 2, 3, 10.75, double.PositiveInfinity }.SelectMany(x => new[] { x, -x })];

    /// <summary>Every function of one or two numbers that double has too, but for those that depend on the format or the processor.</summary>
    public static TheoryData<string, int> SharedFunctions()
    {
        TheoryData<string, int> functions = [];
        foreach (MethodInfo method in typeof(Float128).GetMethods(BindingFlags.Public | BindingFlags.Static))
        {
            int count = method.GetParameters().Length;
            if (count is 1 or 2 && !method.IsSpecialName && method.GetParameters().All(parameter => parameter.ParameterType == typeof(Float128))
                && method.Name is not ("ToBits" or "BitIncrement" or "BitDecrement" or "Sign" or "SinCos" or "SinCosPi" or "ReciprocalEstimate"
                    or "ReciprocalSqrtEstimate"))
                functions.Add(method.Name, count);
        }

        return functions;
    }

    [Theory]
    [MemberData(nameof(SharedFunctions))]
    public void Special_cases_and_signs_are_those_of_double(string name, int count)
    {
        MethodInfo ours = typeof(Float128).GetMethod(name, [.. Enumerable.Repeat(typeof(Float128), count)])!;
        MethodInfo theirs = typeof(double).GetMethod(name, [.. Enumerable.Repeat(typeof(double), count)])!;
        foreach (double[] arguments in Landmarks.SelectMany(a => count == 1 ? [[a]] : Landmarks.Select(b => new[] { a, b })))
        {
            object expected = theirs.Invoke(null, [.. arguments.Cast<object>()])!;
            object actual = ours.Invoke(null, [.. arguments.Select(x => (object)(Float128)x)])!;

            // Double computes these as f(x) − 1 and f(x + 1), and loses the sign of zero that IEEE 754 keeps.
            if (arguments[0] == 0 && name[^2..] is "M1" or "P1")
                expected = arguments[0];
            Assert.True(actual is Float128 value ? Agree((double)expected, value) : expected.Equals(actual),
                $"{name}({string.Join(", ", arguments)}) is {actual}, not {expected}");
        }
    }

    [Fact]
    public void Operators_treat_special_values_as_double_does()
    {
        foreach ((double a, double b) in Landmarks.SelectMany(a => Landmarks.Select(b => (a, b))))
        {
            Float128 x = a, y = b;
            Assert.True(Agree(a + b, x + y) && Agree(a - b, x - y) && Agree(a * b, x * y) && Agree(a / b, x / y) && Agree(a % b, x % y), $"{a}, {b}");
            Assert.Equal((a < b, a <= b, a == b, a != b, a.Equals(b), a.CompareTo(b)), (x < y, x <= y, x == y, x != y, x.Equals(y), x.CompareTo(y)));
            Assert.True(!x.Equals(y) || x.GetHashCode() == y.GetHashCode());
            Assert.All(Landmarks, c => Assert.True(Agree(double.FusedMultiplyAdd(a, b, c), Float128.FusedMultiplyAdd(x, y, c)), $"{a}, {b}, {c}"));
        }
    }

    [Fact]
    public void Roots_and_rounding_modes_treat_special_values_as_double_does() => Assert.All(Landmarks, a =>
    {
        Assert.All(Enumerable.Range(-4, 9), n => Assert.True(Agree(double.RootN(a, n), Float128.RootN(a, n)), $"root {n}"));
        Assert.All(Enum.GetValues<MidpointRounding>(), mode => Assert.True(Agree(double.Round(a, mode), Float128.Round(a, mode)), $"{mode}"));
        Assert.All(Enum.GetValues<MidpointRounding>(), mode => Assert.True(Agree(double.Round(a, 1, mode), Float128.Round(a, 1, mode)), $"{mode}"));
    });

    // From mpmath at 400 bits: the rarer functions, arguments all but on a multiple of π/2, and powers at the ends of the range.
    [Theory]
    [InlineData("Exp2M1", "3ffe5bc8bde5c0994164d8399f767c45", "3ffe33e0d648f303b0e3873c41d689f7")]
    [InlineData("Exp10M1", "3ffcf17fc6a5387777330bdbd7210dff", "3ffe7fc164ac99f1777a756429d895ab")]
    [InlineData("Log2P1", "3ffd5f2d1cfb10f62827688de6a16a3b", "3ffdb39c43d214373754205ce6d2ccc5")]
    [InlineData("Log10P1", "3ffc92ed1a1afe878b33e968617959ce", "3ffb3f7d3850ed25b3d6607a5167dec6")]
    [InlineData("SinPi", "3ffc478c687c966c377b9aa2bb2edb20", "3ffded227bb9519b08ebcadacff2e3c3")]
    [InlineData("CosPi", "3ffc126acc11d357c30d8b7628dbd25e", "3ffed34d879917e1d455c5844a921485")]
    [InlineData("TanPi", "3ffcf8eb0074513021da8978206f5c66", "3ffef4fea523fd81adacc0d0c4431fd8")]
    [InlineData("AsinPi", "3ffcfb7ff5cae3bf3729c619c60a3cab", "3ffb467c60dbdda0b4d5b34ed8a597e6")]
    [InlineData("AcosPi", "3ffe32eaf6236bf2504b74ba4a0fe75d", "3ffd2e79ca5cf81e2a638a43f9040415")]
    [InlineData("AtanPi", "3ffcb0cdf7f35634f0e3cd972e81d66d", "3ffb0f8963126ba376da40682143c4a8")]
    [InlineData("ReciprocalSqrtEstimate", "3ffc6a375c76f18a0585a01c4c7d6df0", "4000305cc53c53cfc3aa9cbee30478eb")]
    [InlineData("DegreesToRadians", "3ffe4d2554f46a6910acff0043892dfc", "3ff87420a14ae56d2ca18e58348a4b4c")]
    [InlineData("RadiansToDegrees", "3ffc5680b52a43abad8d194a98921396", "4002329fd9fa6ef32ccbeeb38c90b0c5")]
    [InlineData("Cos", "406bc26763759f9c4672b1a87163a17e", "3f8e2b8d0d076e0bc9b76364c9cf2002")]
    [InlineData("Cos", "40feb3d839a5bcf591c863f9e7e976ce", "bf8c6373fe451b1093db79cc17f129de")]
    [InlineData("Sin", "40ffb3d839a5bcf591c863f9e7e976ce", "3f8d6373fe451b1093db79cc17f129de")]
    [InlineData("Cos", "7ffd34dfb7dc1c1acf9e2e0ae1f7d6dc", "bf8e7957770a8424c0c0e694b626d0cf")]
    [InlineData("Pow", "3fff6a09e663a839cefefd55d366ea95 400dffb4b5c13f9bfc566717f6d51895", "7ff580fff67422494af4a69a8b537aab")]
    [InlineData("Pow", "3fff0000000000000000000000000001 c07c63f0000000000000000000000001", "0000000000000000341c1f5061053a3c")]
    public void A_function_is_within_one_ulp(string name, string arguments, string expected)
    {
        object[] values = [.. arguments.Split(' ').Select(text => (object)FromHex(text))];
        AssertWithinOneUlp(FromHex(expected), (Float128)typeof(Float128).GetMethod(name)!.Invoke(null, values)!, name);
    }

    [Fact]
    public void The_constants_are_the_nearest_numbers()
    {
        Assert.Equal(Parse("3.14159265358979323846264338327950288419716939937510"), Float128.Pi);
        Assert.Equal(Parse("2.71828182845904523536028747135266249775724709369995"), Float128.E);
        Assert.Equal((Float128.Pi, Float128.E, 2 * Float128.Pi), (Float128.Acos(-1), Float128.Exp(1), Float128.Tau));
        Assert.Equal(Float128.PositiveInfinity, Float128.BitIncrement(Float128.MaxValue));
        Assert.Equal(Float128.ScaleB(1, -16494), Float128.Epsilon);
    }

    [Fact]
    public void Exact_results_are_exact() => Assert.All(Enumerable.Range(1, 48), k =>
    {
        var power = (Float128)BigInteger.Pow(10, k);
        Assert.Equal((power, power, k, k), (Float128.Exp10(k), Float128.Pow(10, k), Float128.Log10(power), Float128.Log(power, 10)));
        Assert.Equal((10, k, 5 * k), (Float128.RootN(power, k), Float128.Cbrt(k * k * k), Float128.Hypot(3 * k, 4 * k)));
        Assert.Equal((Float128.ScaleB(1, -343 * k), -343 * k), (Float128.Exp2(-343 * k), Float128.Log2(Float128.ScaleB(1, -343 * k))));
    });

    [Property]
    public void An_integer_power_is_within_one_ulp_of_the_exact_one(Float128 a, sbyte n)
    {
        a = a == 0 ? 3 : Float128.ScaleB(a, (Float128.ILogB(a) % 140) - Float128.ILogB(a));
        Rational exact = Rational.Of(a).Reduced();
        Rational power = new(BigInteger.Pow(exact.Numerator, Math.Abs((int)n)), BigInteger.Pow(exact.Denominator, Math.Abs((int)n)));
        AssertWithinOneUlp((n < 0 ? BigInteger.One / power : power).Nearest(), Float128.Pow(a, n), $"{a}^{n}");
    }

    [Property]
    public bool The_double_angle_formula_holds_for_arguments_of_any_size(Float128 a)
    {
        (Float128 sin, Float128 cos) = Float128.SinCos(a);
        Float128 twice = Float128.Sin(2 * a);
        return !Float128.IsFinite(2 * a) || Float128.Abs(twice - (2 * sin * cos)) <= Float128.ScaleB(Float128.Abs(twice), -110);
    }

    [Fact]
    public void TensorPrimitives_work_in_full_precision()
    {
        Float128 tiny = Float128.ScaleB(1, -100);
        Float128[] x = [3, tiny, -4], roots = new Float128[2];
        TensorPrimitives.Sqrt<Float128>([2, 9], roots);

        Assert.Equal(tiny - 1, TensorPrimitives.Sum<Float128>(x));
        Assert.Equal(tiny + 2, TensorPrimitives.Dot<Float128>(x, [2, 1, 1]));
        Assert.Equal(5, TensorPrimitives.Norm<Float128>(x));
        Assert.Equal(2, TensorPrimitives.IndexOfMaxMagnitude<Float128>(x));
        Assert.Equal([Parse("1.41421356237309504880168872420969807857"), 3], roots);
    }

    private static bool Agree(double expected, Float128 actual) => double.IsNaN(expected)
        ? Float128.IsNaN(actual)
        : double.IsNegative(expected) == Float128.IsNegative(actual) && (expected == actual || Float128.Abs((actual / expected) - 1) < 1e-14);
}
