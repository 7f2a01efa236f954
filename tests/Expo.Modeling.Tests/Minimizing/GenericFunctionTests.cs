using Expo.Modeling.Generic;
using Expo.Sparse;
using FsCheck;
using FsCheck.Xunit;
using static Expo.Modeling.Functions;

namespace Expo.Modeling.Tests.Minimizing;

public abstract class GenericFunctionTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static readonly double Epsilon = double.CreateChecked(Precision<T>.Epsilon), Tolerance = Math.Max(1e-13, 30 * Math.Sqrt(Epsilon));

    [Property(MaxTest = 100, Replay = "17,19")]
    public void Derivatives_of_generic_code_are_those_of_the_same_model(DoNotSize<int> seed)
    {
        var random = new Random(seed.Item);
        double[] point = [.. Enumerable.Range(0, 4).Select(_ => random.Next(-99, 100) / 128.0)];
        var program = new RandomProgram(
            [.. Enumerable.Range(point.Length, 25).Select(count => (random.Next(RandomProgram.Kinds), count - 1 - random.Next(3), random.Next(count)))]);
        var model = new Model<T>();
        model.Minimize(program.Formula([.. model.AddVariables(point.Length)]));

        Problem<T> recorded = new Recording<T>(program, [], Array.ConvertAll(point, T.CreateChecked)).Model.ToProblem();

        Evaluated.Of(recorded, point).AssertNear(Evaluated.Of(model.ToProblem(), point), Math.Max(1e-14, 200 * Epsilon));
    }

    [Fact]
    public void The_other_functions_of_generic_math_have_the_right_derivatives()
    {
        double[] point = [0.375, -0.625];
        Problem<T> recorded = new Recording<T>(default(Medley), [], Array.ConvertAll(point, T.CreateChecked)).Model.ToProblem();

        Evaluated.Of(recorded, point)
            .AssertNear(Evaluated.ByDifferences(x => [default(Medley).Evaluate<Float128>(x)], point, []), Math.Max(1e-12, 200 * Epsilon));
    }

    // Past some size the patterns are not dense from the start, and grow as branches flip.
    [Theory]
    [InlineData(2)]
    [InlineData(120)]
    public void Branches_may_flip_on_the_way(int n) =>
        Optimizer.Minimize(default(Ordered), [.. Enumerable.Range(0, n).Select(j => T.CreateChecked(j - 3))])
            .AssertAt([.. Enumerable.Range(0, n).Select(j => j % 2 == 0 ? 1 / 3.0 : -1 / 3.0)], Tolerance);

    [Fact]
    public void Constraints_and_bounds_hold_with_and_without_branches()
    {
        T[] start = [T.NegativeOne, T.One];
        Optimizer.Minimize(default(Ordered), start, constraints: [(T.One, new Entry(0), T.One)]).AssertAt([1, 0], Tolerance);
        Optimizer.Minimize(new Entry(0), start, lower: [T.NegativeOne, T.Zero], constraints: [(T.One, new Entry(1), T.One)]).AssertAt([-1, 1], Tolerance);
    }

    [Fact]
    public void A_detour_through_double_is_noticed()
    {
        Solution<T> solution = Optimizer.Minimize(default(Detour), [T.Zero]);

        solution.AssertAt([Math.Log(2)], Math.Max(1e-6, Tolerance));
        Assert.Contains("differences", solution.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_value_kept_from_an_earlier_call_is_refused() => Assert.Throws<InvalidOperationException>(() => Optimizer.Minimize(new Hoarder(), [T.One]));

    private sealed class Hoarder : IGenericFunction
    {
        private readonly Dictionary<Type, object> first = [];

        public TS Evaluate<TS>(ReadOnlySpan<TS> x)
            where TS : unmanaged, IFloatingPointIeee754<TS>
        {
            first.TryAdd(typeof(TS), x[0]);
            return x[0] > TS.Zero ? TS.Cosh(x[0]) * (TS)first[typeof(TS)] : TS.One;
        }
    }

    // Each pair is pulled to (1, −1), and pays for being out of order.
    private readonly struct Ordered : IGenericFunction
    {
        public TS Evaluate<TS>(ReadOnlySpan<TS> x)
            where TS : unmanaged, IFloatingPointIeee754<TS>
        {
            static TS Squared(TS value) => value * value;
            TS sum = default;
            for (int j = 0; j < x.Length; j += 2)
                sum += Squared(x[j] - TS.One) + Squared(x[j + 1] + TS.One) + (x[j] > x[j + 1] ? Squared(x[j] - x[j + 1]) : TS.Zero);
            return sum;
        }
    }

    private readonly struct Entry(int index) : IGenericFunction
    {
        public TS Evaluate<TS>(ReadOnlySpan<TS> x)
            where TS : unmanaged, IFloatingPointIeee754<TS> => x[index];
    }

    private readonly struct Detour : IGenericFunction
    {
        public TS Evaluate<TS>(ReadOnlySpan<TS> x)
            where TS : unmanaged, IFloatingPointIeee754<TS> => TS.CreateChecked(Math.Exp(double.CreateChecked(x[0]))) - x[0] - x[0];
    }

    private readonly struct Medley : IGenericFunction
    {
        public TS Evaluate<TS>(ReadOnlySpan<TS> x)
            where TS : unmanaged, IFloatingPointIeee754<TS>
        {
            (TS a, TS b) = (x[0], x[1]);
            return TS.Exp2(a) + TS.Exp10(b) + TS.ExpM1(a * b) + TS.LogP1(a) + TS.Log2(a)
                + TS.Log(a, -b) + TS.Log10(a) + TS.SinPi(a) + TS.CosPi(b) + TS.TanPi(a * b)
                + TS.AsinPi(a) + TS.AcosPi(b) + TS.AtanPi(a) + TS.Atan2Pi(a, b) + TS.Cbrt(b)
                + TS.RootN(a, 4) + TS.Hypot(a, b) + TS.FusedMultiplyAdd(a, b, a) + TS.ScaleB(a, 2)
                + TS.Ieee754Remainder(b, a) + (b % a) + TS.CopySign(a, b) + TS.MaxMagnitude(a, b)
                + TS.MinNumber(a, b) + TS.Clamp(a, b, TS.One) + TS.Lerp(a, b, a) + (TS.Floor(b) * a)
                + TS.SinCos(a).Cos + TS.Sinh(a) + TS.Cosh(b) + TS.Asinh(b) + TS.Acosh(TS.One + a)
                + TS.Atanh(b) + (TS.CreateChecked(int.CreateTruncating(a + TS.Pi)) * b);
        }
    }

    // Each step adds a value made from two earlier ones, and keeps it within (−1, 1).
    private sealed class RandomProgram((int Kind, int A, int B)[] steps) : IGenericFunction
    {
        public const int Kinds = 7;

        public TS Evaluate<TS>(ReadOnlySpan<TS> x)
            where TS : unmanaged, IFloatingPointIeee754<TS>
        {
            List<TS> v = [.. x];
            foreach ((int kind, int a, int b) in steps)
            {
                v.Add(TS.Tanh(kind switch
                {
                    0 => v[a] + v[b],
                    1 => (v[a] * v[b]) - v[b],
                    2 => TS.Sin(v[a]) / TS.Exp(v[b]),
                    3 => TS.Pow(TS.E + v[a], v[b]),
                    4 => TS.Log(TS.E + v[a]) * TS.Cos(v[b]),
                    5 => TS.Abs(v[a]) - TS.Sqrt(TS.E + v[b]),
                    _ => x[a % x.Length] <= x[b % x.Length] ? v[a] * v[a] : TS.Atan(-v[b]),
                }));
            }

            return v[^1];
        }

        public Expression<T> Formula(List<Expression<T>> v)
        {
            int n = v.Count;
            foreach ((int kind, int a, int b) in steps)
            {
                v.Add(Tanh(kind switch
                {
                    0 => v[a] + v[b],
                    1 => (v[a] - T.One) * v[b],
                    2 => Sin(v[a]) * Exp(-v[b]),
                    3 => Exp(Log(T.E + v[a]) * v[b]),
                    4 => Log(T.E + v[a]) * Cos(v[b]),
                    5 => Abs(v[a]) - Sqrt(T.E + v[b]),
                    _ => If(v[a % n] <= v[b % n], Square(v[a]), -Atan(v[b])),
                }));
            }

            return v[^1];
        }
    }
}

public sealed class SingleGenericFunctionTests : GenericFunctionTests<float>;

public sealed class DoubleGenericFunctionTests : GenericFunctionTests<double>;

public sealed class QuadGenericFunctionTests : GenericFunctionTests<Float128>;
