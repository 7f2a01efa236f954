namespace Expo.Sparse.Kernels;

/// <summary>"Vectors" of one value, for types and processors without SIMD.</summary>
internal readonly struct ScalarLanes<T> : ILanes<T, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static int Count => 1;

    public static bool HasManyRegisters => false;

    [MethodImpl(AggressiveInlining)]
    public static T Broadcast(T value) => value;

    [MethodImpl(AggressiveInlining)]
    public static T Load(ref T source, nint offset) => Unsafe.Add(ref source, offset);

    [MethodImpl(AggressiveInlining)]
    public static void Store(T value, ref T target, nint offset) => Unsafe.Add(ref target, offset) = value;

    [MethodImpl(AggressiveInlining)]
    public static T Add(T left, T right) => left + right;

    [MethodImpl(AggressiveInlining)]
    public static T Multiply(T left, T right) => left * right;

    [MethodImpl(AggressiveInlining)]
    public static T Negate(T value) => -value;

    [MethodImpl(AggressiveInlining)]
    public static T KeepFrom(T value, nint lane) => value;

    [MethodImpl(AggressiveInlining)]
    public static T MultiplyAdd(T left, T right, T addend) => T.MultiplyAddEstimate(left, right, addend);

    [MethodImpl(AggressiveInlining)]
    public static T MaxAbs(T largest, T value) => T.MaxNative(largest, T.Abs(value));

    [MethodImpl(AggressiveInlining)]
    public static ulong NotZero(T value) => value == T.Zero ? 0UL : 1UL;

    [MethodImpl(AggressiveInlining)]
    public static T Sum(T value) => value;

    [MethodImpl(AggressiveInlining)]
    public static T Max(T value) => value;
}
