using Expo.Tests.Problems;

namespace Expo.Tests.Method;

public abstract class SupplyTests<T, TInt> : SolverTests<T, TInt>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TInt : unmanaged, IBinaryInteger<TInt>
{
    public static TheoryData<int> Problems => [0, 1, 2, 3];

    private static (SmallProblem<T> Problem, double[] Point)[] Known =>
        [(Classics<T>.Hs71, Classics<T>.Hs71Point), (Classics<T>.Rosenbrock, [1, 1]), (Classics<T>.Hs43, [0, 1, 2, -1]), (Classics<T>.Corner, [1, 1])];

    [Theory]
    [MemberData(nameof(Problems))]
    public void Every_kind_of_solve_finds_the_minimiser(int index)
    {
        (SmallProblem<T> problem, double[] point) = Known[index];
        Attempt<T, TInt>[] attempts =
        [
            Solve(problem).AssertSolved().AssertConsistent(),
            Prepare(problem).SolveWithProducts().AssertSolved().AssertConsistent(),
            Prepare(problem).SolveQuasiNewton().AssertSolved().AssertConsistent(),
            Prepare(problem, new Control<T>().WithTolerance(Number(3 * Tolerance))).SolveWithDifferences().AssertSolved(100 * Tolerance),
            Solve(problem, new() { SubproblemDirect = false }).AssertSolved(),
            Solve(problem, new() { SubproblemDirect = false, HessianAvailable = false }).AssertSolved(),
        ];
        Assert.All(attempts, attempt => AssertNear(point, attempt.Point, 100 * Tolerance));
        Assert.Equal([true, false, true, true, false, false], attempts.Select(attempt => attempt.Inform.Factorizations > 0));
        Assert.Equal([true, true, false, false, true, false], attempts.Select(attempt => attempt.Inform.HessianEvaluations > 0));
    }

    [Theory]
    [MemberData(nameof(Problems))]
    public void The_options_of_the_penalty_change_the_path_but_not_the_answer(int index)
    {
        (SmallProblem<T> problem, double[] point) = Known[index];
        Control<T>[] controls =
        [
            new() { InitialPenalty = T.One },
            new() { InitialPenalty = T.One, PenaltyReduction = Number(0.5), RelativeSubproblemAccuracy = Number(0.1) },
            new() { UpdateMultipliersFromIteration = -1 },
            new() { UpdateMultipliersFromIteration = 3, UpdateMultipliersTolerance = Number(1e-3) },
            new() { SpaceCritical = true, Threads = 2 },
        ];
        Assert.All(controls, control => AssertNear(point, Solve(problem, control).AssertSolved().Point, 100 * Tolerance));

        using var log = new StringWriter();
        Solve(problem, controls[0] with { PrintLevel = 2, Output = log });
        Assert.Equal(problem.M > 0, log.ToString().Contains("Soft", StringComparison.Ordinal));
    }

    [Fact]
    public void Differences_stay_inside_a_narrow_box_and_skip_a_fixed_variable()
    {
        using Attempt<T, TInt> attempt = Prepare(new([new(1, 1, 1.001), new(0, 2, 2), new(1, 0)], x => (x[0] * x[1]) + x[2].Exp()))
            .SolveWithDifferences().AssertStatus(Status.Solved);
        AssertNear([1, 2, 0], attempt.Point, 10 * Tolerance);
    }

    [Fact]
    public void A_warm_start_after_a_small_change_takes_under_half_the_steps()
    {
        using Attempt<T, TInt> attempt = Solve(Classics<T>.Hs43).AssertSolved();
        attempt.Problem =
            attempt.Problem with { Constraints = [.. attempt.Problem.Constraints.Select(constraint => constraint with { Upper = constraint.Upper + 0.01 })] };
        attempt.Solver.ResetControl(new() { WarmStart = true });
        using Attempt<T, TInt> cold = Solve(attempt.Problem).AssertSolved();
        Assert.InRange(attempt.Solve().AssertSolved().Inform.Iterations, 1, cold.Inform.Iterations / 2);
        AssertNear(cold.Point, attempt.Point, 100 * Tolerance);
    }

    [Fact]
    public void A_misleading_warm_start_still_ends_at_the_minimiser()
    {
        using Attempt<T, TInt> attempt = Prepare(Classics<T>.Hs43, new() { WarmStart = true });
        Array.Fill(attempt.Y, Number(1e6));
        AssertNear([0, 1, 2, -1], attempt.Solve().AssertSolved().Point, 100 * Tolerance);
    }
}

public sealed class SingleIntSupplyTests : SupplyTests<float, int>;

public sealed class SingleLongSupplyTests : SupplyTests<float, long>;

public sealed class DoubleIntSupplyTests : SupplyTests<double, int>;

public sealed class DoubleLongSupplyTests : SupplyTests<double, long>;

public sealed class QuadIntSupplyTests : SupplyTests<Float128, int>;

public sealed class QuadLongSupplyTests : SupplyTests<Float128, long>;
