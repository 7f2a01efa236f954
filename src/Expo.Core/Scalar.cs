namespace Expo;

/// <summary>
/// Lets generic code write a constant as a literal, as in <c>0.5 * x</c>. Only the literal is a
/// double: it is converted, and the arithmetic is done in T.
/// </summary>
internal static class Scalar
{
    private const MethodImplOptions Inline = AggressiveInlining;

    // From this length on, the processor's vectors pay.
    private const int LongVector = 32;

    extension<T>(T)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        [MethodImpl(Inline)]
        public static T operator *(double left, T right) => Of<T>(left) * right;

        [MethodImpl(Inline)]
        public static T operator /(double left, T right) => Of<T>(left) / right;

        [MethodImpl(Inline)]
        public static T operator /(T left, double right) => left / Of<T>(right);

        [MethodImpl(Inline)]
        public static T operator +(double left, T right) => Of<T>(left) + right;

        [MethodImpl(Inline)]
        public static T operator -(double left, T right) => Of<T>(left) - right;

        [MethodImpl(Inline)]
        public static bool operator <(T left, double right) => left < Of<T>(right);

        [MethodImpl(Inline)]
        public static bool operator >(T left, double right) => left > Of<T>(right);

        [MethodImpl(Inline)]
        public static bool operator <=(T left, double right) => left <= Of<T>(right);

        [MethodImpl(Inline)]
        public static bool operator >=(T left, double right) => left >= Of<T>(right);
    }

    [MethodImpl(Inline)]
    public static T Of<T>(double constant)
        where T : unmanaged, IFloatingPointIeee754<T> => T.CreateTruncating(constant);

    [MethodImpl(Inline)]
    public static T Max<T>(T a, T b)
        where T : unmanaged, IFloatingPointIeee754<T> => T.MaxNative(a, b);

    [MethodImpl(Inline)]
    public static T Min<T>(T a, T b)
        where T : unmanaged, IFloatingPointIeee754<T> => T.MinNative(a, b);

    [MethodImpl(Inline)]
    public static T AtLeast<T>(double floor, T value)
        where T : unmanaged, IFloatingPointIeee754<T> => Max(Of<T>(floor), value);

    [MethodImpl(Inline)]
    public static T AtMost<T>(double ceiling, T value)
        where T : unmanaged, IFloatingPointIeee754<T> => Min(Of<T>(ceiling), value);

    [MethodImpl(Inline)]
    public static T Clamp<T>(T value, T lower, T upper)
        where T : unmanaged, IFloatingPointIeee754<T> => Min(Max(value, lower), upper);

    /// <summary>Allocates scratch at its first use, which many solves never come to.</summary>
    public static T[] Sized<T>(ref T[] scratch, int length) => scratch.Length == length ? scratch : scratch = new T[length];

    /// <summary>Widens or rounds each entry.</summary>
    public static void Convert<TFrom, TTo>(ReadOnlySpan<TFrom> from, Span<TTo> to)
        where TFrom : unmanaged, IFloatingPointIeee754<TFrom>
        where TTo : unmanaged, IFloatingPointIeee754<TTo>
    {
        for (int k = 0; k < from.Length; k++)
            to[k] = TTo.CreateTruncating(from[k]);
    }

    /// <summary>‖v‖∞, and 0 for an empty vector.</summary>
    public static T MaxNorm<T>(ReadOnlySpan<T> vector)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        T largest = T.Zero;
        if (Vector<T>.IsSupported && vector.Length >= LongVector)
        {
            int reach = (int)FullColumn<T>.Reach(vector.Length);
            largest = FullColumn<T>.Largest(ref MemoryMarshal.GetReference(vector), reach);
            vector = vector[reach..];
        }

        foreach (T entry in vector)
            largest = Max(largest, T.Abs(entry));
        return largest;
    }

    /// <summary>The position of the first NaN or infinity, or −1.</summary>
    public static int IndexOfNotFinite<T>(ReadOnlySpan<T> vector)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        // The sum is quick, and finite only if every entry is.
        if (vector.Length > Vector<float>.Count && T.IsFinite(TensorPrimitives.Sum(vector)))
            return -1;

        for (int k = 0; k < vector.Length; k++)
        {
            if (!T.IsFinite(vector[k]))
                return k;
        }

        return -1;
    }

    /// <summary>The largest power of two that is at most a size, so that dividing by it is exact; 1 if the size is no normal number.</summary>
    public static T UnitOf<T>(T size)
        where T : unmanaged, IFloatingPointIeee754<T> => T.IsNormal(size) ? T.ScaleB(T.One, T.ILogB(size)) : T.One;
}
