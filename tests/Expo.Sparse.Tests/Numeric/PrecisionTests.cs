namespace Expo.Sparse.Tests.Numeric;

public sealed class PrecisionTests
{
    [Fact]
    public void Refinement_in_single_precision_recovers_the_digits_that_conditioning_lost()
    {
        // The condition number is about 4e4, and the right-hand side is exact.
        var matrix = new TestMatrix<float>(300);
        for (int row = 0; row < matrix.Order; row++)
            matrix.Entries.AddRange(row == 0 ? [(row, row, 2)] : [(row, row, 2), (row, row - 1, -1)]);
        float[] exact = [.. Enumerable.Range(0, matrix.Order).Select(i => 1000f + (i % 7))], x = matrix.Multiply(exact);
        using SparseLdl<float, int> ldl = matrix.Analyse<int>();
        ldl.Factorize(matrix.Values);
        ldl.Solve(x);

        Assert.InRange(x.Zip(exact, (found, right) => Math.Abs(found - right) / right).Max(), 0, 2e-7);
    }

    [Fact]
    public void Quad_solves_a_Hilbert_matrix_that_is_singular_in_double()
    {
        var matrix = new TestMatrix<Float128>(16);
        for (int row = 0; row < matrix.Order; row++)
        {
            for (int column = 0; column <= row; column++)
                matrix.Entries.Add((row, column, Float128.One / (Float128)(row + column + 1)));
        }

        Float128[] x = matrix.Multiply([.. Enumerable.Repeat(Float128.One, matrix.Order)]);
        using SparseLdl<Float128, long> ldl = matrix.Analyse<long>();
        ldl.Factorize(matrix.Values);
        ldl.Solve(x);

        Assert.Equal(new Inertia(16, 0, 0), ldl.Inertia);
        Assert.All(x, value => Assert.Equal(1, (double)value, 1e-10));
    }

    [Fact]
    public void A_factor_beyond_the_range_of_int_is_refused_after_analysis_by_a_message_that_names_long()
    {
        TestMatrix<float> matrix = TestMatrices<float>.Indefinite(new Random(1), 170_000, 4, 0);
        using var narrow = new SparseLdl<float, int>(new() { Ordering = LdlOrdering.MinimumDegree });
        FactorStatus status = narrow.Analyse(matrix.Order, [.. matrix.Entries.Select(entry => entry.Row)], [.. matrix.Entries.Select(entry => entry.Column)]);

        Assert.Equal(FactorStatus.IndexOverflow, status);
        Assert.InRange(narrow.FactorEntries, int.MaxValue + 1L, 170_000L * 170_000 / 2);
        Assert.Equal(FactorStatus.IndexOverflow, narrow.Factorize(matrix.Values));
        Assert.Contains("Use long", Assert.Throws<InvalidOperationException>(() => narrow.Solve([])).Message);
        Assert.Matches(
            FormattableString.Invariant($"{narrow.FactorEntries:N0} entries, which take {narrow.FactorEntries * 4e-6:N0} MB.*Expo.Mumps"), narrow.Failure);
    }
}
