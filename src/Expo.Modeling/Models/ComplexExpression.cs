namespace Expo.Modeling;

/// <summary>A complex number whose parts are expressions, as for an impedance or a phasor. A model constrains and minimises its real parts.</summary>
/// <typeparam name="T">The floating-point type.</typeparam>
/// <param name="real">The real part.</param>
/// <param name="imaginary">The imaginary part.</param>
public sealed class ComplexExpression<T>(Expression<T> real, Expression<T> imaginary)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The real part.</summary>
    public Expression<T> Real { get; } = real ?? throw new ArgumentNullException(nameof(real));

    /// <summary>The imaginary part.</summary>
    public Expression<T> Imaginary { get; } = imaginary ?? throw new ArgumentNullException(nameof(imaginary));

    /// <summary>The imaginary unit.</summary>
    public static ComplexExpression<T> I => new(T.Zero, T.One);

    /// <summary>The absolute value.</summary>
    public Expression<T> Magnitude => Functions.Hypot(Real, Imaginary);

    /// <summary>The square of the absolute value, which is smooth at zero too.</summary>
    public Expression<T> SquaredMagnitude => Functions.Square(Real) + Functions.Square(Imaginary);

    /// <summary>The angle, from −π to π.</summary>
    public Expression<T> Phase => Functions.Atan2(Imaginary, Real);

    /// <summary>The conjugate.</summary>
    public ComplexExpression<T> Conjugate => new(Real, -Imaginary);

    /// <summary>A real expression.</summary>
    public static implicit operator ComplexExpression<T>(Expression<T> value) => new(value, T.Zero);

    /// <summary>A real number.</summary>
    public static implicit operator ComplexExpression<T>(T value) => new(value, T.Zero);

    /// <summary>A complex number.</summary>
    public static implicit operator ComplexExpression<T>(Complex value) => new(T.CreateTruncating(value.Real), T.CreateTruncating(value.Imaginary));

    /// <summary>The negative.</summary>
    public static ComplexExpression<T> operator -(ComplexExpression<T> operand) => new(-operand.Real, -operand.Imaginary);

    /// <summary>The sum.</summary>
    public static ComplexExpression<T> operator +(ComplexExpression<T> left, ComplexExpression<T> right) =>
        new(left.Real + right.Real, left.Imaginary + right.Imaginary);

    /// <summary>The difference.</summary>
    public static ComplexExpression<T> operator -(ComplexExpression<T> left, ComplexExpression<T> right) =>
        new(left.Real - right.Real, left.Imaginary - right.Imaginary);

    /// <summary>The product.</summary>
    public static ComplexExpression<T> operator *(ComplexExpression<T> left, ComplexExpression<T> right) =>
        new((left.Real * right.Real) - (left.Imaginary * right.Imaginary), (left.Real * right.Imaginary) + (left.Imaginary * right.Real));

    /// <summary>The quotient.</summary>
    public static ComplexExpression<T> operator /(ComplexExpression<T> left, ComplexExpression<T> right) =>
        right.Imaginary.IsZero ? left.Over(right.Real) : (left * right.Conjugate).Over(right.SquaredMagnitude);

    /// <summary>The number with this absolute value and angle.</summary>
    public static ComplexExpression<T> FromPolar(Expression<T> magnitude, Expression<T> phase) =>
        new(magnitude * Functions.Cos(phase), magnitude * Functions.Sin(phase));

    /// <summary>The exponential.</summary>
    public static ComplexExpression<T> Exp(ComplexExpression<T> z) => FromPolar(Functions.Exp(z.Real), z.Imaginary);

    /// <summary>The principal logarithm.</summary>
    public static ComplexExpression<T> Log(ComplexExpression<T> z) => new(Functions.Log(z.Magnitude), z.Phase);

    /// <summary>The principal square root.</summary>
    public static ComplexExpression<T> Sqrt(ComplexExpression<T> z) => Pow(z, Scalar.Of<T>(0.5));

    /// <summary>The principal value of a real power.</summary>
    public static ComplexExpression<T> Pow(ComplexExpression<T> z, Expression<T> exponent) =>
        FromPolar(Functions.Pow(z.Magnitude, exponent), exponent * z.Phase);

    /// <summary>Both parts, with the user's names.</summary>
    public override string ToString() => $"({Real}, {Imaginary})";

    private ComplexExpression<T> Over(Expression<T> divisor) => new(Real / divisor, Imaginary / divisor);
}
