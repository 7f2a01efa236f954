namespace Expo.Sparse.Kernels;

/// <summary>
/// Loops over a column of a matrix whose rows follow one another, and so need no indices. Each takes whole vectors,
/// from the column's start to its <see cref="Reach"/>, and leaves the rest to the loop that any other column gets.
/// </summary>
internal static class FullColumn<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The entries that fill whole vectors.</summary>
    public static nint Reach(nint length) => Vector<T>.IsSupported ? length & -Vector<T>.Count : 0;

    /// <summary>max |aᵢ|.</summary>
    public static T Largest(ref T a, nint reach)
    {
        Vector<T> largest = default;
        for (nint i = 0; i < reach; i += Vector<T>.Count)
            largest = Vector.MaxNative(largest, Vector.Abs(Load(ref a, i)));
        return Largest(largest);
    }

    /// <summary>max |aᵢ|·sᵢ.</summary>
    public static T Largest(ref T a, ref T s, nint reach)
    {
        Vector<T> largest = default;
        for (nint i = 0; i < reach; i += Vector<T>.Count)
            largest = Vector.MaxNative(largest, Vector.Abs(Load(ref a, i)) * Load(ref s, i));
        return Largest(largest);
    }

    /// <summary>Raises each uᵢ to |aᵢ|, and each vᵢ to |aᵢ|·factor.</summary>
    public static void Raise(ref T a, T factor, ref T u, ref T v, nint reach)
    {
        for (nint i = 0; i < reach; i += Vector<T>.Count)
        {
            Vector<T> size = Vector.Abs(Load(ref a, i));
            Store(Vector.MaxNative(Load(ref u, i), size), ref u, i);
            Store(Vector.MaxNative(Load(ref v, i), size * factor), ref v, i);
        }
    }

    /// <summary>Multiplies each aᵢ by factor·sᵢ, adds its size to sumᵢ, and returns the total of those sizes.</summary>
    public static T Scale(ref T a, T factor, ref T s, ref T sum, nint reach)
    {
        Vector<T> total = default;
        for (nint i = 0; i < reach; i += Vector<T>.Count)
        {
            Vector<T> scaled = Load(ref a, i) * (Load(ref s, i) * factor), size = Vector.Abs(scaled);
            Store(scaled, ref a, i);
            Store(Load(ref sum, i) + size, ref sum, i);
            total += size;
        }

        return Vector.Sum(total);
    }

    /// <summary>The column's part in a symmetric product: adds aᵢ·own to sumᵢ, and returns Σ aᵢ·xᵢ.</summary>
    public static T Multiply(ref T a, T own, ref T x, ref T sum, nint reach)
    {
        Vector<T> total = default;
        for (nint i = 0; i < reach; i += Vector<T>.Count)
        {
            Store(Load(ref sum, i) + (Load(ref a, i) * own), ref sum, i);
            total += Load(ref a, i) * Load(ref x, i);
        }

        return Vector.Sum(total);
    }

    /// <summary>Adds each aᵢ to sumᵢ.</summary>
    public static void Add(ref T a, ref T sum, nint reach)
    {
        for (nint i = 0; i < reach; i += Vector<T>.Count)
            Store(Load(ref sum, i) + Load(ref a, i), ref sum, i);
    }

    private static Vector<T> Load(ref T start, nint i) => Vector.LoadUnsafe(ref start, (nuint)i);

    private static void Store(Vector<T> value, ref T start, nint i) => value.StoreUnsafe(ref start, (nuint)i);

    private static T Largest(Vector<T> sizes)
    {
        T largest = sizes[0];
        for (int lane = 1; lane < Vector<T>.Count; lane++)
            largest = T.MaxNative(largest, sizes[lane]);
        return largest;
    }
}
