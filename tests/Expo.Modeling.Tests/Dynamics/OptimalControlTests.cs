using System.Text.Json;
using static Expo.Modeling.Functions;

namespace Expo.Modeling.Tests.Dynamics;

public sealed class OptimalControlTests
{
    public static TheoryData<TranscriptionMethod, double> Meshes =>
        new() { { TranscriptionMethod.Collocation, 1e-4 }, { TranscriptionMethod.Collocation, 1e-7 }, { TranscriptionMethod.MultipleShooting, 1e-5 } };

    [Theory]
    [MemberData(nameof(Meshes))]
    public void A_linear_quadratic_regulator_is_met_at_all_times(TranscriptionMethod method, double tolerance)
    {
        (OptimalControl<double> problem, Variable<double> x, _) = Regulator<double>();
        Trajectory<double> path = Solved(problem, method, tolerance);

        Assert.Equal(Math.Tanh(3), path.Objective, 2 * tolerance);
        Assert.All(Enumerable.Range(0, 301), i => Assert.Equal(Math.Cosh(3 - (i / 100.0)) / Math.Cosh(3), path[x, i / 100.0], 2 * tolerance));
    }

    [Theory]
    [MemberData(nameof(Meshes))]
    public void The_brachistochrone_is_a_cycloid(TranscriptionMethod method, double tolerance)
    {
        var problem = new OptimalControl<double>(2, shortest: 0.1, longest: 10);
        Variable<double> x = problem.AddState("x", 0, Math.PI), depth = problem.AddState("depth", 0, 2), v = problem.AddState("speed", 0);
        Variable<double> angle = problem.AddControl("angle", 0, Math.PI, start: 1);
        problem.SetRates([x, depth, v], [v * Sin(angle), v * Cos(angle), Cos(angle)]);
        problem.SetGuess(v, t => t);
        problem.Minimize(final: problem.Time);
        Trajectory<double> path = Solved(problem, method, tolerance);

        Assert.Equal(Math.PI, path.Duration, 4 * tolerance);
        Assert.All((double[])[0.3, 1.7, 3], t => Assert.Equal(t - Math.Sin(t), path[x, t], 8 * tolerance));
    }

    [Theory]
    [MemberData(nameof(Meshes))]
    public void A_bang_bang_switch_is_found_between_the_first_mesh_s_points(TranscriptionMethod method, double tolerance)
    {
        var problem = new OptimalControl<double>(2, shortest: 0.1, longest: 10);
        Variable<double> x = problem.AddState("x", 0, 1), v = problem.AddState("v", 0, 0), u = problem.AddControl("u", -2, 1);
        problem.SetRates([x, v], [v, u]);
        problem.Minimize(running: 1.0);
        Trajectory<double> path = Solved(problem, method, tolerance);

        Assert.Equal(Math.Sqrt(3), path.Duration, 4 * tolerance);
        Assert.Equal(1, path[u, (2 / Math.Sqrt(3)) - 0.01], 1e-3);
        Assert.Equal(-2, path[u, (2 / Math.Sqrt(3)) + 0.01], 1e-3);
        Assert.InRange(path.Times.Count, 22, 100);
    }

    // Bryson and Denham's problem, whose least cost is 4/(9·limit).
    [Theory]
    [MemberData(nameof(Meshes))]
    public void A_path_constraint_holds_between_the_points(TranscriptionMethod method, double tolerance)
    {
        var problem = new OptimalControl<double>(1);
        Variable<double> x = problem.AddState("x", 0, 0), v = problem.AddState("v", 1, -1), u = problem.AddControl("u");
        problem.SetRates([x, v], [v, u]);
        problem.AddPathConstraint(x <= problem.AddParameter("limit", 1 / 9.0));
        problem.Minimize(running: Square(u) / 2);
        Trajectory<double> path = Solved(problem, method, tolerance);

        Assert.Equal(4, path.Objective, 50 * tolerance);
        Assert.All(Enumerable.Range(0, 1001), i => Assert.InRange(path[x, i / 1000.0], -tolerance, (1 / 9.0) + (2 * tolerance)));
    }

