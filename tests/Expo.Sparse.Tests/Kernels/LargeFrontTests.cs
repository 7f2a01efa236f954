using Expo.Sparse.Kernels;

namespace Expo.Sparse.Tests.Kernels;

/// <summary>Matrices whose fronts span several windows, cache blocks and threads' tasks.</summary>
public abstract class LargeFrontTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    [Theory]
    [InlineData(nameof(VectorWidth.Scalar))]
    [InlineData(nameof(VectorWidth.Bits128))]
    [InlineData(nameof(VectorWidth.Bits256))]
    [InlineData(nameof(VectorWidth.Bits512))]
    public void Every_width_factorises_accurately_without_refinement(string width)
    {
        TestMatrix<T> matrix = TestMatrices<T>.Indefinite(new Random(5), 803, 12, 0.7);
        using SparseLdl<T, int> ldl = matrix.Analyse<int>(new() { Width = Enum.Parse<VectorWidth>(width), PivotThreshold = T.CreateChecked(0.25) });
        T[] b = matrix.RightSide(), x = [.. b];

        Assert.Equal(FactorStatus.Success, ldl.Factorize(matrix.Values));
        ldl.Solve(x, tolerance: T.One);
        Assert.InRange(matrix.BackwardError(x, b), 0, 1000 * double.CreateChecked(Precision<T>.Epsilon));
        Assert.InRange(ldl.Parts.Segments[0].Root!.Order, 301, matrix.Order);
    }

    [Theory]
    [InlineData(1.0, true)]
    [InlineData(0.6, true)]
    [InlineData(0.1, false)]
    public void A_root_with_most_of_its_entries_is_stored_full_and_solves_alike(double density, bool isFull)
    {
        // Rows of many sizes, entries on either side of the diagonal and some given twice, and a sparse tail.
        const int Order = 151, Tail = 40;
        (Random random, TestMatrix<T> matrix) = (new(3), new(Order + Tail));
        double Size(int row) => Math.Pow(4, row % 7);
        for (int row = 0; row < Order + Tail; row++)
        {
            matrix.Add(row, row, (row % 3 - 0.8) * Size(row) * Size(row));
            IEnumerable<int> columns = row < Order ? Enumerable.Range(0, row).Where(_ => random.NextDouble() < density) : [row - Order, row - Order];
            foreach (int column in columns)
                matrix.Add(column % 2 == 0 ? row : column, column % 2 == 0 ? column : row, (random.NextDouble() - 0.5) * Size(row) * Size(column));
        }

        using SparseLdl<T, int> ldl = matrix.Analyse<int>();
        Assert.Equal(FactorStatus.Success, ldl.Factorize(matrix.Values));
        Assert.Equal(isFull, ldl.Parts.Tree.Pattern.FirstFull <= Order / 2);
        Assert.InRange(matrix.SolveInEpsilons(ldl), 0, 8);
    }

    [Fact]
    public void An_indefinite_grid_has_the_inertia_of_its_known_spectrum()
    {
        const int Side = 16;
        const double Shift = 3.3;
        double[] modes = [.. Enumerable.Range(1, Side).Select(k => 2 - (2 * Math.Cos(k * Math.PI / (Side + 1))))];
        int negative = (from x in modes from y in modes from z in modes select x + y + z).Count(eigenvalue => eigenvalue < Shift);
        TestMatrix<T> matrix = TestMatrices<T>.Grid(Side, Side, Side, Shift);
        using SparseLdl<T, int> ldl = matrix.Analyse<int>();
        ldl.Factorize(matrix.Values);

        Assert.Equal(new Inertia(matrix.Order - negative, negative, 0), ldl.Inertia);
        Assert.InRange(matrix.SolveInEpsilons(ldl), 0, 4);
    }

    [Theory]
    [InlineData(22, 22, 22)]
    [InlineData(200, 150, 1)]
    public void The_bits_are_the_same_for_any_thread_count(int width, int height, int depth)
    {
        // Beside the grid, a crowd of weak rows hangs on three of its points.
        TestMatrix<T> grid = TestMatrices<T>.Grid(width, height, depth, shift: 5.7), matrix = new(grid.Order + 20_000);
        matrix.Entries.AddRange(grid.Entries);
        for (int row = grid.Order; row < matrix.Order; row++)
        {
            matrix.Add(row, row, -2 * (2 + Math.Sin(row)));
            matrix.Add(row, 1000 * (row % 3), 100);
        }

        (T[] Solution, Inertia Inertia, long Delays) Solve(int threads)
        {
            using SparseLdl<T, int> ldl = matrix.Analyse<int>(new() { Threads = threads, PivotThreshold = T.CreateChecked(0.25) });
            T[] x = matrix.RightSide();
            Assert.Equal(FactorStatus.TooManyNegative, ldl.Factorize(matrix.Values, maxNegative: 100));
            Assert.Equal(FactorStatus.Success, ldl.Factorize(matrix.Values));
            int negative = ldl.Inertia.Negative;
            Assert.Equal(FactorStatus.TooManyNegative, ldl.Factorize(matrix.Values, negative - 1));
            Assert.Equal(FactorStatus.Success, ldl.Factorize(matrix.Values, negative));
            Assert.Equal(threads > 1, ldl.Parts.Segments.Count(segment => segment.IsIndependent) > 1);
            ldl.Solve(x, tolerance: T.One);
            return (x, ldl.Inertia, ldl.DelayedPivots);
        }

        var serial = Solve(1);
        Assert.NotEqual(0, serial.Delays);
        foreach (var parallel in new[] { Solve(2), Solve(5) })
        {
            Assert.Equal((serial.Inertia, serial.Delays), (parallel.Inertia, parallel.Delays));
            Assert.Equal(serial.Solution, parallel.Solution);
        }
    }
}

public sealed class SingleLargeFrontTests : LargeFrontTests<float>;

public sealed class DoubleLargeFrontTests : LargeFrontTests<double>;
