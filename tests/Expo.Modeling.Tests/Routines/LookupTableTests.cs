using FsCheck;
using FsCheck.Xunit;
using static Expo.Modeling.Functions;

namespace Expo.Modeling.Tests.Routines;

public sealed class LookupTableTests
{
    [Theory]
    [InlineData(2, 1)]
    [InlineData(3, 2)]
    [InlineData(4, 3)]
    [InlineData(9, 3)]
    public void A_spline_on_a_grid_is_exact_for_polynomials_with_both_derivatives(int knots, int degree)
    {
        Expression<double> Polynomial(Expression<double>[] x) => ((Pow(x[0] - 1, degree) + x[0]) * (Pow(x[1], 3) - 2)) + (x[1] * x[2] * x[2]);
        VectorFunction<double> exact = VectorFunction.Trace<double>(3, v => [Polynomial(v)]);
        double[][] axes = [[.. Enumerable.Range(0, knots).Select(k => k + (0.1 * k * k))], [-1, 0, 0.5, 2, 3], [0, 1, 3]];
        LookupTable<double> table = LookupTable.Cubic(axes, [.. from a in axes[0] from b in axes[1] from c in axes[2] select exact.Evaluate(a, b, c)[0]]);
        static Evaluated Evaluate(Func<Expression<double>[], Expression<double>> formula)
        {
            var model = new Model<double>();
            model.Minimize(formula(model.AddVariables(3)));
            return Evaluated.Of(model.ToProblem(), [0.7, 1.2, 2.5]);
        }

        Evaluate(x => table[x]).AssertNear(Evaluate(Polynomial), 1e-12);
    }

    [Property(MaxTest = 50, Replay = "31,33")]
    public void A_monotone_table_passes_through_its_data_and_never_turns_between_knots(DoNotSize<int> seed)
    {
        var random = new Random(seed.Item);
        double[] knots = [.. Enumerable.Range(0, random.Next(2, 9)).Select(k => k + (0.9 * random.NextDouble()))];
        double[] values = [.. knots.Select(_ => Math.Pow(random.Next(-2, 4), 3))];
        LookupTable<double> table = LookupTable.Monotone(knots, values);
        Assert.Equal(values, knots.Select(knot => table[knot]));
        for (int k = 0; k < 20 * (knots.Length - 1); k++)
        {
            (int cell, int part) = Math.DivRem(k, 20);
            double At(int place) => table[knots[cell] + ((knots[cell + 1] - knots[cell]) * place / 20)];
            double rise = At(part + 1) - At(part);
            Assert.True(values[cell + 1] == values[cell] ? Math.Abs(rise) < 1e-12 : rise * (values[cell + 1] - values[cell]) > -1e-12);
        }
    }

    [Theory]
    [InlineData(Extrapolation.Linear, -1, 9, 15)]
    [InlineData(Extrapolation.Constant, 0, 4, 9)]
    [InlineData(Extrapolation.None, double.NaN, double.NaN, double.NaN)]
    public void Outside_its_knots_a_table_follows_its_rule(Extrapolation outside, double below, double above, double cubic)
    {
        LookupTable<float> lines = LookupTable.Linear([0f, 1, 2], [0f, 1, 4], outside);
        Assert.Equal([below, 2.5, above - (outside == Extrapolation.Linear ? 2 : 0)], new double[] { lines[-1], lines[1.5f], lines[3] });
        Assert.Equal(cubic, LookupTable.Cubic([0.0, 1, 2, 3], [0.0, 1, 4, 9], outside)[4.0], 1e-12);
    }

    [Fact]
    public void A_model_finds_the_least_value_of_a_long_table_in_quad()
    {
        Float128[] knots = [.. Enumerable.Range(0, 2000).Select(k => (Float128)k / 100)];
        LookupTable<Float128> table = LookupTable.Cubic(knots, [.. knots.Select(Float128.Cos)]);
        var model = new Model<Float128>();
        model.Minimize(Sum(model.AddVariables(60, start: 2), x => table[x]));
        model.Solve().AssertAt([.. Enumerable.Repeat(Math.PI, 60)], 1e-7);
    }

    [Theory]
    [InlineData(new[] { 0.0, 2, 1 }, "knots[2] = 1 is below knots[1] = 2")]
    [InlineData(new[] { 0.0, 0, 1 }, "knots[1] = 0 repeats knots[0] = 0")]
    [InlineData(new[] { 0.0, double.NaN, 1 }, "knots[1] is NaN")]
    [InlineData(new[] { 0.0, 1 }, "values has 3 values, but needs 2")]
    [InlineData(new[] { 0.0 }, "at least 2")]
    public void Bad_knots_are_refused_with_their_index(double[] knots, string part) =>
        Assert.Contains(part, Assert.Throws<ArgumentException>(() => LookupTable.Cubic(knots, [1.0, 2, 3])).Message, StringComparison.Ordinal);
}
