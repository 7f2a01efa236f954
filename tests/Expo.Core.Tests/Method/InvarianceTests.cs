using Expo.Tests.Problems;
using FsCheck.Xunit;

namespace Expo.Tests.Method;

/// <summary>What must not depend on the units, on a constant in f, or on a limit.</summary>
public sealed class InvarianceTests : SolverTests<double, int>
{
    private static readonly (SmallProblem<double> Problem, Status Status)[] Problems =
    [
        (Classics<double>.Hs71, Status.Solved),
        (Classics<double>.Rosenbrock, Status.Solved),
        (Classics<double>.Hs43, Status.Solved),
        (Classics<double>.Corner, Status.Solved),
        (new([new(5), new(4)], x => (x[0].Square() + x[1] - 11).Square() + (x[0] + x[1].Square() - 7).Square()), Status.Solved),
        (new([new(1), new(2, 0), new(3, 0)], x => -x[0] * x[1] * x[2],
            new(6, x => x[0].Square() + (2 * x[1].Square()) + (3 * x[2].Square()), 6), new(0.1, x => x[0], 9)), Status.Solved),
        (new([new(1), new(1)], x => ((x[0] * (-300 * x[1]).Exp()) - 2).Square() + ((x[0] * (-600 * x[1]).Exp()) - 1).Square()), Status.Solved),
        (new([new(1, 0), new(1, 0)], x => x[0] * x[1], new(-Infinity, x => x[0].Square() + x[1].Square(), 1), new(3, x => x[0] + x[1], Infinity)),
            Status.Infeasible),
        (new([new(1, 0)], x => -x[0].Log()), Status.Unbounded),
        (new([new(1, 0, 2)], x => x[0].Log()), Status.Unbounded),
        (new([new(1, 0)], x => -1e-7 * x[0].Pow(0.5)), Status.Unbounded),
        (new([new(2, 1, 3)], x => x[0] - (x[0] - 1).Pow(-1)), Status.Unbounded),
        (new([new(2), new(1, 0)], x => (x[0] - 1).Square() - (1e-3 * x[1].Log())), Status.Unbounded),
    ];

    public static TheoryData<int> Numbers => [.. Enumerable.Range(0, Problems.Length)];

    [Property(Replay = Rig.Seed, MaxTest = 12)]
    public void Units_and_a_constant_change_neither_the_verdict_nor_the_minimiser(int seed) => Assert.All(Problems, known =>
    {
        var random = new Random(seed);
        double[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => Math.Pow(10, 12 * (random.NextDouble() - 0.5)))];
        (SmallProblem<double> problem, double constant) = (known.Problem, random.Next(2) * 1e6);
        double[] units = Draw(problem.N);
        using Attempt<double, int> given = Solve(problem).AssertStatus(known.Status);
        using Attempt<double, int> other =
            Solve((problem with { Objective = x => problem.Objective(x) + constant }).Rescaled(units, Draw(problem.M), Draw(1)[0])).AssertStatus(known.Status);
        if (known.Status == Status.Solved)
            AssertNear(given.Point, other.Point.Zip(units, (x, unit) => x / unit), 1e-5);
    });

    [Theory]
    [MemberData(nameof(Numbers))]
    public void Every_iteration_limit_gives_its_own_status_or_the_true_verdict(int number)
    {
        (SmallProblem<double> problem, Status accuracy) = Problems[number];
        using Attempt<double, int> whole = Solve(problem).AssertStatus(accuracy);
        for (int limit = 1; limit <= whole.Inform.Iterations; limit++)
        {
            using Attempt<double, int> cut = Solve(problem, new() { MaxIterations = limit }).AssertConsistent();
            Assert.Equal(limit < whole.Inform.Iterations ? Status.IterationLimit : accuracy,
                limit == whole.Inform.Iterations && cut.Inform.Status == Status.IterationLimit ? accuracy : cut.Inform.Status);
        }
    }
}
