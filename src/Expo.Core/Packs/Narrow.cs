namespace Expo.Packs;

/// <summary>A pack of one entry.</summary>
internal readonly record struct Narrow<T>(T Value) : IPack<Narrow<T>, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static int Count => 1;

    public T this[int lane] => Value;

    [MethodImpl(AggressiveInlining)]
    public static Narrow<T> operator +(Narrow<T> left, Narrow<T> right) => new(left.Value + right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Narrow<T> operator -(Narrow<T> left, Narrow<T> right) => new(left.Value - right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Narrow<T> operator *(Narrow<T> left, Narrow<T> right) => new(left.Value * right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Narrow<T> operator /(Narrow<T> left, Narrow<T> right) => new(left.Value / right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Narrow<T> operator -(Narrow<T> pack) => new(-pack.Value);

    [MethodImpl(AggressiveInlining)]
    public static Narrow<T> Of(T value) => new(value);

    [MethodImpl(AggressiveInlining)]
    public static Narrow<T> Load(ReadOnlySpan<T> vector, int first) => new(vector[first]);

    [MethodImpl(AggressiveInlining)]
    public static Narrow<T> Max(Narrow<T> left, Narrow<T> right) => new(T.MaxNative(left.Value, right.Value));

    [MethodImpl(AggressiveInlining)]
    public static Narrow<T> Min(Narrow<T> left, Narrow<T> right) => new(T.MinNative(left.Value, right.Value));

    [MethodImpl(AggressiveInlining)]
    public static Narrow<T> IfLess(Narrow<T> left, Narrow<T> right, Narrow<T> less, Narrow<T> otherwise) => left.Value < right.Value ? less : otherwise;

    [MethodImpl(AggressiveInlining)]
    public static Narrow<T> IfLess(Narrow<T> left, Narrow<T> right, Narrow<T> less) => left.Value < right.Value ? less : default;

    [MethodImpl(AggressiveInlining)]
    public static bool AreEqual(Narrow<T> left, Narrow<T> right) => left.Value == right.Value;

    [MethodImpl(AggressiveInlining)]
    public static bool AreLess(Narrow<T> left, Narrow<T> right) => left.Value < right.Value;

    [MethodImpl(AggressiveInlining)]
    public static bool NoneExceeds(Narrow<T> left, Narrow<T> right) => !(left.Value > right.Value);

    [MethodImpl(AggressiveInlining)]
    public Narrow<T> Abs() => new(T.Abs(Value));

    [MethodImpl(AggressiveInlining)]
    public Narrow<T> Sqrt() => new(T.Sqrt(Value));

    public Narrow<T> Exp() => new(T.Exp(Value));

    public Narrow<T> Log() => new(T.Log(Value));

    public static Narrow<T> FusedMultiplyAdd(Narrow<T> left, Narrow<T> right, Narrow<T> addend) =>
        new(T.FusedMultiplyAdd(left.Value, right.Value, addend.Value));

    [MethodImpl(AggressiveInlining)]
    public void Store(Span<T> vector, int first) => vector[first] = Value;

    [MethodImpl(AggressiveInlining)]
    public T Sum() => Value;

    [MethodImpl(AggressiveInlining)]
    public T Largest() => Value;
}
