using Expo.Tests.Problems;

namespace Expo.Tests.Contract;

public abstract class StorageSchemeTests<T, TInt> : SolverTests<T, TInt>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TInt : unmanaged, IBinaryInteger<TInt>
{
    // Least at (1, 2, 0). The Jacobian has the entries (0,0), (0,1), (1,1), (1,2), and the Hessian is diagonal.
    private static readonly SmallProblem<T> Problem = new(
        [new(3), new(3), new(3, 0)],
        x => x[0].Square() + x[1].Square() + x[2] - (4 * x[0]) - (8 * x[1]),
        new(-Infinity, x => x[0].Square() + x[1].Square(), 5),
        new(1, x => x[1] + (2 * x[2]), 9));

    public static TheoryData<string, string, bool> Schemes()
    {
        TheoryData<string, string, bool> schemes = [];
        foreach (string jacobian in new[] { "dense", "Dense_By_Columns", "coordinate", "SPARSE_BY_ROWS", "sparse_by_columns" })
        {
            foreach (string hessian in new[] { "dense", "coordinate", "sparse_by_rows", "Diagonal" })
            {
                schemes.Add(jacobian, hessian, false);
                schemes.Add(jacobian, hessian, true);
            }
        }

        return schemes;
    }

    [Theory]
    [MemberData(nameof(Schemes))]
    public void Every_scheme_and_base_gives_the_same_answer(string jacobianScheme, string hessianScheme, bool oneBased)
    {
        Layout jacobian = JacobianLayout(jacobianScheme), hessian = HessianLayout(hessianScheme);
        TInt[] Based(int[] indices) => Indices(indices.Select(index => index + (oneBased ? 1 : 0)));
        EvalGj<T> evalGj = (x, g, j) =>
        {
            T[] dense = new T[6];
            Problem.EvalGj(x, g, dense);
            jacobian.Fill(j, (row, column) => dense[(3 * row) + column]);
            return true;
        };
        EvalHl<T> evalHl = (x, y, h) =>
        {
            T[] dense = new T[6];
            Problem.EvalHl(x, y, dense);
            hessian.Fill(h, (row, column) => row == column ? dense[(row * (row + 1) / 2) + row] : T.Zero);
            return true;
        };

        using Attempt<T, TInt> named = Prepare(Problem, new() { OneBasedIndexing = oneBased }), typed = Prepare(Problem, new() { OneBasedIndexing = oneBased });
        Assert.Equal(Status.Imported, named.Solver.Import(
            Index(3), Index(2),
            jacobianScheme, Index(jacobian.Rows.Length), Based(jacobian.Rows), Based(jacobian.Columns), Based(jacobian.Pointers),
            hessianScheme, Index(hessian.Rows.Length), Based(hessian.Rows), Based(hessian.Columns), Based(hessian.Pointers)));
        Assert.Equal(Status.Imported, typed.Import(
            jacobianScheme.ToUpperInvariant() switch
            {
                "DENSE" => JacobianPattern.Dense<TInt>(),
                "DENSE_BY_COLUMNS" => JacobianPattern.DenseByColumns<TInt>(),
                "COORDINATE" => JacobianPattern.Coordinate<TInt>(Based(jacobian.Rows), Based(jacobian.Columns)),
                "SPARSE_BY_ROWS" => JacobianPattern.SparseByRows<TInt>(Based(jacobian.Columns), Based(jacobian.Pointers)),
                _ => JacobianPattern.SparseByColumns<TInt>(Based(jacobian.Rows), Based(jacobian.Pointers)),
            },
            hessianScheme switch
            {
                "dense" => HessianPattern.Dense<TInt>(),
                "coordinate" => HessianPattern.Coordinate<TInt>(Based(hessian.Rows), Based(hessian.Columns)),
                "sparse_by_rows" => HessianPattern.SparseByRows<TInt>(Based(hessian.Columns), Based(hessian.Pointers)),
                _ => HessianPattern.Diagonal<TInt>(),
            }));

        named.Solve(evalGj: evalGj, evalHl: evalHl).AssertSolved();
        typed.Solve(evalGj: evalGj, evalHl: evalHl).AssertSolved();
        Assert.Equal(named.X, typed.X);
        AssertNear([1, 2, 0], named.Point, 20 * Tolerance);
        AssertNear([-1, 0], named.Y.Select(double.CreateChecked), 20 * Tolerance);
        AssertNear([0, 0, 1], named.Z.Select(double.CreateChecked), 20 * Tolerance);
    }

