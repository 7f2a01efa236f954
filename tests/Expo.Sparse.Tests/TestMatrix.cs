namespace Expo.Sparse.Tests;

/// <summary>A symmetric matrix under construction, with plain arithmetic that shares nothing with the solver's.</summary>
internal sealed class TestMatrix<T>(int order)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public int Order { get; } = order;

    public List<(int Row, int Column, T Value)> Entries { get; } = [];

    public T[] Values => [.. Entries.Select(entry => entry.Value)];

    public void Add(int row, int column, double value) => Entries.Add((row, column, T.CreateChecked(value)));

    public SparseLdl<T, TInt> Analyse<TInt>(LdlOptions<T>? options = null, bool withValues = true)
        where TInt : unmanaged, IBinaryInteger<TInt>
    {
        var ldl = new SparseLdl<T, TInt>(options);
        TInt[] rows = [.. Entries.Select(entry => TInt.CreateChecked(entry.Row))], columns = [.. Entries.Select(entry => TInt.CreateChecked(entry.Column))];
        Assert.Equal(FactorStatus.Success, ldl.Analyse(TInt.CreateChecked(Order), rows, columns, withValues ? Values : []));
        return ldl;
    }

    public T[] Multiply(T[] x, bool absolute = false)
    {
        T[] product = new T[Order];
        foreach ((int row, int column, T entry) in Entries)
        {
            T value = absolute ? T.Abs(entry) : entry;
            product[row] += value * x[column];
            if (row != column)
                product[column] += value * x[row];
        }

        return product;
    }

    /// <summary>A right-hand side that is consistent even if the matrix is singular.</summary>
    public T[] RightSide() => Multiply([.. Enumerable.Range(1, Order).Select(i => T.CreateChecked(Math.Sin(i)))]);

    /// <summary>‖b − A·x‖∞ / (‖A‖∞·‖x‖∞ + ‖b‖∞), without scaling.</summary>
    public double BackwardError(T[] x, T[] b)
    {
        T residual = Norm(Multiply(x).Zip(b, (left, right) => left - right));
        T size = Norm(Multiply([.. Enumerable.Repeat(T.One, Order)], absolute: true));
        return residual == T.Zero ? 0 : double.CreateChecked(residual / ((size * Norm(x)) + Norm(b)));
    }

    /// <summary>Solves for <see cref="RightSide"/> and returns the backward error in units of ε.</summary>
    public double SolveInEpsilons<TInt>(SparseLdl<T, TInt> ldl)
        where TInt : unmanaged, IBinaryInteger<TInt>
    {
        T[] b = RightSide(), x = [.. b];
        Assert.True(T.IsFinite(ldl.Solve(x)));
        return BackwardError(x, b) / double.CreateChecked(Precision<T>.Epsilon);
    }

    private static T Norm(IEnumerable<T> vector) => vector.Aggregate(T.Zero, (largest, value) => T.Max(largest, T.Abs(value)));
}
