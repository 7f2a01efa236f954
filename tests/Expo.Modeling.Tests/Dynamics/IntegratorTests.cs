using static Expo.Modeling.Functions;

namespace Expo.Modeling.Tests.Dynamics;

public abstract class IntegratorTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // x′ = −2t·u·x² has the solution 1/(1 + u·t²).
    private static readonly Rates<T> Bell = (t, x, u) => [-(t + t) * u[0] * x[0] * x[0]];

    [Theory]
    [InlineData(false, 1)]
    [InlineData(false, 2)]
    [InlineData(false, 3)]
    [InlineData(false, 4)]
    [InlineData(false, 5)]
    [InlineData(true, 1)]
    [InlineData(true, 2)]
    [InlineData(true, 3)]
    public void Each_shows_its_order(bool isImplicit, int size)
    {
        Integrator<T> With(int steps) => isImplicit ? Integrator.Radau(1, 1, Bell, size, steps) : Integrator.RungeKutta(1, 1, Bell, size, steps);
        double Error(int steps) => double.CreateChecked(T.Abs(With(steps).Evaluate([Of(0.5)], [T.One], Of(2), T.One)[0] - (T.One / Of(10))));

        Assert.InRange(Math.Log2(Error(32) / Error(64)) - With(1).Order, -0.2, 0.4);
    }

    [Fact]
    public void Many_stages_reach_the_precision() => Assert.True(
        T.Abs(Integrator.Radau(1, 1, Bell, 9, 100).Evaluate([T.One], [T.One], Of(3))[0] - (T.One / Of(10))) < Of(100) * (T.BitIncrement(T.One) - T.One));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Expressions_agree_with_numbers(bool isImplicit)
    {
        Integrator<T> integrator = isImplicit ? Integrator.Radau(1, 1, Bell, steps: 2) : Integrator.RungeKutta(1, 1, Bell, steps: 2);
        var model = new Model<T>();
        Variable<T> u = model.AddVariable(T.One);
        model.AddConstraint(integrator.Call([T.One], [u], T.One)[0] == integrator.Evaluate([T.One], [Of(0.7)], T.One)[0]);

        Assert.Equal(0.7, double.CreateChecked(model.Solve()[u]), 1e-7);
    }

    private static T Of(double value) => T.CreateChecked(value);
}

public sealed class QuadIntegratorTests : IntegratorTests<Float128>;

public sealed class DoubleIntegratorTests : IntegratorTests<double>
{
    [Fact]
    public void Radau_follows_Robertson_s_stiff_reactions_with_an_algebraic_state()
    {
        Integrator<double> radau = Integrator.Radau<double>(
            3, 0, (_, y, _) => [(1e4 * y[1] * y[2]) - (0.04 * y[0]), (0.04 * y[0]) - (1e4 * y[1] * y[2]) - (3e7 * Square(y[1])), y.Sum() - 1],
            steps: 40, algebraic: 1);
        double[] end = radau.Evaluate(radau.Evaluate([1, 0, 0], [], 0.4), [], 39.6);

        Assert.Equal(0.7158270687, end[0], 1e-6);
        Assert.Equal(9.185534765e-6, end[1], 1e-10);
    }

    [Fact]
    public void A_step_without_a_solution_is_NaN() =>
        Assert.True(double.IsNaN(Integrator.Radau<double>(1, 0, (_, x, _) => [1 + Square(x[0])], stages: 1).Evaluate([1], [], 1)[0]));

    [Fact]
    public void Misuse_is_named()
    {
        Integrator<double> radau = Integrator.Radau<double>(1, 0, (_, x, _) => [-x[0]]);

        Assert.Contains("rates has 2", Assert.Throws<ArgumentException>(() => Integrator.RungeKutta<double>(1, 0, (_, x, _) => [x[0], x[0]])).Message);
        Assert.Contains("state has 2", Assert.Throws<ArgumentException>(() => radau.Evaluate([1, 2], [], 1)).Message);
        Assert.Throws<InvalidOperationException>(() => VectorFunction.Trace<double>(1, v => radau.Call(v, [], 1.0)));
    }
}