    [Fact]
    public void An_algebraic_variable_a_constant_and_a_periodic_state_are_found()
    {
        // x′ = −x + a·sin t has the periodic solution a·(sin t − cos t)/2.
        var problem = new OptimalControl<double>(2 * Math.PI);
        Variable<double> x = problem.AddState("x"), z = problem.AddAlgebraic("z"), a = problem.AddVariable("a");
        problem.SetRate(x, z + (a * Sin(problem.Time)));
        problem.AddPathConstraint(Sinh(z) + Sinh(x) == 0);
        problem.AddBoundaryConstraint(x == problem.Initial(x));
        problem.Minimize(final: Square(x + 1));
        Trajectory<double> path = Solved(problem, TranscriptionMethod.Collocation, 1e-6);

        Assert.Equal(2, path[a], 1e-5);
        Assert.Equal(Math.Cos(1) - Math.Sin(1), path[z, 1], 1e-5);
    }

    [Fact]
    public void Tiny_states_are_refined_like_any_others()
    {
        (OptimalControl<double> problem, Variable<double> x, _) = Regulator<double>();
        problem.SetEnds(x, 1e-6, null);

        Assert.Equal(1e-6 * Math.Cosh(2) / Math.Cosh(3), problem.Solve(new() { Intervals = 1, Tolerance = 1e-6 })[x, 1], 2e-12);
    }

    [Fact]
    public void Every_precision_has_its_digits()
    {
        Trajectory<Float128> quad = Regulator<Float128>().Problem.Solve(new() { Degree = 9 });

        Assert.True(Float128.Abs(quad.Objective - Float128.Tanh(3)) < (Float128)1e-22, quad.ToString());
        Assert.Equal(Math.Tanh(3), Regulator<float>().Problem.Solve().Objective, 1e-4);
    }

    [Fact]
    public void A_mesh_that_misses_its_tolerance_is_no_success()
    {
        Trajectory<double> path = Regulator<double>().Problem.Solve(new() { Degree = 1, Tolerance = 1e-9, MaxIntervals = 100 });

        Assert.Equal(Status.IterationLimit, path.Status);
        Assert.Contains("MaxIntervals", path.Message);
        Assert.Contains("\"Times\":[0,", JsonSerializer.Serialize(path));
    }

    [Fact]
    public void A_conflict_names_its_constraint_and_a_soft_one_gives_way()
    {
        (OptimalControl<double> hard, Variable<double> x, Variable<double> u) = Regulator<double>();
        u.Lower = -1;
        hard.AddPathConstraint(x <= 0, name: "floor");
        (OptimalControl<double> soft, x, u) = Regulator<double>();
        u.Lower = -1;
        soft.AddPathConstraint(x <= 0, penalty: 100);

        Assert.Equal(Status.Infeasible, hard.Solve().Status);
        Assert.Contains("floor", hard.Solve().Message);
        Assert.Equal(0.5, soft.Solve()[x, 0.5], 1e-6);
    }

    [Fact]
    public void Misuse_is_named()
    {
        (OptimalControl<double> problem, Variable<double> x, Variable<double> u) = Regulator<double>();
        Trajectory<double> path = problem.Solve();

        Assert.Throws<ArgumentOutOfRangeException>(() => path[x, 3.1]);
        Assert.Contains("not a state", Assert.Throws<ArgumentException>(() => problem.SetRate(u, x)).Message);
        Assert.Contains("another problem", Assert.Throws<ArgumentException>(() => problem.SetRate(x, Regulator<double>().X)).Message);
        Assert.Contains("Degree is 0", Assert.Throws<ArgumentException>(() => problem.Solve(new() { Degree = 0 })).Message);
        x.Upper = 0.5;
        Assert.Contains("outside its bounds", Assert.Throws<InvalidOperationException>(() => problem.Solve()).Message);
        Variable<double> late = problem.AddState("late");
        Assert.Contains("'late' has no rate", Assert.Throws<InvalidOperationException>(() => problem.Solve()).Message);
        Assert.Contains("added after", Assert.Throws<ArgumentException>(() => path[late]).Message);
    }

    private static (OptimalControl<T> Problem, Variable<T> X, Variable<T> U) Regulator<T>()
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var problem = new OptimalControl<T>(T.CreateChecked(3));
        Variable<T> x = problem.AddState("x", T.One), u = problem.AddControl("u");
        problem.SetRate(x, u);
        problem.Minimize(running: Square(x) + Square(u));
        return (problem, x, u);
    }

    private static Trajectory<double> Solved(OptimalControl<double> problem, TranscriptionMethod method, double tolerance)
    {
        Trajectory<double> path = problem.Solve(new() { Method = method, Tolerance = tolerance });
        Assert.True(path.Status == Status.Solved && path.Error <= tolerance, path.ToString());
        return path;
    }
}
