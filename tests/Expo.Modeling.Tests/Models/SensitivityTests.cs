using Expo.Sparse;
using FsCheck;
using FsCheck.Xunit;
using static Expo.Modeling.Functions;

namespace Expo.Modeling.Tests.Models;

public abstract class SensitivityTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static readonly double Tolerance = Math.Max(1e-9, 100 * double.CreateChecked(Precision<T>.SqrtEpsilon));

    [Property(MaxTest = 20, Replay = "21,23")]
    public void Sensitivities_are_the_rates_that_solving_again_gives(DoNotSize<int> seed, bool isMaximized)
    {
        // Quad's differences are exact to the digits compared.
        Float128 step = Float128.Exp10(-6);
        Model<Float128> reference = RandomModel<Float128>(seed.Item, isMaximized);
        Model<T> model = RandomModel<T>(seed.Item, isMaximized);

        // Beside a constraint that is only just inactive, x has little more than half the tolerance's digits.
        Solution<T> solution = model.Solve(typeof(T) == typeof(double) ? new Control<T>().WithTolerance(T.CreateChecked(1e-11)) : null);
        Solution<Float128> centre = reference.Solve();

        foreach ((Parameter<T> parameter, Parameter<Float128> twin) in model.Parameters.Zip(reference.Parameters))
        {
            Float128 value = twin.Value;
            Float128[][] sides = [.. new[] { value + step, value - step }.Select(moved =>
            {
                twin.Value = moved;
                Solution<Float128> side = reference.Solve(new Control<Float128>().WithTolerance(1e-22), centre);
                return (Float128[])[side.Objective, .. side.X.Span, .. side.Y.Span];
            })];
            twin.Value = value;
            Sensitivity<T> rates = solution.Sensitivity(parameter);

            Assert.Equal(
                sides[0].Zip(sides[1], (above, below) => (double)((above - below) / (2 * step))),
                ((T[])[rates.Objective, .. rates.X, .. rates.Y]).Select(double.CreateChecked),
                (a, b) => Math.Abs(a - b) <= 10 * Tolerance * Math.Max(1, Math.Abs(a)));
        }
    }

    [Fact]
    public void A_solution_keeps_its_own_rates_when_the_model_moves_on()
    {
        var model = new Model<T>();
        Variable<T> x = model.AddVariable(), y = model.AddVariable();
        Parameter<T> p = model.AddParameter(T.One + T.One);
        model.Minimize(Square(x - (p * p)) + Abs(y - p));

        // The second constraint only repeats the first.
        Variable<T> sum = model.AddVariable();
        model.AddConstraint(sum == x + y);
        model.AddConstraint(sum - x == y);
        Solution<T> first = model.Solve();
        p.Value = T.One;
        Solution<T> second = model.Solve();
        model.AddVariable();

        Assert.Equal([2, 4, 1, 5], new[]
        {
            second.Sensitivity(p)[x],
            first.Sensitivity(p)[x],
            first.Sensitivity(p)[y],
            first.Sensitivity(p)[sum],
        }.Select(double.CreateChecked), (a, b) => Math.Abs(a - b) <= Tolerance);
    }

    [Fact]
    public void What_has_no_rate_is_given_none()
    {
        var model = new Model<T>();
        Variable<T> x = model.AddVariable(start: T.One);
        Parameter<T> p = model.AddParameter(T.Zero);
        model.Minimize(p * x);

        Assert.True(T.IsNaN(model.Solve().Sensitivity(p)[x]));
        p.Value = T.One;
        Assert.Throws<InvalidOperationException>(() => model.Solve().Sensitivity(p));
        Assert.Throws<ArgumentException>(() => model.Copy().Solve().Sensitivity(p));
    }

    // Strictly convex, with bounds and constraints of which some are active.
    private static Model<TReal> RandomModel<TReal>(int seed, bool isMaximized)
        where TReal : unmanaged, IFloatingPointIeee754<TReal>
    {
        var random = new Random(seed);
        TReal Next() => TReal.CreateChecked(random.Next(-64, 65) / 32.0);
        var model = new Model<TReal>();
        Variable<TReal>[] x = model.AddVariables(4, lower: TReal.NegativeOne, upper: TReal.One);
        Parameter<TReal> p = model.AddParameter(Next() / TReal.Pi), q = model.AddParameter(TReal.One);
        Expression<TReal> cost = Sum(x, entry => Square(entry - Next() - (p * Next()))) + (q * Exp(x[0] * TReal.CreateChecked(0.5)));
        (isMaximized ? (Action<Expression<TReal>>)model.Maximize : model.Minimize)(isMaximized ? -cost : cost);
        model.AddConstraint(x[0] + (q * x[1]) + x[2] == p);
        model.AddConstraint(Square(x[2]) + Square(x[3] - p) <= q * TReal.CreateChecked(0.8125));
        return model;
    }
}

public sealed class SingleSensitivityTests : SensitivityTests<float>;

public sealed class DoubleSensitivityTests : SensitivityTests<double>;

public sealed class QuadSensitivityTests : SensitivityTests<Float128>;
