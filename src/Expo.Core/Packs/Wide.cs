namespace Expo.Packs;

/// <summary>A pack as wide as the processor's vectors.</summary>
internal readonly record struct Wide<T>(Vector<T> Value) : IPack<Wide<T>, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A shorter loop gains little, and a short run would only wait for its code to be compiled.
    private const int ShortestLoop = 16;

    public static int Count => Vector<T>.Count;

    public T this[int lane] => Value[lane];

    private Vector<double> Doubles => Value.As<T, double>();

    private Vector<float> Singles => Value.As<T, float>();

    /// <summary>How many of a loop's entries to take in wide packs. It is zero for a type without vectors.</summary>
    [MethodImpl(AggressiveInlining)]
    public static int Reach(int length) => (typeof(T) == typeof(double) || typeof(T) == typeof(float)) && length >= ShortestLoop ? Whole(length) : 0;

    // Out of line, since a method that knows the width cannot be compiled ahead of time.
    [MethodImpl(NoInlining)]
    private static int Whole(int length) => length & -Count;

    [MethodImpl(AggressiveInlining)]
    public static Wide<T> operator +(Wide<T> left, Wide<T> right) => new(left.Value + right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Wide<T> operator -(Wide<T> left, Wide<T> right) => new(left.Value - right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Wide<T> operator *(Wide<T> left, Wide<T> right) => new(left.Value * right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Wide<T> operator /(Wide<T> left, Wide<T> right) => new(left.Value / right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Wide<T> operator -(Wide<T> pack) => new(-pack.Value);

    [MethodImpl(AggressiveInlining)]
    public static Wide<T> Of(T value) => new(new(value));

    [MethodImpl(AggressiveInlining)]
    public static Wide<T> Load(ReadOnlySpan<T> vector, int first) => new(Vector.LoadUnsafe(ref MemoryMarshal.GetReference(vector), (uint)first));

    [MethodImpl(AggressiveInlining)]
    public static Wide<T> Max(Wide<T> left, Wide<T> right) => new(Vector.MaxNative(left.Value, right.Value));

    [MethodImpl(AggressiveInlining)]
    public static Wide<T> Min(Wide<T> left, Wide<T> right) => new(Vector.MinNative(left.Value, right.Value));

    [MethodImpl(AggressiveInlining)]
    public static Wide<T> IfLess(Wide<T> left, Wide<T> right, Wide<T> less, Wide<T> otherwise) =>
        new(Vector.ConditionalSelect(Vector.LessThan(left.Value, right.Value), less.Value, otherwise.Value));

    [MethodImpl(AggressiveInlining)]
    public static Wide<T> IfLess(Wide<T> left, Wide<T> right, Wide<T> less) => new(Vector.LessThan(left.Value, right.Value) & less.Value);

    [MethodImpl(AggressiveInlining)]
    public static bool AreEqual(Wide<T> left, Wide<T> right) => left.Value == right.Value;

    [MethodImpl(AggressiveInlining)]
    public static bool AreLess(Wide<T> left, Wide<T> right) => Vector.LessThanAll(left.Value, right.Value);

    [MethodImpl(AggressiveInlining)]
    public static bool NoneExceeds(Wide<T> left, Wide<T> right) => !Vector.GreaterThanAny(left.Value, right.Value);

    [MethodImpl(AggressiveInlining)]
    public Wide<T> Abs() => new(Vector.Abs(Value));

    [MethodImpl(AggressiveInlining)]
    public Wide<T> Sqrt() => new(Vector.SquareRoot(Value));

    public Wide<T> Exp() => new(typeof(T) == typeof(double) ? Vector.Exp(Doubles).As<double, T>() : Vector.Exp(Singles).As<float, T>());

    public Wide<T> Log() => new(typeof(T) == typeof(double) ? Vector.Log(Doubles).As<double, T>() : Vector.Log(Singles).As<float, T>());

    [MethodImpl(AggressiveInlining)]
    public static Wide<T> FusedMultiplyAdd(Wide<T> left, Wide<T> right, Wide<T> addend) => new(typeof(T) == typeof(double)
        ? Vector.FusedMultiplyAdd(left.Doubles, right.Doubles, addend.Doubles).As<double, T>()
        : Vector.FusedMultiplyAdd(left.Singles, right.Singles, addend.Singles).As<float, T>());

    [MethodImpl(AggressiveInlining)]
    public void Store(Span<T> vector, int first) => Value.StoreUnsafe(ref MemoryMarshal.GetReference(vector), (uint)first);

    [MethodImpl(AggressiveInlining)]
    public T Sum() => Vector.Sum(Value);

    [MethodImpl(AggressiveInlining)]
    public T Largest()
    {
        T largest = Value[0];
        for (int lane = 1; lane < Count; lane++)
            largest = T.MaxNative(largest, Value[lane]);
        return largest;
    }
}
