using Expo.Sparse;
using Expo.Tests.Problems;

namespace Expo.Tests.Contract;

public abstract class StatusTests<T, TInt> : SolverTests<T, TInt>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TInt : unmanaged, IBinaryInteger<TInt>
{
    private static SmallProblem<T> Hs71 => Classics<T>.Hs71;

    [Fact]
    public void An_import_is_ready_and_a_solve_succeeds() =>
        Prepare(Hs71).AssertStatus(Status.Imported).Solve().AssertSolved().AssertConsistent();

    [Fact]
    public void An_array_too_large_to_exist_is_named()
    {
        using var solver = new Expo<T, TInt>();
        Assert.Equal(Status.OutOfMemory, solver.Import(Index(1_000_000), TInt.Zero, JacobianPattern.Dense<TInt>(), HessianPattern.Dense<TInt>()));
        Assert.Equal("the dense Hessian", solver.Information.BadAllocation);
    }

    [Theory]
    [InlineData(0, 0, "n is 0")]
    [InlineData(2, -1, "m is -1")]
    public void Impossible_sizes_are_bad_input(int n, int m, string message)
    {
        using Attempt<T, TInt> attempt = Prepare(Hs71);
        attempt.Solver.Import(Index(n), Index(m), JacobianPattern.Dense<TInt>(), HessianPattern.Dense<TInt>());
        attempt.AssertStatus(Status.BadInput, message);
    }

    [Fact]
    public void Wrong_vectors_and_options_are_bad_input_and_leave_the_outputs_alone()
    {
        Attempt<T, TInt> wrongLength = Prepare(Hs71);
        wrongLength.Problem = Hs71 with { Constraints = [Hs71.Constraints[0]] };
        Assert.Equal(Hs71.Start, wrongLength.Solve().AssertStatus(Status.BadInput, "cLower has 1 entries, but needs 2").X);
        Solve(Hs71.From(1, double.NaN, 1, 1)).AssertStatus(Status.BadInput, "starting value of variable 1");
        Solve(Hs71 with { Constraints = [Hs71.Constraints[0] with { Upper = double.NaN }] })
            .AssertStatus(Status.BadInput, "upper bound of constraint 0 is NaN");
        Solve(Hs71, new() { AbsoluteDualAccuracy = -T.One }).AssertStatus(Status.BadInput, "AbsoluteDualAccuracy");
    }

    [Fact]
    public void A_direct_solve_after_an_absent_import_points_to_products()
    {
        using Attempt<T, TInt> attempt = Prepare(Hs71);
        attempt.Import(JacobianPattern.Dense<TInt>(), HessianPattern.Absent<TInt>());
        attempt.Solve().AssertStatus(Status.BadInput, "Hessian", "absent", "SolveWithProducts");
        attempt.Import(JacobianPattern.Absent<TInt>(), HessianPattern.Dense<TInt>());
        attempt.Solve().AssertStatus(Status.BadInput, "Jacobian", "absent", "SolveWithProducts");
    }

    [Fact]
    public void Crossed_bounds_are_named()
    {
        using Attempt<T, TInt> attempt = Prepare(new([new(0), new(0, 2, 1)], x => x[0] + x[1]));
        attempt.Solver.VariableNames = ["width", "height"];
        attempt.Solve().AssertStatus(Status.InconsistentBounds, "variable 'height'");
    }

    [Fact]
    public void Conflicting_constraints_are_named()
    {
        using Attempt<T, TInt> attempt = Prepare(new([new(0), new(0)], x => x[1].Square(), new(3, x => x[0], 9), new(-1, x => x[1], 1), new(-9, x => x[0], 1)));
        attempt.Solver.ConstraintNames = ["demand", "spare", "capacity"];
        attempt.Solve().AssertStatus(Status.Infeasible, "'demand'", "'capacity'").AssertConsistent();
        Assert.Equal([0, 2], attempt.Inform.ConflictingConstraints.Order());
        AssertNear(2, attempt.Point[0], 1e-2);
    }

    [Fact]
    public void An_unbounded_problem_names_the_variable_that_runs_away() =>
        Solve(new([new(1, 0, 2), new(1, 0)], x => x[0] - x[1])).AssertStatus(Status.Unbounded, "variable 1").AssertConsistent();

