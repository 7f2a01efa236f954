using Expo.Sparse.Kernels;
using FsCheck;
using FsCheck.Xunit;

namespace Expo.Sparse.Tests.Numeric;

[Properties(MaxTest = 40, Replay = "(20260101,7)", QuietOnSuccess = true)]
public abstract class FactorizationTests<T, TInt>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TInt : unmanaged, IBinaryInteger<TInt>
{
    private static readonly double Epsilon = double.CreateChecked(Precision<T>.Epsilon);

    [Property]
    public void The_factors_multiply_back_to_the_matrix_and_respect_the_threshold(DoNotSize<int> seed)
    {
        var random = new Random(seed.Item);
        TestMatrix<T> matrix = TestMatrices<T>.Indefinite(random, random.Next(1, 120), 4 * random.NextDouble(), random.NextDouble());
        LdlOptions<T> options = AnyOptions(random) with { PivotThreshold = T.CreateChecked(random.GetItems([0.5, 0.1, 1e-3], 1)[0]) };
        using SparseLdl<T, TInt> ldl = matrix.Analyse<TInt>(options, withValues: random.Next(2) == 0);

        Assert.Contains(ldl.Factorize(matrix.Values), new[] { FactorStatus.Success, FactorStatus.Singular });

        (double difference, double multiplier) = DenseFactors.Compare(ldl, matrix);
        Assert.InRange(difference, 0, 50 * Epsilon);
        if (ldl.DelayedPivots < 16)
            Assert.InRange(multiplier, 0, 1.001 * Math.Max(4, 1 / double.CreateChecked(options.PivotThreshold)));
        Assert.Equal(matrix.Order, ldl.Inertia.Positive + ldl.Inertia.Negative + ldl.Inertia.Zero);
    }

    [Property]
    public void Inertia_is_that_of_a_congruent_diagonal(DoNotSize<int> seed)
    {
        var random = new Random(seed.Item);
        int[] signs = random.GetItems([-1, 1], random.Next(1, 200));
        TestMatrix<T> matrix = TestMatrices<T>.Congruent(random, signs);
        using SparseLdl<T, TInt> ldl = matrix.Analyse<TInt>(AnyOptions(random));

        Assert.Equal(FactorStatus.Success, ldl.Factorize(matrix.Values));
        Assert.Equal(new Inertia(signs.Count(1), signs.Count(-1), 0), ldl.Inertia);
        Assert.InRange(matrix.SolveInEpsilons(ldl), 0, 4);
    }

    [Property]
    public void Rank_deficiency_is_counted_and_a_consistent_system_is_solved(DoNotSize<int> seed)
    {
        var random = new Random(seed.Item);
        int[] signs = [.. random.GetItems([-1, 1, 1, 0], random.Next(1, 100)), 0];
        TestMatrix<T> matrix = TestMatrices<T>.Congruent(random, signs);
        LdlOptions<T> revealing = AnyOptions(random) with { PivotThreshold = T.CreateChecked(0.5), ZeroTolerance = T.CreateChecked(1000 * Epsilon) };
        using SparseLdl<T, TInt> ldl = matrix.Analyse<TInt>(revealing);

        Assert.Equal(FactorStatus.Singular, ldl.Factorize(matrix.Values));
        Assert.Equal(new Inertia(signs.Count(1), signs.Count(-1), signs.Count(0)), ldl.Inertia);
        Assert.InRange(matrix.SolveInEpsilons(ldl), 0, 50);
    }

    [Property]
    public void A_zero_diagonal_gives_as_many_negative_eigenvalues_as_positive(DoNotSize<int> seed)
    {
        var random = new Random(seed.Item);
        int half = random.Next(1, 150);
        var matrix = new TestMatrix<T>(2 * half);
        for (int row = 0; row < half; row++)
        {
            matrix.Add(half + row, row, 4);
            for (int count = 0; count < 3; count++)
                matrix.Add(half + row, random.Next(half), (2 * random.NextDouble()) - 1);
        }

        using SparseLdl<T, TInt> ldl = matrix.Analyse<TInt>(AnyOptions(random), withValues: random.Next(2) == 0);

        Assert.Equal(FactorStatus.Success, ldl.Factorize(matrix.Values));
        Assert.Equal(new Inertia(half, half, 0), ldl.Inertia);
        Assert.InRange(matrix.SolveInEpsilons(ldl), 0, 4);
    }

    [Property]
    public void Duplicates_and_mirror_images_add_up(DoNotSize<int> seed)
    {
        var random = new Random(seed.Item);
        TestMatrix<T> whole = TestMatrices<T>.Grid(random.Next(1, 9), random.Next(1, 9), 2), split = new(whole.Order);
        foreach ((int row, int column, T value) in whole.Entries.OrderBy(_ => random.Next()))
        {
            split.Entries.Add((row, column, value + value));
            split.Entries.Insert(random.Next(split.Entries.Count), (column, row, -value));
        }

        using SparseLdl<T, TInt> ldl = split.Analyse<TInt>(AnyOptions(random));

        Assert.Equal(FactorStatus.Success, ldl.Factorize(split.Values));
        Assert.InRange(whole.SolveInEpsilons(ldl), 0, 4);
    }

    [Property]
    public void Wild_units_change_neither_the_inertia_nor_the_accuracy(DoNotSize<int> seed)
    {
        var random = new Random(seed.Item);
        int[] signs = random.GetItems([-1, 1], random.Next(1, 80));
        TestMatrix<T> plain = TestMatrices<T>.Congruent(random, signs), scaled = new(plain.Order);
        T[] units = [.. signs.Select(_ => T.Pow(Precision<T>.Epsilon, T.CreateChecked((random.NextDouble() - 0.5) / 2)))];
        scaled.Entries.AddRange(plain.Entries.Select(entry => entry with { Value = entry.Value * units[entry.Row] * units[entry.Column] }));
        using SparseLdl<T, TInt> ldl = scaled.Analyse<TInt>(AnyOptions(random));

        Assert.Equal(FactorStatus.Success, ldl.Factorize(scaled.Values));
        Assert.Equal(new Inertia(signs.Count(1), signs.Count(-1), 0), ldl.Inertia);
        T[] b = plain.RightSide(), x = [.. b.Zip(units, (value, unit) => value * unit)];
        ldl.Solve(x);
        Assert.InRange(plain.BackwardError([.. x.Zip(units, (value, unit) => value * unit)], b), 0, 20 * Epsilon);
    }

    private static LdlOptions<T> AnyOptions(Random random) => new()
    {
        Width = (VectorWidth)random.Next(5),
        Ordering = (LdlOrdering)random.Next(3),
        SpaceCritical = random.Next(4) == 0,
    };
}

public sealed class SingleIntFactorizationTests : FactorizationTests<float, int>;

public sealed class SingleLongFactorizationTests : FactorizationTests<float, long>;

public sealed class DoubleIntFactorizationTests : FactorizationTests<double, int>;

public sealed class DoubleLongFactorizationTests : FactorizationTests<double, long>;

public sealed class QuadIntFactorizationTests : FactorizationTests<Float128, int>;

public sealed class QuadLongFactorizationTests : FactorizationTests<Float128, long>;
