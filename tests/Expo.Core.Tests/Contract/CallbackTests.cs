using Expo.Tests.Problems;

namespace Expo.Tests.Contract;

public abstract class CallbackTests<T, TInt> : SolverTests<T, TInt>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TInt : unmanaged, IBinaryInteger<TInt>
{
    private static SmallProblem<T> Hs71 => Classics<T>.Hs71;

    [Fact]
    public void Multipliers_are_positive_at_lower_bounds_and_negative_at_upper_ones()
    {
        using Attempt<T, TInt> attempt = Solve(new(
            [new(0, 1, 9), new(0, -9, 2), new(0), new(0), new(0, 5, 5)],
            x => x[0] - (2 * x[1]) + (3 * x[2]) - (4 * x[3]) + x[4].Square(),
            new(3, x => x[2], Infinity),
            new(-Infinity, x => x[3] + x[4], 9),
            new(-Infinity, x => x[0] * x[1], Infinity))).AssertSolved().AssertConsistent();
        AssertNear([1, 2, 3, 4, 5], attempt.Point, 10 * Tolerance);
        AssertNear([3, -4, 0], attempt.Y.Select(double.CreateChecked), 10 * Tolerance);
        AssertNear([1, -2, 0, 0, 14], attempt.Z.Select(double.CreateChecked), 10 * Tolerance);
    }

    [Fact]
    public void The_reported_residuals_are_those_of_the_stopping_test()
    {
        using Attempt<T, TInt> attempt = Solve(Hs71, new() { MaxIterations = 2 });
        SolutionCheck<T> check = attempt.Check;
        T[] reported = [attempt.Inform.PrimalInfeasibility, attempt.Inform.DualInfeasibility, attempt.Inform.ComplementarySlackness];
        Assert.True(check.Worst > Number(1e-3));
        AssertNear(new[] { check.Primal, check.Dual, check.Complementarity }.Select(double.CreateChecked), reported.Select(double.CreateChecked), 1e-5);
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(0, true)]
    [InlineData(1, false)]
    [InlineData(1, true)]
    [InlineData(2, false)]
    [InlineData(2, true)]
    public void The_solver_steps_back_from_a_point_that_a_callback_refuses(int callback, bool byNaN)
    {
        // The first step from 9 lands far below 0, where one of the callbacks fails.
        SmallProblem<T> problem = new([new(9)], x => ((x[0] - 1).Square() + 1).Pow(0.5));
        int refusals = 0;
        bool Answer(int asked, ReadOnlySpan<T> x, Span<T> output)
        {
            if (asked != callback || x[0] > Number(0.9))
                return true;
            refusals++;
            output.Fill(byNaN ? T.NaN : T.Zero);
            return byNaN;
        }

        using Attempt<T, TInt> attempt = Prepare(problem).Solve(
            (ReadOnlySpan<T> x, out T f, Span<T> c) => problem.EvalFc(x, out f, c) && Answer(0, x, new(ref f)),
            (x, g, j) => problem.EvalGj(x, g, j) && Answer(1, x, g),
            (x, y, h) => problem.EvalHl(x, y, h) && Answer(2, x, h)).AssertSolved();
        Assert.True(refusals > 0);
        AssertNear(1, attempt.Point[0], 10 * Tolerance);
    }

    [Fact]
    public void A_start_that_cannot_be_evaluated_is_moved_a_little() =>
        AssertNear(1, Solve(new([new(0)], x => x[0] - x[0].Log())).AssertSolved().Point[0], 10 * Tolerance);

    [Fact]
    public void An_exception_reaches_the_caller_and_the_solver_stays_usable()
    {
        using Attempt<T, TInt> attempt = Prepare(Hs71);
        var thrown = new FormatException();
        int calls = 0;
        Assert.Same(thrown, Assert.Throws<FormatException>(() => attempt.Solve(evalHl: (x, y, h) => ++calls < 3 ? Hs71.EvalHl(x, y, h) : throw thrown)));
        Assert.Equal(Hs71.Start, attempt.X);
        attempt.Solve().AssertSolved();
    }

    [Fact]
    public void A_solver_refuses_to_be_entered_again_or_used_after_disposal()
    {
        Attempt<T, TInt> attempt = Prepare(Hs71);
        Assert.Throws<InvalidOperationException>(() => attempt.Solve(evalGj: (x, g, j) => attempt.Solve() is null));
        attempt.Dispose();
        Assert.Throws<ObjectDisposedException>(() => attempt.Solve());
    }

