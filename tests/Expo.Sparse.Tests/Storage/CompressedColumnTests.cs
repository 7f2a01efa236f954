using CSparse.Double;

namespace Expo.Sparse.Tests.Storage;

public sealed class CompressedColumnTests
{
    [Theory]
    [InlineData(1, 1)]
    [InlineData(1, 0)]
    [InlineData(0, 1)]
    public void Either_triangle_or_both_give_the_same_solution(double lower, double upper)
    {
        using var ldl = new SparseLdl<double, long>();
        double[] x = [4, 2, 9];

        Assert.Equal(FactorStatus.Success, ldl.Factorize(SparseMatrix.OfArray(new[,] { { 2, upper, 0 }, { lower, -4, 3 * upper }, { 0, 3 * lower, 1 } })));
        ldl.Solve(x);
        Assert.Equal([1, 2, 3], x, (left, right) => Math.Abs(left - right) < 1e-14);
        Assert.Equal(new Inertia(2, 1, 0), ldl.Inertia);
    }

    [Fact]
    public void The_analysis_is_kept_only_while_the_pattern_stays_the_same()
    {
        using var ldl = new SparseLdl<double, int>();
        ldl.Factorize(SparseMatrix.OfArray(new double[,] { { 1, 0 }, { 1, 0 } }));
        object analysis = ldl.Parts.Tree;

        ldl.Factorize(SparseMatrix.OfArray(new double[,] { { 5, 0 }, { 7, 0 } }));
        Assert.Same(analysis, ldl.Parts.Tree);
        ldl.Factorize(SparseMatrix.OfArray(new double[,] { { 5, 0 }, { 0, 7 } }));
        Assert.Equal(new Inertia(2, 0, 0), ldl.Inertia);
    }

    [Fact]
    public void A_matrix_that_is_not_symmetric_is_refused()
    {
        using var ldl = new SparseLdl<double, int>();

        Assert.Contains("(1, 0) and (0, 1) differ",
            Assert.Throws<ArgumentException>(() => ldl.Factorize(SparseMatrix.OfArray(new double[,] { { 1, 2 }, { 3, 4 } }))).Message);
        Assert.Contains("square", Assert.Throws<ArgumentException>(() => ldl.Factorize(new SparseMatrix(2, 3))).Message);
    }
}
