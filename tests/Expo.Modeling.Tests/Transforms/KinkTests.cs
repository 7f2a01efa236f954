using Expo.Sparse;
using FsCheck;
using FsCheck.Xunit;
using static Expo.Modeling.Functions;

namespace Expo.Modeling.Tests.Transforms;

public abstract class KinkTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static readonly double Tolerance = Math.Max(1e-13, 50 * double.CreateChecked(Precision<T>.SqrtEpsilon));

    [Property(MaxTest = 15, Replay = "3,11")]
    public void Distances_sum_least_at_the_median_and_are_at_most_least_midway(DoNotSize<int> seed)
    {
        var random = new Random(seed.Item);
        double[] points = [.. Enumerable.Range(0, (2 * random.Next(12)) + 1).Select(_ => random.Next(-50, 50) / 4.0).Order()];
        var model = new Model<T>();
        Variable<T> x = model.AddVariable();
        Expression<T>[] distances = [.. points.Select(point => Abs(x - Number(point)))];

        model.Minimize(Sum(distances));
        Solution<T> solution = model.Solve();
        solution.AssertAt([points[points.Length / 2]], Tolerance);
        Assert.True(T.Abs(solution[Sum(distances)] - solution.Objective) <= 30 * Precision<T>.Epsilon * solution.Objective);

        model.Maximize(-distances.Aggregate(Max));
        model.Solve().AssertAt([(points[0] + points[^1]) / 2], Tolerance);
    }

    [Fact]
    public void The_least_of_several_gains_is_maximised()
    {
        var model = new Model<T>();
        Variable<T> x = model.AddVariable();
        model.Maximize(Min(Min(x, Number(6) - (Number(2) * x)), Number(10) - Abs(x)));

        model.Solve().AssertAt([2], Tolerance);
    }

    [Fact]
    public void A_constraint_with_kinks_has_its_own_value_and_multiplier()
    {
        var model = new Model<T>();
        Variable<T>[] x = model.AddVariables(2, start: T.One);
        model.Minimize(Square(x[0] - Number(3)) + Square(x[1] - Number(0.5)));
        Constraint<T> ball = model.AddConstraint(Abs(x[0]) + Abs(x[1]) <= T.One), loose = model.AddConstraint(Max(x[0], x[1]) <= Number(9));
        int shown = 0;

        Solution<T> solution = model.Solve(new() { Progress = report => (shown = report.X.Length) > 0 });

        solution.AssertAt([1, 0], Tolerance);
        Assert.Equal((2, 2), (shown, solution.Y.Length));
        Assert.Equal(-4, double.CreateChecked(solution.Multiplier(ball)), 4 * Tolerance);
        Assert.Equal(solution[x[0]], solution[loose]);

        // Outside the ball the kinks are wanted larger, and new variables would let x stay inside.
        (ball.Lower, ball.Upper) = (Number(5.5), T.PositiveInfinity);
        model.Solve().AssertAt([4, 1.5], Tolerance);
    }

    [Fact]
    public void A_parameter_may_weigh_a_kink_with_any_sign()
    {
        var model = new Model<T>();
        Variable<T> x = model.AddVariable(start: T.One);
        Parameter<T> weight = model.AddParameter(T.One);
        model.Minimize(Square(x - T.One) + (weight * Abs(x)));

        Solution<T>? solution = null;
        foreach (double value in (double[])[3, 1, 0, -2, 4])
        {
            weight.Value = Number(value);
            (solution = model.Solve(start: solution)).AssertAt([Math.Max(0, 1 - (value / 2))], Tolerance);
        }
    }

    // min |x − 3.2| + max(y, 2 − y), subject to |x| + y ≤ 9.
    [Fact]
    public void A_file_gets_what_a_model_gets()
    {
        Problem<T> problem = Samples.Read<T>(
            "g3 1 1 0\n2 1 1 0 0\n1 1\n0 0\n2 2 2\n0 0 0 1\n0 0 0 0 0\n2 0\n0 0\n0 0 0 0 0\nC0\no15\nv0\n"
            + "O0 0\no0\no15\no0\nv0\nn-3.2\no12\n2\nv1\no1\nn2\nv1\nr\n1 9\nb\n3\n3\nJ0 2\n0 0\n1 1\n");
        Solution<T> solution = problem.Solve();
        solution.AssertAt([3.2, 1], Tolerance);
        Assert.Equal(4.2, double.CreateChecked(Assert.Single(solution.C.ToArray())), 4 * Tolerance);
        Assert.InRange(problem.Solve(start: solution).Inform.Iterations, 0, solution.Inform.Iterations - 1);
    }

    [Fact]
    public void A_conflict_names_the_kink_that_takes_part()
    {
        var model = new Model<T>();
        Variable<T> x = model.AddVariable(lower: Number(5), name: "x");
        model.AddConstraint(Abs(x - T.One) <= T.One);
        Solution<T> solution = model.Solve();
        Assert.Equal((Status.Infeasible, 0), (solution.Status, Assert.Single(solution.Inform.ConflictingConstraints)));
        Assert.Contains("a piece of abs(x - 1)", solution.Message, StringComparison.Ordinal);
    }

    private static T Number(double value) => T.CreateChecked(value);
}

public sealed class SingleKinkTests : KinkTests<float>;

public sealed class DoubleKinkTests : KinkTests<double>;

public sealed class QuadKinkTests : KinkTests<Float128>;
