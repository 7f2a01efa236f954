using Expo.Sparse;
using FsCheck;
using FsCheck.Xunit;

namespace Expo.Modeling.Tests.Minimizing;

public abstract class DelegateTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static readonly double Tolerance = Math.Max(1e-13, 30 * double.CreateChecked(Precision<T>.SqrtEpsilon));

    [Fact]
    public void Rosenbrock_s_valley_is_followed_to_its_end() => Optimizer.Minimize(Rosenbrock, Numbers(-1.2, 1)).AssertAt([1, 1], Tolerance);

    [Fact]
    public void A_given_gradient_is_used()
    {
        int calls = 0;
        T[] Gradient(T[] x)
        {
            calls++;
            return [(2 * (x[0] - T.One)) - (400 * x[0] * (x[1] - (x[0] * x[0]))), 200 * (x[1] - (x[0] * x[0]))];
        }

        Optimizer.Minimize(Rosenbrock, Numbers(-1.2, 1), gradient: Gradient).AssertAt([1, 1], Tolerance);
        Assert.True(calls > 0);
    }

    [Fact]
    public void Constraints_hold_and_get_their_multipliers()
    {
        Solution<T> solution = Optimizer.Minimize(
            x => x[0] + x[1], Numbers(1, 0), constraints: [(T.NegativeInfinity, x => (x[0] * x[0]) + (x[1] * x[1]), Number(2))]);

        solution.AssertAt([-1, -1], Tolerance);
        Assert.Equal(-0.5, double.CreateChecked(solution.Y.Span[0]), Tolerance);
    }

    // The gradient at the chosen point is zero, or presses it against a bound.
    [Property(MaxTest = 25, Replay = "7,9")]
    public void A_convex_function_is_minimised_without_leaving_its_bounds(DoNotSize<int> seed)
    {
        var random = new Random(seed.Item);
        int n = random.Next(1, 7);
        T[] Draw(Func<int, double> value) => Numbers(Enumerable.Range(0, n).Select(value));
        double[] answer = [.. Enumerable.Range(0, n).Select(_ => random.Next(-8, 9) / 4.0)], press = [.. answer.Select(_ => (double)random.Next(-1, 2))];
        T[] lower = Draw(j => answer[j] - (press[j] > 0 ? 0 : random.Next(1, 4)));
        T[] upper = Draw(j => answer[j] + (press[j] < 0 ? 0 : random.Next(1, 4))), mix = Draw(_ => random.NextDouble() - 0.5);
        T Function(T[] x)
        {
            Assert.All(Enumerable.Range(0, n), j => Assert.True(x[j] >= lower[j] && x[j] <= upper[j]));
            T[] d = [.. x.Select((value, j) => value - Number(answer[j]))];
            return T.Cosh(d.Zip(mix, (a, b) => a * b).Aggregate((a, b) => a + b))
                + d.Select((value, j) => value * (value + Number(press[j]))).Aggregate((a, b) => a + b);
        }

        Optimizer.Minimize(Function, Draw(_ => random.Next(-3, 4)), lower, upper).AssertAt(answer, Tolerance);
    }

    private static T Rosenbrock(T[] x) => ((T.One - x[0]) * (T.One - x[0])) + (100 * (x[1] - (x[0] * x[0])) * (x[1] - (x[0] * x[0])));

    private static T Number(double value) => T.CreateChecked(value);

    private static T[] Numbers(params IEnumerable<double> values) => [.. values.Select(Number)];
}

public sealed class SingleDelegateTests : DelegateTests<float>;

public sealed class DoubleDelegateTests : DelegateTests<double>;

public sealed class QuadDelegateTests : DelegateTests<Float128>;
