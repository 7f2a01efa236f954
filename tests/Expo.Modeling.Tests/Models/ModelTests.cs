using Expo.Sparse;
using static Expo.Modeling.Functions;

namespace Expo.Modeling.Tests.Models;

public abstract class ModelTests<T, TInt>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TInt : unmanaged, IBinaryInteger<TInt>
{
    private static readonly double Tolerance = Math.Max(1e-14, 50 * double.CreateChecked(Precision<T>.SqrtEpsilon));

    private readonly Model<T> model = new();

    [Fact]
    public void The_multipliers_of_a_maximisation_are_the_rates_at_which_its_optimum_changes()
    {
        // The optimum is u·(b − u) for x ≤ u and x + y ≤ b.
        (Variable<T> x, Variable<T> y) = (model.AddVariable(N(0.5), N(0), N(1)), model.AddVariable(N(1), N(0)));
        model.Maximize(x * y);
        Constraint<T> budget = model.AddConstraint(N(4) >= x + y);
        T last = T.NaN;
        Solution<T> solution = Solve(new() { Progress = report => T.IsFinite(last = report.Objective) });

        Near([3, 3, 1, 3, 4], solution.Objective, last, solution[x], solution[y], solution[budget]);
        Near([1, 2, 0], solution.Multiplier(budget), solution.Multiplier(x), solution.Multiplier(y));
    }

    [Fact]
    public void Equalities_ranges_and_comparisons_of_two_expressions_hold()
    {
        Variable<T>[] x = model.AddVariables(3);
        model.Minimize(x.Sum(Square));
        Constraint<T> equality = model.AddConstraint(x[0] == N(1)), range = model.AddRange(N(-5), x[1], N(-2));
        Constraint<T> order = model.AddConstraint(x[2] >= x[0] + N(2));
        Solution<T> solution = Solve();

        Near([1, -2, 3], solution.Values(x));
        Near([8, -4, 6], solution.Multiplier(equality), solution.Multiplier(range), solution.Multiplier(order));
    }

    [Fact]
    public void Parameters_and_bounds_change_between_solves_and_an_earlier_solution_keeps_its_values()
    {
        (Variable<T> x, Parameter<T> target) = (model.AddVariable(), model.AddParameter(N(1)));
        Expression<T> miss = x - Square(target);
        model.Minimize(Square(miss));
        Constraint<T> cap = model.AddConstraint(x <= N(100));
        Solution<T> first = Solve();

        target.Value = N(3);
        Solution<T> second = Solve();
        cap.Upper = N(5);
        Solution<T> third = Solve();
        x.Fix(N(2));

        Near([1, 9, 5, 2], first[x], second[x], third[x], Solve()[x]);
        Near([0, 0, -4], first[miss], second[miss], third[miss]);
    }

    [Fact]
    public void An_earlier_solution_is_a_warm_start_even_after_the_model_has_grown()
    {
        Variable<T>[] x = model.AddVariables(4, N(2), N(1), N(5));
        model.Maximize(-Sum(4, i => Exp(x[i] / N(i + 1))));
        model.AddConstraint(x[0] * x[1] * x[2] * x[3] >= N(25));
        Solution<T> cold = Solve(), warm = Solve(start: cold);
        Assert.InRange(warm.Inform.Iterations, 0, cold.Inform.Iterations / 2);

        Variable<T> extra = model.AddVariable(N(1));
        model.AddConstraint(extra == x[0] + N(1));
        Solution<T> grown = Solve(start: warm);
        Near([1, 1], grown[extra - x[0]], grown.Objective / cold.Objective);
    }

    [Fact]
    public void The_same_model_is_solved_with_and_without_its_Hessian()
    {
        Variable<T> x = model.AddVariable(N(2));
        model.Minimize(Exp(x) - x);

        Assert.NotEqual(0, Solve().Inform.HessianEvaluations);
        Assert.Equal(0, Solve(new() { HessianAvailable = false, OneBasedIndexing = true }).Inform.HessianEvaluations);
        Assert.NotEqual(0, Solve().Inform.HessianEvaluations);
    }

    private static T N(double value) => T.CreateChecked(value);

    private static void Near(double[] expected, params T[] actual) =>
        Assert.Equal(expected, actual.Select(double.CreateChecked), (a, b) => Math.Abs(a - b) <= Tolerance * Math.Max(1, Math.Abs(a)));

    private Solution<T> Solve(Control<T>? control = null, StartPoint<T>? start = null)
    {
        Solution<T> solution = model.Solve<TInt>(control, start);
        Assert.True(solution.Status == Status.Solved, solution.Message);
        return solution;
    }
}

public sealed class SingleIntModelTests : ModelTests<float, int>;

public sealed class DoubleIntModelTests : ModelTests<double, int>;

public sealed class QuadIntModelTests : ModelTests<Float128, int>;

public sealed class SingleLongModelTests : ModelTests<float, long>;

public sealed class DoubleLongModelTests : ModelTests<double, long>;

public sealed class QuadLongModelTests : ModelTests<Float128, long>;
