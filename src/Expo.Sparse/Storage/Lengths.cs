namespace Expo.Sparse.Storage;

/// <summary>The checks that every <see cref="ISymmetricSolver{T, TInt}"/> makes of the spans that it is given.</summary>
internal static class Lengths
{
    public static void CheckValues<T>(ReadOnlySpan<T> values, int entries)
    {
        if (values.Length != entries)
            throw new ArgumentException($"There are {values.Length} values, but the analysed pattern has {entries} entries.", nameof(values));
    }

    public static void CheckVector<T>(ReadOnlySpan<T> vector, int order)
    {
        if (vector.Length != order)
            throw new ArgumentException($"The vector has {vector.Length} entries, but the matrix has order {order}.", nameof(vector));
    }
}
