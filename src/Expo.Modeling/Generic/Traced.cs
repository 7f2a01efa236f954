namespace Expo.Modeling.Generic;

/// <summary>
/// A number that computes as T does, and records how it depends on the variables. One without a recording is a constant.
/// This part has the arithmetic and the functions.
/// </summary>
internal readonly partial struct Traced<T>(T value, int node = 0, nint handle = 0, int stamp = 0) : IFloatingPointIeee754<Traced<T>>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T value = value;
    private readonly int node = node;
    private readonly nint handle = handle;
    private readonly int stamp = stamp;

    private Recording<T>? Recording => handle == 0 ? null
        : GCHandle.FromIntPtr(handle).Target is Recording<T> recording && recording.Stamp == stamp ? recording
        : throw new InvalidOperationException("The function kept a value that depends on x from an earlier call. Work out such values anew in each call.");

    public static Traced<T> operator +(Traced<T> x) => x;

    public static Traced<T> operator -(Traced<T> x) => Apply(Operation.Negate, x);

    public static Traced<T> operator ++(Traced<T> x) => x + One;

    public static Traced<T> operator --(Traced<T> x) => x - One;

    public static Traced<T> operator +(Traced<T> x, Traced<T> y) => Apply(Operation.Add, x, y);

    public static Traced<T> operator -(Traced<T> x, Traced<T> y) => Apply(Operation.Subtract, x, y);

    public static Traced<T> operator *(Traced<T> x, Traced<T> y) => Apply(Operation.Multiply, x, y);

    public static Traced<T> operator /(Traced<T> x, Traced<T> y) => Apply(Operation.Divide, x, y);

    public static Traced<T> operator %(Traced<T> x, Traced<T> y) => Apply(Operation.Remainder, x, y);

    public static Traced<T> Abs(Traced<T> x) => Apply(Operation.Abs, x);

    public static Traced<T> Sqrt(Traced<T> x) => Apply(Operation.Sqrt, x);

    public static Traced<T> Exp(Traced<T> x) => Apply(Operation.Exp, x);

    public static Traced<T> Log(Traced<T> x) => Apply(Operation.Log, x);

    public static Traced<T> Log10(Traced<T> x) => Apply(Operation.Log10, x);

    public static Traced<T> Sin(Traced<T> x) => Apply(Operation.Sin, x);

    public static Traced<T> Cos(Traced<T> x) => Apply(Operation.Cos, x);

    public static Traced<T> Tan(Traced<T> x) => Apply(Operation.Tan, x);

    public static Traced<T> Asin(Traced<T> x) => Apply(Operation.Asin, x);

    public static Traced<T> Acos(Traced<T> x) => Apply(Operation.Acos, x);

    public static Traced<T> Atan(Traced<T> x) => Apply(Operation.Atan, x);

    public static Traced<T> Sinh(Traced<T> x) => Apply(Operation.Sinh, x);

    public static Traced<T> Cosh(Traced<T> x) => Apply(Operation.Cosh, x);

    public static Traced<T> Tanh(Traced<T> x) => Apply(Operation.Tanh, x);

    public static Traced<T> Asinh(Traced<T> x) => Apply(Operation.Asinh, x);

    public static Traced<T> Acosh(Traced<T> x) => Apply(Operation.Acosh, x);

    public static Traced<T> Atanh(Traced<T> x) => Apply(Operation.Atanh, x);

    public static Traced<T> Pow(Traced<T> x, Traced<T> y) => Apply(Operation.Power, x, y);

    public static Traced<T> Max(Traced<T> x, Traced<T> y) => Apply(Operation.Max, x, y);

    public static Traced<T> Min(Traced<T> x, Traced<T> y) => Apply(Operation.Min, x, y);

    public static Traced<T> MaxNative(Traced<T> x, Traced<T> y) => Apply(Operation.Max, x, y);

    public static Traced<T> MinNative(Traced<T> x, Traced<T> y) => Apply(Operation.Min, x, y);

    public static Traced<T> Atan2(Traced<T> y, Traced<T> x) => Apply(Operation.Atan2, y, x);

    public static Traced<T> Clamp(Traced<T> x, Traced<T> min, Traced<T> max) => Min(Max(x, min), max);

    public static Traced<T> Exp2(Traced<T> x) => Pow(Of(2), x).Valued(T.Exp2(x.value));

    public static Traced<T> Exp10(Traced<T> x) => Pow(Of(10), x).Valued(T.Exp10(x.value));

    public static Traced<T> ExpM1(Traced<T> x) => (Exp(x) - One).Valued(T.ExpM1(x.value));

    public static Traced<T> LogP1(Traced<T> x) => Log(x + One).Valued(T.LogP1(x.value));

    public static Traced<T> Log2(Traced<T> x) => (Log(x) / Log(Of(2))).Valued(T.Log2(x.value));

    public static Traced<T> Log(Traced<T> x, Traced<T> y) => (Log(x) / Log(y)).Valued(T.Log(x.value, y.value));

    public static Traced<T> SinPi(Traced<T> x) => Sin(Pi * x).Valued(T.SinPi(x.value));

    public static Traced<T> CosPi(Traced<T> x) => Cos(Pi * x).Valued(T.CosPi(x.value));

    public static Traced<T> TanPi(Traced<T> x) => Tan(Pi * x).Valued(T.TanPi(x.value));

    public static Traced<T> AsinPi(Traced<T> x) => (Asin(x) / Pi).Valued(T.AsinPi(x.value));

    public static Traced<T> AcosPi(Traced<T> x) => (Acos(x) / Pi).Valued(T.AcosPi(x.value));

    public static Traced<T> AtanPi(Traced<T> x) => (Atan(x) / Pi).Valued(T.AtanPi(x.value));

    public static Traced<T> Atan2Pi(Traced<T> y, Traced<T> x) => (Atan2(y, x) / Pi).Valued(T.Atan2Pi(y.value, x.value));

    public static Traced<T> Cbrt(Traced<T> x) => Root(x, 3).Valued(T.Cbrt(x.value));

    public static Traced<T> RootN(Traced<T> x, int n) => Root(x, n).Valued(T.RootN(x.value, n));

    public static Traced<T> Hypot(Traced<T> x, Traced<T> y) => Sqrt((x * x) + (y * y)).Valued(T.Hypot(x.value, y.value));

    public static Traced<T> FusedMultiplyAdd(Traced<T> x, Traced<T> y, Traced<T> z) => ((x * y) + z).Valued(T.FusedMultiplyAdd(x.value, y.value, z.value));

    public static Traced<T> ScaleB(Traced<T> x, int n) => (x * new Traced<T>(T.ScaleB(T.One, n))).Valued(T.ScaleB(x.value, n));

    public static Traced<T> BitIncrement(Traced<T> x) => x.Valued(T.BitIncrement(x.value));

    public static Traced<T> BitDecrement(Traced<T> x) => x.Valued(T.BitDecrement(x.value));

    public static Traced<T> Ieee754Remainder(Traced<T> x, Traced<T> y) =>
        (x - (y * Round(x / y, 0, MidpointRounding.ToEven))).Valued(T.Ieee754Remainder(x.value, y.value));

    public static (Traced<T> Sin, Traced<T> Cos) SinCos(Traced<T> x) => (Sin(x), Cos(x));

    public static (Traced<T> SinPi, Traced<T> CosPi) SinCosPi(Traced<T> x) => (SinPi(x), CosPi(x));

    public int NodeIn(Recording<T> recording) => Recording is null ? recording.Constant(value) : node;

    private static Traced<T> Apply(Operation operation, Traced<T> a, Traced<T> b = default, Traced<T> c = default)
    {
        T result = Arithmetic<T>.Apply(operation, a.value, b.value, c.value);
        Traced<T> owner = a.handle != 0 ? a : b.handle != 0 ? b : c;
        if (owner.Recording is not { } recording)
            return new(result);

        int count = new Node(operation, 0).OperandCount;
        return new(result, recording.Apply(operation, a.NodeIn(recording), count > 1 ? b.NodeIn(recording) : 0, count > 2 ? c.NodeIn(recording) : 0),
            owner.handle, owner.stamp);
    }

    // An odd root keeps the sign.
    private static Traced<T> Root(Traced<T> x, int n) => n % 2 == 0
        ? Pow(x, One / Of(n))
        : Apply(Operation.Select, Apply(Operation.Less, x, Zero), -Pow(-x, One / Of(n)), Pow(x, One / Of(n)));

    private static Traced<T> Of(int constant) => new(T.CreateChecked(constant));

    // The same formula with T's own value for it, so that both types take the same branches.
    private Traced<T> Valued(T exact) => new(exact, node, handle, stamp);
}
