using Expo.Sparse;
using static Expo.Modeling.Functions;

namespace Expo.Modeling.Tests;

/// <summary>What the one search and the one judge promise, however a problem is stated.</summary>
public sealed class SearchTests
{
    private static readonly double[] Times = [1, 2, 3, 4, 5], Heights = [.. Times.Select(t => Math.Exp(-0.5 * t))];

    public static TheoryData<string> Ways => ["model", "delegate", "fit"];

    [Theory]
    [MemberData(nameof(Ways))]
    public void A_plateau_is_left_by_a_restart_and_is_no_success_without_one(string way)
    {
        (Inform<double> left, double rate) = FitDecay(way, 900, new());
        Assert.Equal((Status.Solved, 0.5), (left.Status, Math.Round(rate, 6)));
        Assert.True(left.Restarts > 0);

        (Inform<double> stuck, rate) = FitDecay(way, 900, new() { MaxRestarts = 0 });
        Assert.Equal((Status.StepTooSmall, 0, 900), (stuck.Status, stuck.Restarts, rate));
    }

    [Theory]
    [MemberData(nameof(Ways))]
    public void A_success_has_one_message_and_states_its_accuracy(string way)
    {
        Inform<double> inform = FitDecay(way, 1, new() { MaxRestarts = 0 }).Inform;
        Assert.Equal((Status.Solved, "The point meets the stopping test."), (inform.Status, inform.Message));
        Assert.InRange(inform.Accuracy, inform.DualInfeasibility, Precision<double>.SqrtEpsilon);
        Assert.True(FitDecay(way, 3, new() { MaxIterations = 1 }).Inform is { Status: Status.IterationLimit, Accuracy: > 1e-6 });
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Noise_shows_in_the_accuracy_of_a_success(int constraintCount)
    {
        var random = new Random(1);
        Inform<double> inform = Optimizer.Minimize(
            x => Math.Cosh(x[0] - 2) + (1e-7 * random.NextDouble()), [0.0],
            constraints: Enumerable.Repeat<(double, Func<double[], double>, double)>((-9, x => x[0], 9), constraintCount)).Inform;
        Assert.True(inform is { Status: Status.Solved, SolvedToRounding: true, Accuracy: > 1e-7 and < 1e-3 }, $"{inform}");
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void The_restarts_of_an_infeasible_problem_keep_to_their_limit(int most)
    {
        var model = new Model<double>();
        model.AddConstraint(Sin(model.AddVariable(1)) >= 2);
        Inform<double> inform = model.Solve(new() { MaxRestarts = most }).Inform;
        Assert.Equal((Status.Infeasible, most), (inform.Status, inform.Restarts));
    }

    [Fact]
    public void A_problem_that_is_solved_again_reuses_its_solver()
    {
        var model = new Model<double>();
        model.Minimize(Cosh(model.AddVariable(1)) + Abs(model.AddVariable(1)));
        (Problem<double> problem, CountingFactory factory) = (model.ToProblem(), new());
        Solution<double> first = problem.Solve(new() { LinearSolver = factory }), second = problem.Solve(new() { LinearSolver = factory });
        Assert.Equal((Status.Solved, 1), (second.Status, factory.Made));
        Assert.Equal(first.X.ToArray(), second.X.ToArray());
    }

    private static (Inform<double> Inform, double Rate) FitDecay(string way, double start, Control<double> control)
    {
        if (way == "fit" && Optimizer.Fit((p, t) => Exp(-p[0] * t), Times, Heights, [start], control: control) is var fit)
            return (fit.Inform, fit.Parameters[0]);

        var model = new Model<double>();
        Variable<double> rate = model.AddVariable(start);
        model.Minimize(Sum(Times.Zip(Heights, (t, y) => Square(Exp(-rate * t) - y))));
        Solution<double> solution = way == "model"
            ? model.Solve(control)
            : Optimizer.Minimize(x => Times.Zip(Heights, (t, y) => Math.Pow(Math.Exp(-x[0] * t) - y, 2)).Sum(), [start], control: control);
        return (solution.Inform, solution[0]);
    }

    private sealed class CountingFactory : ISymmetricSolverFactory
    {
        public int Made { get; private set; }

        public string Name => "counted";

        public ISymmetricSolver<T, TInt> Create<T, TInt>(LdlOptions<T> options)
            where T : unmanaged, IFloatingPointIeee754<T>
            where TInt : unmanaged, IBinaryInteger<TInt>
        {
            Made++;
            return new SparseLdl<T, TInt>(options);
        }
    }
}
