namespace Expo.Modeling.Evaluation;

/// <summary>What is certain of a function. Each trait that is missing may or may not hold.</summary>
[Flags]
internal enum Form : byte
{
    Unknown = 0,
    Convex = 1,
    Concave = 2,
    NotNegative = 4,
    NotPositive = 8,

    /// <summary>A polynomial of at most the second degree.</summary>
    Quadratic = 16,

    /// <summary>It does not depend on the variables.</summary>
    Fixed = 32,

    /// <summary>A sum of squares of linear functions, with a constant that is not negative, whose root is a norm.</summary>
    Squares = 64,

    /// <summary>It is positive, and its logarithm is convex, as that of a sum of exponentials is.</summary>
    LogConvex = 128,

    Linear = Convex | Concave | Quadratic,
    Constant = Linear | Fixed,
    Zero = Constant | NotNegative | NotPositive | Squares | LogConvex,
}

/// <summary>The rules of composition of disciplined convex programming (Grant, Boyd and Ye 2006), with the degree.</summary>
internal static class Forms
{
    private const Form Curvature = Form.Convex | Form.Concave, Sign = Form.NotNegative | Form.NotPositive;

    /// <summary>Whether a form has all the traits of another.</summary>
    public static bool Is(this Form form, Form traits) => (form & traits) == traits;

    public static Form Of(int sign) => sign == 0 ? Form.Zero : sign > 0 ? Form.Zero & ~Form.NotPositive : Form.Constant | Form.NotPositive;

    public static Form OfNumber<T>(T value)
        where T : IFloatingPointIeee754<T> => T.IsFinite(value) ? Of(T.Sign(value)) : Form.Constant;

    /// <summary>The form of a multiple of a function, by a factor that is fixed.</summary>
    public static Form Times(this Form form, Form factor) => (factor & Sign) switch
    {
        Sign => Form.Zero,
        Form.NotNegative => form,
        Form.NotPositive => Negated(form),
        _ => form & Negated(form),
    };

    /// <summary>The form of an operation. <paramref name="exponent"/> is the value of a power's second operand, or NaN if that is not known.</summary>
    public static Form Apply(Operation operation, Form a, Form b, Form c, bool isSquare, double exponent) => operation switch
    {
        Operation.Copy => a,
        Operation.Negate => Negated(a),
        Operation.Add => a & b,
        Operation.Subtract => a & Negated(b),
        Operation.Multiply when isSquare => Power(a, 2),
        Operation.Multiply => a.Is(Form.Fixed) ? b.Times(a) : b.Is(Form.Fixed) ? a.Times(b) : (a & b).Is(Form.Linear) ? Form.Quadratic : Form.Unknown,
        Operation.Divide when b.Is(Form.Fixed) && !b.Is(Sign) => a.Times(b),
        _ when (a & b & c).Is(Form.Fixed) => Form.Constant,
        Operation.Power when b.Is(Form.Fixed) => Power(a, exponent),
        Operation.Sqrt => Power(a, 0.5),
        Operation.Exp => Form.NotNegative | (a.Is(Form.Convex) ? Form.Convex | Form.LogConvex : Form.Unknown),
        Operation.Log or Operation.Log10 => a.Is(Form.LogConvex) ? Form.Convex : a & Form.Concave,
        Operation.Expm1 => a & Form.Convex,
        Operation.Log1p or Operation.LogNormalCdf => a & Form.Concave,
        Operation.LogAddExp => a & b & Form.Convex,
        Operation.Hypot => Even(a) & Even(b),
        Operation.Abs or Operation.Cosh => Even(a),
        Operation.Max => (a & b & Form.Convex) | ((a | b) & Form.NotNegative),
        Operation.Min => (a & b & Form.Concave) | ((a | b) & Form.NotPositive),
        _ => Form.Unknown,
    };

    private static Form Negated(Form form) =>
        (form & (Form.Quadratic | Form.Fixed)) | (Form)((int)(form & (Form.Convex | Form.NotNegative)) << 1)
            | (Form)((int)(form & (Form.Concave | Form.NotPositive)) >> 1);

    /// <summary>A convex function that grows with the size of its argument.</summary>
    private static Form Even(Form a) =>
        Form.NotNegative | (a.Is(Curvature) || a.Is(Form.Convex | Form.NotNegative) || a.Is(Form.Concave | Form.NotPositive) ? Form.Convex : Form.Unknown);

    // A fractional power has no value below zero. Only a linear argument makes that domain convex whichever way the power bends.
    private static Form Power(Form a, double exponent) => exponent switch
    {
        _ when a.Is(Form.Fixed) => exponent == 2 ? Of(1) : Form.Constant,
        1 => a,
        2 when a.Is(Form.Linear) => Even(a) | Form.Quadratic | Form.Squares,
        0.5 when a.Is(Form.Squares) => Form.Convex | Form.NotNegative,
        > 0 and < 1 => (a & Form.Concave) | Form.NotNegative,
        > 1 when double.IsEvenInteger(exponent) || a.Is(Form.NotNegative) => Even(a),
        _ when !double.IsInteger(exponent) && !double.IsNaN(exponent) && a.Is(Form.Linear) => Form.Convex | Form.NotNegative,
        _ => Form.Unknown,
    };
}
