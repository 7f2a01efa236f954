using FsCheck;
using FsCheck.Xunit;

namespace Expo.Sparse.Tests;

[Properties(Replay = "1,3")]
public abstract class MixedPrecisionSolverTests<T, TFactor, TInt>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TFactor : unmanaged, IFloatingPointIeee754<TFactor>
    where TInt : unmanaged, IBinaryInteger<TInt>
{
    private static readonly double Epsilon = double.CreateChecked(Precision<T>.Epsilon), FactorEpsilon = double.CreateChecked(Precision<TFactor>.Epsilon);

    [Property(MaxTest = 8)]
    public void The_working_precision_is_reached_for_any_condition_number_and_the_fallback_waits_until_it_is_needed(DoNotSize<int> seed)
    {
        var random = new Random(seed.Item);
        for (int digits = 0; digits <= 30; digits += 2)
        {
            int order = random.Next(2, 60);
            double condition = Math.Pow(10, digits);
            double[] spectrum = [.. Enumerable.Range(0, order).Select(i => (random.Next(3) == 0 ? -1 : 1) * Math.Pow(condition, -i / (order - 1.0)))];
            TestMatrix<T> matrix = WithSpectrum(random, spectrum);
            using MixedPrecisionSolver<T, TFactor, TInt> solver = Factorized(matrix, hasFallback: true);

            Assert.InRange(SolveInEpsilons(solver, matrix), 0, order + 2);
            if (condition * Math.Max(FactorEpsilon, Epsilon) < 1e-2)
                Assert.False(solver.HasFallenBack);
            if (condition * (solver.HasFallenBack ? Epsilon : Math.Max(FactorEpsilon, Epsilon)) < 1e-2)
                Assert.Equal(spectrum.Count(value => value < 0), solver.Inertia.Negative);
        }
    }

    [Property(MaxTest = 10)]
    public void A_few_eigenvalues_that_the_factor_loses_need_no_fallback(DoNotSize<int> seed)
    {
        var random = new Random(seed.Item);
        TestMatrix<T> matrix = WithSpectrum(random, [.. Enumerable.Range(0, 40).Select(i => i < 3 ? (i + 1) * FactorEpsilon / 300 : 1 + random.NextDouble())]);
        using MixedPrecisionSolver<T, TFactor, TInt> solver = Factorized(matrix, hasFallback: false);

        Assert.InRange(SolveInEpsilons(solver, matrix), 0, matrix.Order);
    }

    [Theory]
    [InlineData(-0.7)]
    [InlineData(0.7)]
    public void Values_beyond_the_range_of_the_factor_need_no_fallback(double share)
    {
        TestMatrix<T> grid = TestMatrices<T>.Grid(5, 5, 2), matrix = new(grid.Order);
        T scale = T.ScaleB(T.One, (int)(share * T.ILogB(Precision<T>.Largest)));
        matrix.Entries.AddRange(grid.Entries.Select(entry => entry with { Value = entry.Value * scale }));
        using MixedPrecisionSolver<T, TFactor, TInt> solver = Factorized(matrix, hasFallback: true);

        Assert.InRange(SolveInEpsilons(solver, matrix), 0, 10);
        Assert.False(solver.HasFallenBack);
    }

    [Fact]
    public void A_matrix_that_is_singular_only_when_rounded_gets_its_own_inertia_and_a_reset_undoes_the_fallback()
    {
        TestMatrix<T> matrix = new(2);
        matrix.Entries.AddRange([(0, 0, T.One), (1, 0, T.One), (1, 1, T.One - (T.CreateChecked(64) * Precision<T>.Epsilon))]);
        using MixedPrecisionSolver<T, TFactor, TInt> solver = Factorized(matrix, hasFallback: true);

        Assert.Equal(new Inertia(1, 1, 0), solver.Inertia);
        Assert.Equal(FactorEpsilon > Epsilon, solver.HasFallenBack);
        solver.Reset();
        Assert.Equal(FactorStatus.Success, solver.Factorize([T.One, T.Zero, T.One]));
        Assert.False(solver.HasFallenBack);
    }

    [Fact]
    public void Misuse_is_named_and_a_repeated_solve_allocates_nothing()
    {
        TestMatrix<T> matrix = TestMatrices<T>.Grid(6, 6, 2);
        using MixedPrecisionSolver<T, TFactor, TInt> solver = Factorized(matrix, hasFallback: true);
        T[] values = matrix.Values, vector = matrix.RightSide();
        solver.Solve(vector);

        long before = GC.GetAllocatedBytesForCurrentThread();
        solver.Factorize(values);
        solver.Solve(vector);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());

        vector[3] = values[3] = T.NaN;
        Assert.False(T.IsFinite(solver.Solve(vector)));
        Assert.False(solver.HasFallenBack);
        Assert.Contains("order 72", Assert.Throws<ArgumentException>(() => solver.Solve(new T[3])).Message);
        Assert.Contains("3 values", Assert.Throws<ArgumentException>(() => solver.Factorize(new T[3])).Message);
        Assert.Equal(FactorStatus.NotFinite, solver.Factorize(values));
        Assert.Contains("finite values", Assert.Throws<InvalidOperationException>(() => solver.Solve(vector)).Message);
    }

    /// <summary>A diagonal matrix, mixed by plane rotations.</summary>
    private static TestMatrix<T> WithSpectrum(Random random, double[] eigenvalues)
    {
        int order = eigenvalues.Length;
        T[][] a = [.. eigenvalues.Select((value, i) => Enumerable.Range(0, order).Select(j => i == j ? T.CreateChecked(value) : T.Zero).ToArray())];
        for (int rotation = 0; rotation < 3 * order; rotation++)
        {
            int p = rotation % order, q = (p + random.Next(1, order)) % order;
            (T sine, T cosine) = T.SinCos(T.CreateChecked(0.3 + random.NextDouble()));
            foreach (T[] row in a)
                (row[p], row[q]) = ((cosine * row[p]) - (sine * row[q]), (sine * row[p]) + (cosine * row[q]));
            for (int j = 0; j < order; j++)
                (a[p][j], a[q][j]) = ((cosine * a[p][j]) - (sine * a[q][j]), (sine * a[p][j]) + (cosine * a[q][j]));
        }

        TestMatrix<T> matrix = new(order);
        matrix.Entries.AddRange(from i in Enumerable.Range(0, order) from j in Enumerable.Range(0, i + 1) where a[i][j] != T.Zero select (i, j, a[i][j]));
        return matrix;
    }

    private static MixedPrecisionSolver<T, TFactor, TInt> Factorized(TestMatrix<T> matrix, bool hasFallback)
    {
        var solver = new MixedPrecisionSolver<T, TFactor, TInt>(
            new SparseLdl<TFactor, TInt>(new() { ZeroTolerance = TFactor.Zero }),
            hasFallback ? new SparseLdl<T, TInt>(new() { ZeroTolerance = T.Zero }) : null);
        TInt[] rows = [.. matrix.Entries.Select(entry => TInt.CreateChecked(entry.Row))];
        TInt[] columns = [.. matrix.Entries.Select(entry => TInt.CreateChecked(entry.Column))];
        Assert.Equal(FactorStatus.Success, solver.Analyse(TInt.CreateChecked(matrix.Order), rows, columns, matrix.Values));
        Assert.InRange(solver.Factorize(matrix.Values), FactorStatus.Success, FactorStatus.Singular);
        return solver;
    }

    private static double SolveInEpsilons(MixedPrecisionSolver<T, TFactor, TInt> solver, TestMatrix<T> matrix)
    {
        T[] b = matrix.RightSide(), x = [.. b];
        Assert.InRange(double.CreateChecked(solver.Solve(x)) / Epsilon, 0, matrix.Order + 2);
        return matrix.BackwardError(x, b) / Epsilon;
    }
}

public sealed class QuadOnDoubleTests : MixedPrecisionSolverTests<Float128, double, int>;

public sealed class QuadOnSingleTests : MixedPrecisionSolverTests<Float128, float, long>;

public sealed class DoubleOnSingleTests : MixedPrecisionSolverTests<double, float, int>;

public sealed class SingleOnDoubleTests : MixedPrecisionSolverTests<float, double, long>;
