namespace Expo.Sparse.Tests.Numeric;

public sealed class HollowFrontTests
{
    private const int Order = 300;

    [Theory]
    [InlineData(0, true, FactorStatus.TooManyNegative)]
    [InlineData(0, false, FactorStatus.Singular)]
    [InlineData(1e-30, true, FactorStatus.Success)]
    public void Many_zero_diagonals_on_one_row_stop_the_factorisation_only_if_that_is_asked_for(double diagonal, bool stops, FactorStatus expected)
    {
        var matrix = new TestMatrix<double>(Order);
        matrix.Add(Order - 1, Order - 1, -1);
        for (int row = 0; row < Order - 1; row++)
        {
            matrix.Add(row, row, diagonal);
            matrix.Add(Order - 1, row, 1);
        }

        using SparseLdl<double, int> ldl = matrix.Analyse<int>(new() { PivotThreshold = 1e-8, ZeroTolerance = 0, StopsIfSingular = stops });

        Assert.Equal(expected, ldl.Factorize(matrix.Values));
    }
}
