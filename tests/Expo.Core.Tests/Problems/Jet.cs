namespace Expo.Tests.Problems;

/// <summary>A value with its dense gradient and Hessian, so that a test states a problem without derivatives by hand.</summary>
public sealed class Jet<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private Jet(T value, int n) => (Value, Gradient, Hessian) = (value, new T[n], new T[n * n]);

    public T Value { get; }

    public T[] Gradient { get; }

    /// <summary>The whole matrix, by rows.</summary>
    public T[] Hessian { get; }

    public static Jet<T> operator +(Jet<T> a, Jet<T> b) => Combine(a.Value + b.Value, a, T.One, b, T.One, T.Zero);

    public static Jet<T> operator -(Jet<T> a, Jet<T> b) => Combine(a.Value - b.Value, a, T.One, b, -T.One, T.Zero);

    public static Jet<T> operator *(Jet<T> a, Jet<T> b) => Combine(a.Value * b.Value, a, b.Value, b, a.Value, T.One);

    public static Jet<T> operator /(Jet<T> a, Jet<T> b) => a * b.Pow(-1);

    public static Jet<T> operator -(Jet<T> a) => -1 * a;

    public static Jet<T> operator +(Jet<T> a, double b) => a.Apply(a.Value + Number(b), T.One, T.Zero);

    public static Jet<T> operator -(Jet<T> a, double b) => a + -b;

    public static Jet<T> operator -(double a, Jet<T> b) => -b + a;

    public static Jet<T> operator *(double a, Jet<T> b) => b.Apply(Number(a) * b.Value, Number(a), T.Zero);

    public static Jet<T>[] Variables(ReadOnlySpan<T> x)
    {
        var variables = new Jet<T>[x.Length];
        for (int j = 0; j < x.Length; j++)
        {
            variables[j] = new(x[j], x.Length);
            variables[j].Gradient[j] = T.One;
        }

        return variables;
    }

    public Jet<T> Square() => this * this;

    public Jet<T> Pow(double power) =>
        Apply(T.Pow(Value, Number(power)), Number(power) * T.Pow(Value, Number(power - 1)), Number(power * (power - 1)) * T.Pow(Value, Number(power - 2)));

    public Jet<T> Exp() => Apply(T.Exp(Value), T.Exp(Value), T.Exp(Value));

    public Jet<T> Log() => Apply(T.Log(Value), T.One / Value, -T.One / (Value * Value));

    public Jet<T> Cos() => Apply(T.Cos(Value), -T.Sin(Value), -T.Cos(Value));

    private static T Number(double value) => T.CreateChecked(value);

    private static Jet<T> Combine(T value, Jet<T> a, T byA, Jet<T> b, T byB, T byBoth)
    {
        int n = a.Gradient.Length;
        var result = new Jet<T>(value, n);
        for (int i = 0; i < n; i++)
        {
            result.Gradient[i] = (byA * a.Gradient[i]) + (byB * b.Gradient[i]);
            for (int j = 0; j < n; j++)
            {
                T cross = byBoth == T.Zero ? T.Zero : byBoth * ((a.Gradient[i] * b.Gradient[j]) + (a.Gradient[j] * b.Gradient[i]));
                result.Hessian[(i * n) + j] = (byA * a.Hessian[(i * n) + j]) + (byB * b.Hessian[(i * n) + j]) + cross;
            }
        }

        return result;
    }

    private Jet<T> Apply(T value, T first, T second) => Combine(value, this, first, this, T.Zero, second / Number(2));
}
