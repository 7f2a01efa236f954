namespace Expo.Sparse.Tests;

public abstract class SparseLdlTests<T, TInt>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TInt : unmanaged, IBinaryInteger<TInt>
{
    private static readonly LdlOptions<T> Loose = new() { PivotThreshold = Precision<T>.SqrtEpsilon, ZeroTolerance = T.Zero };

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(300)]
    public void A_matrix_without_entries_is_all_zero_pivots(int order)
    {
        using SparseLdl<T, TInt> ldl = new TestMatrix<T>(order).Analyse<TInt>();

        Assert.Equal(order == 0 ? FactorStatus.Success : FactorStatus.Singular, ldl.Factorize([]));
        Assert.Equal(new Inertia(0, 0, order), ldl.Inertia);
        Assert.Equal(T.Zero, ldl.Solve(new T[order]));
    }

    [Fact]
    public void A_graph_Laplacian_is_singular_by_default_and_an_inconsistent_system_shows_in_the_error()
    {
        TestMatrix<T> grid = TestMatrices<T>.Grid(15, 15, 1), laplacian = new(grid.Order);
        foreach ((int row, int column, _) in grid.Entries.Where(entry => entry.Row != entry.Column))
            laplacian.Entries.AddRange([(row, column, -T.One), (row, row, T.One), (column, column, T.One)]);
        using SparseLdl<T, TInt> ldl = laplacian.Analyse<TInt>();

        Assert.Equal(FactorStatus.Singular, ldl.Factorize(laplacian.Values));
        Assert.Equal(new Inertia(grid.Order - 1, 0, 1), ldl.Inertia);
        Assert.InRange(laplacian.SolveInEpsilons(ldl), 0, 50);
        Assert.InRange(double.CreateChecked(ldl.Solve([.. Enumerable.Repeat(T.One, grid.Order)])), 1e-3, 1);
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.NegativeInfinity)]
    public void A_value_that_is_not_finite_is_reported_and_the_solver_stays_usable(double bad)
    {
        TestMatrix<T> matrix = TestMatrices<T>.Grid(6, 6, 6);
        using SparseLdl<T, TInt> ldl = matrix.Analyse<TInt>();
        T[] values = matrix.Values, vector = matrix.RightSide();
        values[100] = vector[100] = T.CreateChecked(bad);

        Assert.Equal(FactorStatus.NotFinite, ldl.Factorize(values));
        Assert.Contains("NotFinite", Assert.Throws<InvalidOperationException>(() => ldl.Solve(vector)).Message);
        Assert.Equal(FactorStatus.Success, ldl.Factorize(matrix.Values));
        Assert.False(T.IsFinite(ldl.Solve(vector)));
        Assert.InRange(matrix.SolveInEpsilons(ldl), 0, 4);
    }

    [Theory]
    [InlineData(-0.9)]
    [InlineData(0.9)]
    public void Values_near_the_ends_of_the_range_neither_overflow_nor_vanish(double share)
    {
        TestMatrix<T> plain = TestMatrices<T>.Control(30), scaled = new(plain.Order);
        T factor = T.Pow(Precision<T>.Largest, T.CreateChecked(share));
        scaled.Entries.AddRange(plain.Entries.Select(entry => entry with { Value = entry.Value * factor }));
        using SparseLdl<T, TInt> ldl = scaled.Analyse<TInt>();

        Assert.Equal(FactorStatus.Success, ldl.Factorize(scaled.Values));
        Assert.Equal(new Inertia(60, 30, 0), ldl.Inertia);
        Assert.InRange(scaled.SolveInEpsilons(ldl), 0, 4);
    }

    [Fact]
    public void Pairing_leaves_a_control_problem_without_delays()
    {
        TestMatrix<T> matrix = TestMatrices<T>.Control(2000);
        using SparseLdl<T, TInt> paired = matrix.Analyse<TInt>(Loose), unpaired = matrix.Analyse<TInt>(Loose with { SpaceCritical = true }, withValues: false);
        paired.Factorize(matrix.Values);
        unpaired.Factorize(matrix.Values);

        Assert.Equal(0, paired.DelayedPivots);
        Assert.NotEqual(0, unpaired.DelayedPivots);
        Assert.All([paired, unpaired], ldl => Assert.Equal(new Inertia(4000, 2000, 0), ldl.Inertia));
        Assert.All([paired, unpaired], ldl => Assert.InRange(matrix.SolveInEpsilons(ldl), 0, 4));
    }

    [Fact]
    public void Thousands_of_surplus_equalities_do_not_make_the_factor_dense()
    {
        const int Variables = 4, Equalities = 3000;
        var random = new Random(1);
        var matrix = new TestMatrix<T>(Variables + Equalities);
        for (int row = 0; row < matrix.Order; row++)
        {
            matrix.Entries.Add((row, row, row < Variables ? T.One : -Precision<T>.Epsilon));
            for (int column = 0; column < Variables && row >= Variables; column++)
                matrix.Add(row, column, random.NextDouble());
        }

        using SparseLdl<T, TInt> ldl = matrix.Analyse<TInt>(Loose);

        Assert.Equal(FactorStatus.Success, ldl.Factorize(matrix.Values));
        Assert.Equal(new Inertia(Variables, Equalities, 0), ldl.Inertia);
        Assert.InRange(ldl.FactorEntries, Variables * Equalities, 15 * Equalities);
    }

    [Fact]
    public void Too_many_negative_eigenvalues_stop_the_factorisation_early_and_only_then()
    {
        const int Steps = 1000;
        TestMatrix<T> concave = TestMatrices<T>.Control(Steps, -1, 1e-6), convex = TestMatrices<T>.Control(Steps, 1, 1e-6);
        using SparseLdl<T, TInt> ldl = concave.Analyse<TInt>();

        Assert.Equal(FactorStatus.TooManyNegative, ldl.Factorize(concave.Values, maxNegative: Steps));
        Assert.InRange(ldl.Inertia.Negative, Steps + 1, Steps + 50);

        // From now on it looks ahead, at the equalities that are sure to be negative.
        Assert.Equal(FactorStatus.TooManyNegative, ldl.Factorize(concave.Values, maxNegative: Steps));
        Assert.InRange(ldl.Inertia.Negative, 1, 50);
        Assert.Equal(FactorStatus.Success, ldl.Factorize(convex.Values, maxNegative: Steps));
        Assert.Equal(FactorStatus.TooManyNegative, ldl.Factorize(convex.Values, maxNegative: Steps - 1));
        Assert.Equal(FactorStatus.Success, ldl.Factorize(concave.Values, maxNegative: 2 * Steps));
    }

    [Fact]
    public void Stability_rises_in_a_few_steps_and_a_reset_repeats_the_bits_without_allocating()
    {
        TestMatrix<T> matrix = TestMatrices<T>.Indefinite(new Random(3), 250, 3, 0.5);
        using SparseLdl<T, TInt> ldl = matrix.Analyse<TInt>(Loose, withValues: false);
        T[] values = matrix.Values, b = matrix.RightSide(), first = [.. b], second = [.. b];
        (long Least, long Most) Run(T[] x)
        {
            ldl.Reset();
            ldl.Factorize(values, maxNegative: 10);
            ldl.Factorize(values, maxNegative: 200);
            ldl.Solve(x);
            long least = ldl.DelayedPivots;
            for (int step = 0; step < 8 && ldl.TryIncreaseStability(); step++)
                ldl.Factorize(values);
            return (least, ldl.DelayedPivots);
        }

        (long least, long most) = Run(first);
        long before = GC.GetAllocatedBytesForCurrentThread();
        Run(second);
        long allocated = GC.GetAllocatedBytesForCurrentThread() - before;

        Assert.Equal(0, allocated);
        Assert.Equal(first, second);
        Assert.True(most > least);
        Assert.False(ldl.TryIncreaseStability());
    }

    [Fact]
    public void Misuse_is_refused_with_its_cause()
    {
        TInt one = TInt.One, two = one + one;
        var ldl = new SparseLdl<T, TInt>();
        Assert.Contains("Analyse", Assert.Throws<InvalidOperationException>(() => ldl.Factorize([])).Message);
        Assert.Contains("Entry 1 has column 2", Assert.Throws<ArgumentException>(() => ldl.Analyse(two, [one, one], [one, two])).Message);
        Assert.Contains("Entry 0 has row -1", Assert.Throws<ArgumentException>(() => ldl.Analyse(two, [-one], [one])).Message);
        Assert.Contains("1 row indices but 0", Assert.Throws<ArgumentException>(() => ldl.Analyse(two, [one], [])).Message);
        Assert.Contains("2 typical values", Assert.Throws<ArgumentException>(() => ldl.Analyse(two, [one], [one], [T.One, T.One])).Message);
        Assert.Throws<ArgumentOutOfRangeException>(() => ldl.Analyse(-one, [], []));
        Assert.Equal(FactorStatus.OutOfMemory, ldl.Analyse(TInt.CreateSaturating(long.MaxValue), [], []));

        ldl.Analyse(two, [one], [TInt.Zero]);
        Assert.Contains("Factorize", Assert.Throws<InvalidOperationException>(() => ldl.Solve(new T[2])).Message);
        Assert.Contains("has 1 entries", Assert.Throws<ArgumentException>(() => ldl.Factorize([])).Message);
        ldl.Factorize([T.One]);
        Assert.Contains("order 2", Assert.Throws<ArgumentException>(() => ldl.Solve(new T[3])).Message);
        ldl.Dispose();
        Assert.Throws<ObjectDisposedException>(() => ldl.Solve(new T[2]));

        LdlOptions<T>[] wrong = [new() { PivotThreshold = T.One }, new() { ZeroTolerance = T.NaN }, new() { Threads = 0 }, new() { Ordering = (LdlOrdering)9 }];
        Assert.All(wrong, options => Assert.Throws<ArgumentOutOfRangeException>(() => new SparseLdl<T, TInt>(options)));
    }
}

public sealed class SingleIntSparseLdlTests : SparseLdlTests<float, int>;

public sealed class SingleLongSparseLdlTests : SparseLdlTests<float, long>;

public sealed class DoubleIntSparseLdlTests : SparseLdlTests<double, int>;

public sealed class DoubleLongSparseLdlTests : SparseLdlTests<double, long>;

public sealed class QuadIntSparseLdlTests : SparseLdlTests<Float128, int>;

public sealed class QuadLongSparseLdlTests : SparseLdlTests<Float128, long>;
