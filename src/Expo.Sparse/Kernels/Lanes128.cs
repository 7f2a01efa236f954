namespace Expo.Sparse.Kernels;

/// <summary>Vectors of 128 bits, of float or double.</summary>
internal readonly struct Lanes128<T> : ILanes<Vector128<T>, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static int Count => Vector128<T>.Count;

    public static bool HasManyRegisters => System.Runtime.Intrinsics.Arm.AdvSimd.Arm64.IsSupported;

    [MethodImpl(AggressiveInlining)]
    public static Vector128<T> Broadcast(T value) => Vector128.Create(value);

    [MethodImpl(AggressiveInlining)]
    public static Vector128<T> Load(ref T source, nint offset) => Vector128.LoadUnsafe(ref source, (nuint)offset);

    [MethodImpl(AggressiveInlining)]
    public static void Store(Vector128<T> value, ref T target, nint offset) => value.StoreUnsafe(ref target, (nuint)offset);

    [MethodImpl(AggressiveInlining)]
    public static Vector128<T> Add(Vector128<T> left, Vector128<T> right) => left + right;

    [MethodImpl(AggressiveInlining)]
    public static Vector128<T> Multiply(Vector128<T> left, Vector128<T> right) => left * right;

    [MethodImpl(AggressiveInlining)]
    public static Vector128<T> Negate(Vector128<T> value) => -value;

    [MethodImpl(AggressiveInlining)]
    public static Vector128<T> KeepFrom(Vector128<T> value, nint lane) => value & (typeof(T) == typeof(double)
        ? Vector128.GreaterThanOrEqual(Vector128<long>.Indices, Vector128.Create((long)lane)).As<long, T>()
        : Vector128.GreaterThanOrEqual(Vector128<int>.Indices, Vector128.Create((int)lane)).As<int, T>());

    [MethodImpl(AggressiveInlining)]
    public static Vector128<T> MultiplyAdd(Vector128<T> left, Vector128<T> right, Vector128<T> addend) => typeof(T) == typeof(double)
        ? Vector128.MultiplyAddEstimate(left.AsDouble(), right.AsDouble(), addend.AsDouble()).As<double, T>()
        : Vector128.MultiplyAddEstimate(left.AsSingle(), right.AsSingle(), addend.AsSingle()).As<float, T>();

    [MethodImpl(AggressiveInlining)]
    public static Vector128<T> MaxAbs(Vector128<T> largest, Vector128<T> value) => Vector128.MaxNative(largest, Vector128.Abs(value));

    [MethodImpl(AggressiveInlining)]
    public static ulong NotZero(Vector128<T> value) => (~Vector128.Equals(value, Vector128<T>.Zero)).ExtractMostSignificantBits();

    [MethodImpl(AggressiveInlining)]
    public static T Sum(Vector128<T> value) => Vector128.Sum(value);

    [MethodImpl(AggressiveInlining)]
    public static T Max(Vector128<T> value) => Count == 2
        ? T.MaxNative(value[0], value[1])
        : T.MaxNative(T.MaxNative(value[0], value[1]), T.MaxNative(value[2], value[3]));
}
