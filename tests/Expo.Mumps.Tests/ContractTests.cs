using Expo.Sparse;
using Expo.Sparse.Tests;

namespace Expo.Mumps.Tests;

public enum BackEnd
{
    BuiltIn,
    Mumps,
}

/// <summary>What <see cref="ISymmetricSolver{T, TInt}"/> promises, of both back ends.</summary>
[Collection(nameof(OneRank))]
public abstract class ContractTests<T, TInt>(OneRank mpi)
    where T : unmanaged, IFloatingPointIeee754<T>
    where TInt : unmanaged, IBinaryInteger<TInt>
{
    private const int Seeds = 25;

    private static readonly LdlOptions<T> Loose = new() { PivotThreshold = Precision<T>.SqrtEpsilon, ZeroTolerance = T.Zero };

    [Theory, InlineData(BackEnd.BuiltIn), MumpsData(BackEnd.Mumps)]
    public void Inertia_is_that_of_a_congruent_diagonal(BackEnd backEnd)
    {
        for (int seed = 0; seed < Seeds; seed++)
        {
            var random = new Random(seed);
            int[] signs = random.GetItems([-1, 1], random.Next(1, 200));
            TestMatrix<T> matrix = TestMatrices<T>.Congruent(random, signs);
            using ISymmetricSolver<T, TInt> solver = Analysed(backEnd, matrix);

            Assert.Equal(FactorStatus.Success, solver.Factorize(matrix.Values));
            Assert.Equal(new Inertia(signs.Count(1), signs.Count(-1), 0), solver.Inertia);
            Assert.InRange(SolveInEpsilons(solver, matrix), 0, 4);
        }
    }

    [Theory, InlineData(BackEnd.BuiltIn), MumpsData(BackEnd.Mumps)]
    public void Null_pivots_are_counted_and_a_consistent_system_is_solved(BackEnd backEnd)
    {
        for (int seed = 0; seed < Seeds; seed++)
        {
            var random = new Random(seed);
            int[] signs = [.. random.GetItems([-1, 1, 1, 0], random.Next(1, 100)), 0];
            TestMatrix<T> matrix = TestMatrices<T>.Congruent(random, signs);
            using ISymmetricSolver<T, TInt> solver = Analysed(
                backEnd, matrix, new() { PivotThreshold = T.CreateChecked(0.5), ZeroTolerance = T.CreateChecked(1000) * Precision<T>.Epsilon });

            Assert.Equal(FactorStatus.Singular, solver.Factorize(matrix.Values));
            Assert.Equal(new Inertia(signs.Count(1), signs.Count(-1), signs.Count(0)), solver.Inertia);
            Assert.InRange(SolveInEpsilons(solver, matrix), 0, 50);
        }
    }

    [Theory, InlineData(BackEnd.BuiltIn), MumpsData(BackEnd.Mumps)]
    public void A_tiny_pivot_is_not_zero_when_the_tolerance_is(BackEnd backEnd)
    {
        TestMatrix<T> matrix = new(2);
        matrix.Entries.AddRange([(0, 0, T.One), (1, 0, T.One), (1, 1, T.One - Precision<T>.Epsilon)]);
        using ISymmetricSolver<T, TInt> solver = Analysed(backEnd, matrix, Loose);

        Assert.Equal((FactorStatus.Success, new Inertia(1, 1, 0)), (solver.Factorize(matrix.Values), solver.Inertia));
        Assert.Equal((FactorStatus.Singular, new Inertia(1, 0, 1)), (solver.Factorize([T.One, T.One, T.One]), solver.Inertia));
    }

    [Theory, InlineData(BackEnd.BuiltIn), MumpsData(BackEnd.Mumps)]
    public void A_matrix_without_entries_is_all_zero_pivots(BackEnd backEnd)
    {
        foreach (int order in (int[])[0, 1, 300])
        {
            using ISymmetricSolver<T, TInt> solver = Analysed(backEnd, new(order));

            Assert.Equal(order == 0 ? FactorStatus.Success : FactorStatus.Singular, solver.Factorize([]));
            Assert.Equal((new Inertia(0, 0, order), T.Zero), (solver.Inertia, solver.Solve(new T[order])));
        }
    }

    [Theory, InlineData(BackEnd.BuiltIn), MumpsData(BackEnd.Mumps)]
    public void Values_near_the_ends_of_the_range_neither_overflow_nor_vanish(BackEnd backEnd)
    {
        foreach (double share in (double[])[-0.9, 0.9])
        {
            TestMatrix<T> plain = TestMatrices<T>.Control(30), scaled = new(plain.Order);
            scaled.Entries.AddRange(plain.Entries.Select(entry => entry with { Value = entry.Value * T.Pow(Precision<T>.Largest, T.CreateChecked(share)) }));
            using ISymmetricSolver<T, TInt> solver = Analysed(backEnd, scaled);

            Assert.Equal((FactorStatus.Success, new Inertia(60, 30, 0)), (solver.Factorize(scaled.Values), solver.Inertia));
            Assert.InRange(SolveInEpsilons(solver, scaled), 0, 4);
        }
    }

    [Theory, InlineData(BackEnd.BuiltIn), MumpsData(BackEnd.Mumps)]
    public void A_value_that_is_not_finite_is_reported_and_the_solver_stays_usable(BackEnd backEnd)
    {
        TestMatrix<T> matrix = TestMatrices<T>.Grid(6, 6, 6);
        using ISymmetricSolver<T, TInt> solver = Analysed(backEnd, matrix);
        T[] values = matrix.Values, vector = matrix.RightSide();
        values[100] = vector[100] = T.NaN;

        Assert.Equal(FactorStatus.NotFinite, solver.Factorize(values));
        Assert.Throws<InvalidOperationException>(() => solver.Solve(vector));
        Assert.Equal(FactorStatus.Success, solver.Factorize(matrix.Values));
        Assert.False(T.IsFinite(solver.Solve(vector)));
        Assert.InRange(SolveInEpsilons(solver, matrix), 0, 4);
    }

    [Theory, InlineData(BackEnd.BuiltIn), MumpsData(BackEnd.Mumps)]
    public void Pivots_delayed_far_beyond_the_plan_get_the_space_that_they_need(BackEnd backEnd)
    {
        // With a zero diagonal, no row of one half can be a pivot before the other half is reached.
        const int Few = 60, Many = 400;
        var random = new Random(1);
        TestMatrix<T> matrix = new(Few + Many);
        for (int row = Few; row < matrix.Order; row++)
        {
            for (int count = 0; count < 5; count++)
                matrix.Add(row, random.Next(Few), 0.5 + random.NextDouble());
        }

        using ISymmetricSolver<T, TInt> solver = Analysed(
            backEnd, matrix, new() { ZeroTolerance = Precision<T>.SqrtEpsilon, PivotThreshold = T.CreateChecked(0.25) });

        Assert.Equal((FactorStatus.Singular, new Inertia(Few, Few, Many - Few)), (solver.Factorize(matrix.Values), solver.Inertia));
        if (solver is MumpsSolver<T, TInt> mumps)
            Assert.NotEqual(0, mumps.Factor!.Retries);
    }

    [Theory, InlineData(BackEnd.BuiltIn), MumpsData(BackEnd.Mumps)]
    public void Stability_rises_in_a_few_steps_and_a_reset_repeats_the_bits_without_allocating(BackEnd backEnd)
    {
        TestMatrix<T> matrix = TestMatrices<T>.Congruent(new Random(3), new Random(4).GetItems([-1, 1], 250));
        using ISymmetricSolver<T, TInt> solver = Analysed(backEnd, matrix, Loose);
        T[] values = matrix.Values, first = matrix.RightSide(), second = [.. first];
        int Run(T[] x)
        {
            solver.Reset();
            solver.Factorize(values);
            solver.Solve(x);
            int steps = 0;
            for (; steps < 100 && solver.TryIncreaseStability(); steps++)
                solver.Factorize(values);
            return steps;
        }

        int steps = Run(first);
        long before = GC.GetAllocatedBytesForCurrentThread();
        int again = Run(second);
        long allocated = GC.GetAllocatedBytesForCurrentThread() - before;

        Assert.InRange(steps, 1, 8);
        Assert.Equal((steps, 0), (again, allocated));
        Assert.Equal(first, second);
    }

    [Theory, InlineData(BackEnd.BuiltIn), MumpsData(BackEnd.Mumps)]
    public void Two_solvers_keep_their_own_factors_and_one_may_take_a_new_pattern(BackEnd backEnd)
    {
        TestMatrix<T> grid = TestMatrices<T>.Grid(7, 7, 7), control = TestMatrices<T>.Control(100);
        using ISymmetricSolver<T, TInt> one = Analysed(backEnd, grid), other = Analysed(backEnd, grid);
        one.Factorize(grid.Values);
        other.Factorize(grid.Values);
        Analyse(other, control);
        other.Factorize(control.Values);

        Assert.InRange(SolveInEpsilons(one, grid), 0, 4);
        Assert.InRange(SolveInEpsilons(other, control), 0, 4);
    }

    [Theory, InlineData(BackEnd.BuiltIn), MumpsData(BackEnd.Mumps)]
    public void Misuse_is_refused_with_its_cause(BackEnd backEnd)
    {
        TInt one = TInt.One, two = one + one;
        ISymmetricSolver<T, TInt> solver = Create(backEnd, new());
        Assert.Contains("Analyse", Assert.Throws<InvalidOperationException>(() => solver.Factorize([])).Message);
        Assert.Contains("Entry 1 has column 2", Assert.Throws<ArgumentException>(() => solver.Analyse(two, [one, one], [one, two])).Message);
        Assert.Contains("2 typical values", Assert.Throws<ArgumentException>(() => solver.Analyse(two, [one], [one], [T.One, T.One])).Message);
        Assert.Equal(FactorStatus.OutOfMemory, solver.Analyse(TInt.CreateSaturating(long.MaxValue), [], []));

        solver.Analyse(two, [one], [TInt.Zero]);
        Assert.Contains("Factorize", Assert.Throws<InvalidOperationException>(() => solver.Solve(new T[2])).Message);
        Assert.Contains("has 1 entries", Assert.Throws<ArgumentException>(() => solver.Factorize([])).Message);
        solver.Factorize([T.One]);
        Assert.Contains("order 2", Assert.Throws<ArgumentException>(() => solver.Solve(new T[3])).Message);
        solver.Dispose();
        Assert.Throws<ObjectDisposedException>(() => solver.Solve(new T[2]));
        Assert.Throws<ArgumentOutOfRangeException>(() => Create(backEnd, new() { PivotThreshold = T.One }));
    }

    private static void Analyse(ISymmetricSolver<T, TInt> solver, TestMatrix<T> matrix)
    {
        TInt[] rows = [.. matrix.Entries.Select(entry => TInt.CreateChecked(entry.Row))];
        TInt[] columns = [.. matrix.Entries.Select(entry => TInt.CreateChecked(entry.Column))];
        Assert.Equal(FactorStatus.Success, solver.Analyse(TInt.CreateChecked(matrix.Order), rows, columns, matrix.Values));
    }

    private static double SolveInEpsilons(ISymmetricSolver<T, TInt> solver, TestMatrix<T> matrix)
    {
        T[] b = matrix.RightSide(), x = [.. b];
        Assert.True(T.IsFinite(solver.Solve(x)));
        return matrix.BackwardError(x, b) / double.CreateChecked(Precision<T>.Epsilon);
    }

    private ISymmetricSolver<T, TInt> Create(BackEnd backEnd, LdlOptions<T> options) =>
        backEnd == BackEnd.Mumps ? mpi.Session.Create<T, TInt>(options)! : new SparseLdl<T, TInt>(options);

    private ISymmetricSolver<T, TInt> Analysed(BackEnd backEnd, TestMatrix<T> matrix, LdlOptions<T>? options = null)
    {
        ISymmetricSolver<T, TInt> solver = Create(backEnd, options ?? new());
        Analyse(solver, matrix);
        return solver;
    }
}

public sealed class SingleLongContractTests(OneRank mpi) : ContractTests<float, long>(mpi);

public sealed class DoubleIntContractTests(OneRank mpi) : ContractTests<double, int>(mpi);
