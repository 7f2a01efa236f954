using System.Globalization;
using Expo.Tests.Problems;

namespace Expo.Tests.Method;

public sealed class MixedPrecisionTests
{
    private const int Length = 40;

    [Theory]
    [InlineData(FactorPrecision.Single)]
    [InlineData(FactorPrecision.Double)]
    [InlineData(FactorPrecision.Quad)]
    public void Every_precision_reaches_its_own_tolerance_on_any_factor_and_says_which_it_used(FactorPrecision factor)
    {
        void Check<T>()
            where T : unmanaged, IFloatingPointIeee754<T>
        {
            var log = new StringWriter();
            using var attempt = new Attempt<T, long>(Classics<T>.Hs71, new() { FactorPrecision = factor, PrintLevel = 1, Output = log });
            Assert.Equal(factor, attempt.Solve().AssertSolved().AssertConsistent().Inform.FactorPrecision);
            Assert.Equal(factor != FactorPrecision.Of<T>(), log.ToString().Contains($"Factorising in {factor.Word}.", StringComparison.Ordinal));
        }

        Check<float>();
        Check<double>();
        Check<Float128>();
    }

    [Fact]
    public void Quad_takes_most_of_its_iterations_in_double_and_gives_the_answer_that_it_gives_alone()
    {
        List<int> reported = [];
        Control<Float128> control = new Control<Float128>().WithTolerance(1e-28);
        using ChainSolver mixed = new(control with { Progress = report => { reported.Add(report.Iteration); return report.X.Length == Length; } });
        using ChainSolver alone = new(control with { FactorPrecision = FactorPrecision.Quad });
        (Inform<Float128> inform, Inform<Float128> expected) = (mixed.Solve(), alone.Solve());

        Assert.Equal((Status.Solved, FactorPrecision.Double), (inform.Status, inform.FactorPrecision));
        Assert.Equal((Status.Solved, 0), (expected.Status, expected.IterationsInDouble));
        Assert.InRange(inform.IterationsInDouble, inform.Iterations / 2, inform.Iterations - 1);
        Assert.Equal(Enumerable.Range(0, inform.Iterations + 1), reported);
        Assert.All(mixed.X.Zip(alone.X), pair => Assert.True(Float128.Abs(pair.First - pair.Second) < 1e-26));
    }

    [Fact]
    public void A_repeated_solve_in_quad_has_the_same_bits_and_allocates_nothing()
    {
        using ChainSolver solver = new(new());
        solver.Solve();
        Float128[] first = [.. solver.X];

        long before = GC.GetAllocatedBytesForCurrentThread();
        solver.Solve();
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.Equal(first, solver.X);
    }

    [Theory]
    [InlineData(Status.Stopped)]
    [InlineData(Status.IterationLimit)]
    public void A_solve_that_ends_early_returns_a_point_evaluated_in_quad(Status status)
    {
        using ChainSolver solver = new(status == Status.Stopped ? new() { Progress = report => report.Iteration != 3 } : new() { MaxIterations = 3 });
        Inform<Float128> inform = solver.Solve();

        Assert.Equal((status, 3), (inform.Status, inform.Iterations));
        new Chain<Float128>(Length).EvalFc(solver.X, out Float128 f, new Float128[Length - 1]);
        Assert.Equal(f, inform.Objective);
    }

    [Theory]
    [InlineData("1e600", "1")] // In double the objective overflows,
    [InlineData("1", "1e20")] // or its Hessian is singular.
    public void Quad_solves_what_double_cannot_evaluate_or_tell_apart_and_wastes_little_on_it(string factor, string steepness)
    {
        const int N = 2 * Length;
        using var solver = new Expo<Float128, int>();
        solver.Import(N, 0, JacobianPattern.Absent<int>(), HessianPattern.Coordinate<int>([.. Enumerable.Range(0, N), 1], [.. Enumerable.Range(0, N), 0]));
        Float128[] x = [.. Enumerable.Repeat<Float128>(5, N)], low = [.. Enumerable.Repeat(Float128.NegativeInfinity, N)];
        Float128[] high = [.. Enumerable.Repeat(Float128.PositiveInfinity, N)];
        var valley = new Valley(Float128.Parse(factor, CultureInfo.InvariantCulture), Float128.Parse(steepness, CultureInfo.InvariantCulture));

        Assert.Equal(Status.Solved, solver.SolveHessianDirect([], [], low, high, x, [], new Float128[N], [], new Float128[N], valley));
        Assert.Equal(1, (double)x[0], 1e-12);
        Assert.Equal(2, (double)x[1], 1e-12);
        Assert.InRange(solver.Information.FunctionEvaluations, 1, 400);
    }

    [Fact]
    public void An_unknown_precision_is_refused()
    {
        using var attempt = new Attempt<double, int>(Classics<double>.Hs71, new() { FactorPrecision = (FactorPrecision)7 });
        attempt.Solve().AssertStatus(Status.BadInput, "Control.FactorPrecision is 7");
    }

    /// <summary>factor·(steepness·(x₀ + x₁ − 3)² + (x₀ − 1)²), plus the squares of the other variables.</summary>
    private readonly struct Valley(Float128 factor, Float128 steepness) : IProblemFunctions<Float128>
    {
        public bool EvalFc(ReadOnlySpan<Float128> x, out Float128 f, Span<Float128> c)
        {
            f = factor * ((steepness * (x[0] + x[1] - 3) * (x[0] + x[1] - 3)) + ((x[0] - 1) * (x[0] - 1)));
            foreach (Float128 other in x[2..])
                f += other * other;
            return true;
        }

        public bool EvalGj(ReadOnlySpan<Float128> x, Span<Float128> g, Span<Float128> j)
        {
            for (int k = 2; k < x.Length; k++)
                g[k] = 2 * x[k];
            g[1] = 2 * factor * steepness * (x[0] + x[1] - 3);
            g[0] = g[1] + (2 * factor * (x[0] - 1));
            return true;
        }

        public bool EvalHl(ReadOnlySpan<Float128> x, ReadOnlySpan<Float128> y, Span<Float128> h)
        {
            h.Fill(2);
            h[1] = h[^1] = 2 * factor * steepness;
            h[0] = h[1] + (2 * factor);
            return true;
        }
    }

    private sealed class ChainSolver : IDisposable
    {
        private readonly Expo<Float128, int> solver;
        private readonly Float128[] low = [.. Enumerable.Repeat(Float128.Zero, Length)], high = [.. Enumerable.Repeat(Float128.PositiveInfinity, Length)];
        private readonly Float128[] y = new Float128[Length - 1], z = new Float128[Length], c = new Float128[Length - 1], gl = new Float128[Length];

        public ChainSolver(Control<Float128> control)
        {
            var chain = new Chain<Float128>(Length);
            (solver = new(control)).Import(
                Length, Length - 1, JacobianPattern.Coordinate<int>([.. chain.Rows], [.. chain.Columns]), HessianPattern.Diagonal<int>());
        }

        public Float128[] X { get; } = new Float128[Length];

        public Inform<Float128> Solve()
        {
            X.AsSpan().Fill(3);
            solver.SolveHessianDirect(low.AsSpan(1), high.AsSpan(1), low, high, X, y, z, c, gl, new Chain<Float128>(Length));
            return solver.Information;
        }

        public void Dispose() => solver.Dispose();
    }
}