    [Theory]
    [InlineData(Fault.Analysis, Status.AnalysisFailed, FactorStatus.IndexOverflow, "long")]
    [InlineData(Fault.Factorization, Status.FactorizationFailed, FactorStatus.IndexOverflow, "long")]
    [InlineData(Fault.Memory, Status.OutOfMemory, FactorStatus.OutOfMemory, "factor")]
    [InlineData(Fault.Solve, Status.SolveFailed, FactorStatus.Success, "no accurate solution")]
    [InlineData(Fault.Inertia, Status.IllConditioned, FactorStatus.Success, "ill-conditioned")]
    public void A_failure_of_the_linear_solver_has_its_own_status(Fault fault, Status status, FactorStatus cause, string message)
    {
        using var solver = new FaultySolver<T, TInt>(fault);
        using Attempt<T, TInt> attempt = Prepare(Classics<T>.Rosenbrock, linearSolver: solver);
        Assert.Equal(cause, attempt.Solve().AssertStatus(status, message).AssertConsistent().Inform.FactorStatus);
    }

    [Fact]
    public void A_wrong_gradient_ends_with_a_step_too_small()
    {
        SmallProblem<T> bowl = new([new(3)], x => x[0].Square() + 1), tilted = bowl with { Objective = x => 50 * x[0] };
        Prepare(bowl).Solve(evalGj: tilted.EvalGj).AssertStatus(Status.StepTooSmall, "variable 0", "check the derivatives");
    }

    [Fact]
    public void Limits_end_the_solve_with_the_best_point()
    {
        Assert.Equal(2, Solve(Hs71, new() { MaxIterations = 2 }).AssertStatus(Status.IterationLimit, "2 iterations").AssertConsistent().Inform.Iterations);
        Assert.Equal(0, Solve(Hs71, new() { MaxIterations = 0 }).AssertStatus(Status.IterationLimit).AssertConsistent().Inform.Iterations);
        Assert.Equal(
            3, Solve(Hs71, new() { MaxEvaluations = 3 }).AssertStatus(Status.IterationLimit, "3 evaluations").AssertConsistent().Inform.FunctionEvaluations);
        Solve(Hs71, new() { ClockTimeLimit = 0 }).AssertStatus(Status.TimeLimit, "clock").AssertConsistent();
        Solve(Hs71, new() { CpuTimeLimit = 0 }).AssertStatus(Status.TimeLimit, "CPU").AssertConsistent();
    }

    [Fact]
    public void A_callback_that_always_fails_is_named_with_its_entry()
    {
        static void AssertNamed(Attempt<T, TInt> attempt, string fault) =>
            Assert.Contains(fault, attempt.AssertStatus(Status.EvaluationFailed, fault).Inform.BadEvaluation, StringComparison.Ordinal);
        AssertNamed(Prepare(Hs71).Solve(evalFc: (ReadOnlySpan<T> x, out T f, Span<T> c) => !Hs71.EvalFc(x, out f, c)), "evalFc returned false");
        AssertNamed(Solve(Hs71 with { Constraints = [Hs71.Constraints[0], new(0, x => (-x[0]).Log(), 1)] }), "c[1]");
        AssertNamed(Prepare(Hs71).Solve(evalGj: (x, g, j) => T.IsInfinity(j[5] = T.PositiveInfinity)), "j[5], the derivative of constraint 1 by variable 1");
        AssertNamed(Prepare(Hs71).Solve(evalHl: (x, y, h) => T.IsNaN(h[4] = T.NaN)), "h[4]");
    }

    [Fact]
    public void The_user_can_stop_a_solve_in_three_ways()
    {
        Assert.Equal(
            2, Solve(Hs71, new() { Progress = report => report.Iteration < 2 }).AssertStatus(Status.Stopped, "progress").AssertConsistent().Inform.Iterations);
        Solve(Hs71, new() { CancellationToken = new(canceled: true) }).AssertStatus(Status.Stopped, "cancelled").AssertConsistent();

        string alive = Path.Combine(Path.GetTempPath(), Path.GetRandomFileName());
        bool RemoveAliveFile(IterationReport<T> report)
        {
            Assert.True(File.Exists(alive));
            if (report.Iteration == 1)
                File.Delete(alive);
            return true;
        }

        Assert.Equal(
            1, Solve(Hs71, new() { AliveFile = alive, Progress = RemoveAliveFile }).AssertStatus(Status.Stopped, alive).AssertConsistent().Inform.Iterations);
    }
}

public sealed class SingleIntStatusTests : StatusTests<float, int>;

public sealed class SingleLongStatusTests : StatusTests<float, long>;

public sealed class DoubleIntStatusTests : StatusTests<double, int>;

public sealed class DoubleLongStatusTests : StatusTests<double, long>;

public sealed class QuadIntStatusTests : StatusTests<Float128, int>;

public sealed class QuadLongStatusTests : StatusTests<Float128, long>;