    [Fact]
    public void An_upper_entry_of_the_Hessian_counts_as_its_mirror_image()
    {
        using Attempt<T, TInt> lower = Solve(Classics<T>.Hs71), upper = Prepare(Classics<T>.Hs71);
        upper.Import(JacobianPattern.Dense<TInt>(), HessianPattern.Coordinate<TInt>(Indices(upper.Problem.HessianColumns), Indices(upper.Problem.HessianRows)));
        upper.Solve().AssertSolved();
        Assert.Equal(lower.X, upper.X);
    }

    [Theory]
    [InlineData("coordinate", 2, new[] { 0, 1 }, new[] { 0, 3 }, new int[0],
        "Jacobian entry 1 has column 3, but there are only 3 variables (0 to 2). If your indices start at 1")]
    [InlineData("coordinate", 1, new[] { -1 }, new[] { 0 }, new int[0], "entry 0 has row -1")]
    [InlineData("coordinate", 3, new[] { 0 }, new[] { 0 }, new int[0], "3 entries, but 1 rows")]
    [InlineData("sparse_by_rows", 0, new int[0], new[] { 0 }, new[] { 0, 1 }, "2 pointers, but needs 3")]
    [InlineData("sparse_by_rows", 0, new int[0], new[] { 0, 1 }, new[] { 1, 2, 3 }, "first pointer is 1")]
    [InlineData("sparse_by_rows", 0, new int[0], new[] { 0, 1 }, new[] { 0, 2, 1 }, "fall from 2 to 1")]
    [InlineData("sparse_by_columns", 0, new[] { 0 }, new int[0], new[] { 0, 1, 2, 9 }, "9 entries, but only 1")]
    [InlineData("diagonal", 0, new int[0], new int[0], new int[0], "'diagonal' is not a storage scheme of the Jacobian")]
    public void A_wrong_pattern_is_refused_with_its_place(string scheme, int count, int[] rows, int[] columns, int[] pointers, string message)
    {
        using Attempt<T, TInt> attempt = Prepare(Problem);
        attempt.Solver.Import(Index(3), Index(2), scheme, Index(count), Indices(rows), Indices(columns), Indices(pointers), "dense", TInt.Zero, [], [], []);
        attempt.AssertStatus(Status.BadInput, message).Solve().AssertStatus(Status.BadInput, "Import first");
    }

    private static Layout JacobianLayout(string scheme) => scheme.ToUpperInvariant() switch
    {
        "DENSE" => new([0, 0, 0, 1, 1, 1], [0, 1, 2, 0, 1, 2], []),
        "DENSE_BY_COLUMNS" => new([0, 1, 0, 1, 0, 1], [0, 0, 1, 1, 2, 2], []),
        "COORDINATE" => new([1, 0, 1, 0, 0], [2, 1, 1, 0, 1], []),
        "SPARSE_BY_ROWS" => new([0, 0, 1, 1], [1, 0, 1, 2], [0, 2, 4]),
        _ => new([0, 1, 0, 1], [0, 1, 1, 2], [0, 1, 3, 4]),
    };

    private static Layout HessianLayout(string scheme) => scheme switch
    {
        "dense" => new([0, 1, 1, 2, 2, 2], [0, 0, 1, 0, 1, 2], []),
        "coordinate" => new([1, 0, 0, 1], [1, 2, 0, 1], []),
        "sparse_by_rows" => new([0, 1], [0, 1], [0, 1, 2, 2]),
        _ => new([0, 1, 2], [0, 1, 2], []),
    };

    private sealed record Layout(int[] Rows, int[] Columns, int[] Pointers)
    {
        /// <summary>Duplicates share their entry's value equally.</summary>
        public void Fill(Span<T> values, Func<int, int, T> entry)
        {
            Assert.Equal(Rows.Length, values.Length);
            for (int k = 0; k < values.Length; k++)
                values[k] = entry(Rows[k], Columns[k]) / Number(Rows.Zip(Columns).Count(place => place == (Rows[k], Columns[k])));
        }
    }
}

public sealed class SingleIntStorageSchemeTests : StorageSchemeTests<float, int>;

public sealed class SingleLongStorageSchemeTests : StorageSchemeTests<float, long>;

public sealed class DoubleIntStorageSchemeTests : StorageSchemeTests<double, int>;

public sealed class DoubleLongStorageSchemeTests : StorageSchemeTests<double, long>;

public sealed class QuadIntStorageSchemeTests : StorageSchemeTests<Float128, int>;

public sealed class QuadLongStorageSchemeTests : StorageSchemeTests<Float128, long>;