    [Fact]
    public void Later_solves_keep_the_analysis_and_repeat_bit_for_bit()
    {
        using var linearSolver = new FaultySolver<T, TInt>(Fault.None);
        using Attempt<T, TInt> attempt = Prepare(Hs71, linearSolver: linearSolver).Solve().AssertSolved();
        T[] first = [.. attempt.X, .. attempt.Y, .. attempt.Z];

        Assert.Equal(Status.Imported, attempt.Solver.ResetControl(new() { MaxIterations = 1 }));
        Hs71.From(2, 2, 2, 2).Start.CopyTo(attempt.X, 0);
        attempt.Solve().AssertStatus(Status.IterationLimit);

        attempt.Solver.ResetControl(new());
        Hs71.Start.CopyTo(attempt.X, 0);
        attempt.Solve();
        Assert.Equal(first, attempt.X.Concat(attempt.Y).Concat(attempt.Z));
        Assert.Equal(1, linearSolver.Analyses);
    }

    [Fact]
    public void A_repeated_solve_allocates_nothing()
    {
        const int n = 200;
        var chain = new Chain<T>(n);
        using var solver = new Expo<T, TInt>();
        solver.Import(Index(n), Index(n - 1), JacobianPattern.Coordinate<TInt>(Indices(chain.Rows), Indices(chain.Columns)), HessianPattern.Diagonal<TInt>());
        T[] cLower = new T[n - 1], cUpper = [.. cLower.Select(_ => T.PositiveInfinity)], xLower = new T[n], xUpper = [.. xLower.Select(_ => Number(3))];
        T[] x = new T[n], y = new T[n - 1], z = new T[n], c = new T[n - 1], gl = new T[n];
        long Allocated()
        {
            Array.Fill(x, Number(2));
            long before = GC.GetAllocatedBytesForCurrentThread();
            solver.SolveHessianDirect(cLower, cUpper, xLower, xUpper, x, y, z, c, gl, chain);
            return solver.Information.Status == Status.Solved ? GC.GetAllocatedBytesForCurrentThread() - before : -1;
        }

        Assert.True(Allocated() > 0);
        Assert.Equal(0, Allocated());
    }

    [Fact]
    public void The_log_prints_the_chosen_iterations_with_the_prefix()
    {
        using StringWriter output = new(), errors = new();
        Control<T> control = new() { Output = output, ErrorOutput = errors, Prefix = "> ", StartPrint = 1, StopPrint = 6, PrintGap = 2, MaxIterations = 9 };
        Solve(Classics<T>.Rosenbrock, control);
        Assert.Equal("", output.ToString() + errors);

        Solve(Classics<T>.Rosenbrock, control with { PrintLevel = 1 });
        string[] lines = output.ToString().Split(Environment.NewLine, StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal(["iter", "1", "3", "5"], lines.Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries)[1]));
        Assert.All(lines, line => Assert.StartsWith("> ", line, StringComparison.Ordinal));
        Assert.StartsWith("> Status -18.", errors.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void Progress_is_reported_once_per_iteration_and_the_work_is_counted()
    {
        List<int> seen = [];
        int functions = 0, gradients = 0, hessians = 0;
        using Attempt<T, TInt> attempt = Prepare(Hs71, new() { Progress = report => { seen.Add(report.Iteration); return true; } }).Solve(
            (ReadOnlySpan<T> x, out T f, Span<T> c) => Hs71.EvalFc(x, out f, c) && ++functions > 0,
            (x, g, j) => Hs71.EvalGj(x, g, j) && ++gradients > 0,
            (x, y, h) => Hs71.EvalHl(x, y, h) && ++hessians > 0);
        Inform<T> inform = attempt.AssertSolved().Inform;
        Assert.Equal(Enumerable.Range(0, inform.Iterations + 1), seen);
        Assert.Equal((functions, gradients, hessians), (inform.FunctionEvaluations, inform.GradientEvaluations, inform.HessianEvaluations));
        Timings time = inform.ClockTime;
        Assert.InRange(time.Preprocess + time.Analyse + time.Factorize + time.Solve + time.Callbacks, double.Epsilon, time.Total);
    }
}

public sealed class SingleIntCallbackTests : CallbackTests<float, int>;

public sealed class SingleLongCallbackTests : CallbackTests<float, long>;

public sealed class DoubleIntCallbackTests : CallbackTests<double, int>;

public sealed class DoubleLongCallbackTests : CallbackTests<double, long>;

public sealed class QuadIntCallbackTests : CallbackTests<Float128, int>;

public sealed class QuadLongCallbackTests : CallbackTests<Float128, long>;
