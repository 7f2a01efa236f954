namespace Expo;

/// <summary>The error function, and the logarithm of the gamma function with its derivatives, in any precision.</summary>
internal static class SpecialFunctions<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Stirling's series has this many terms, and is used from where its last one is below ε.
    private const int Terms = 16;

    private static readonly T[] Bernoulli = EvenBernoulliNumbers();
    private static readonly T Asymptotic = T.Ceiling(T.RootN(T.Abs(Bernoulli[Terms]) / Precision<T>.Epsilon, 2 * Terms)) + T.One;

    // Past this x², erfc is below half an ulp of 1.
    private static readonly T Saturated = -T.Log(Precision<T>.Epsilon);

    /// <summary>erf x = 2/√π · e^(−x²) · Σ 2ᵏx^(2k+1)/(2k + 1)!!, in which no term cancels.</summary>
    public static T Erf(T x)
    {
        T square = x * x;
        if (!(square < Saturated))
            return T.IsNaN(x) ? x : T.CopySign(T.One, x);

        T term = T.Abs(x), sum = term;
        for (int odd = 3; term > 0.25 * Precision<T>.Epsilon * sum; odd += 2)
            sum += term *= (square + square) / T.CreateChecked(odd);
        return T.CopySign(T.Min(T.One, 2 / T.Sqrt(T.Pi) * T.Exp(-square) * sum), x);
    }

    /// <summary>log |Γ(x)|, which is +∞ at the poles.</summary>
    public static T LogGamma(T x)
    {
        if (T.IsInfinity(x) || x == T.One || x == T.One + T.One)
            return T.IsInfinity(x) ? T.PositiveInfinity : T.Zero;
        if (x <= T.Zero)
            return T.Log(T.Pi / T.Abs(T.SinPi(x))) - LogGamma(T.One - x);

        T product = T.One;
        for (; x < Asymptotic; x += T.One)
            product *= x;
        return ((x - Scalar.Of<T>(0.5)) * T.Log(x)) - x + (0.5 * T.Log(T.Tau)) + (x * Series(x, k => 2 * k * ((2 * k) - 1))) - T.Log(product);
    }

    /// <summary>The first derivative of <see cref="LogGamma"/>.</summary>
    public static T Digamma(T x)
    {
        if (x <= T.Zero)
            return Digamma(T.One - x) - (T.Pi / T.TanPi(x));

        T sum = T.Zero;
        for (; x < Asymptotic; x += T.One)
            sum += T.One / x;
        return T.Log(x) - (0.5 / x) - Series(x, k => 2 * k) - sum;
    }

    /// <summary>The second derivative of <see cref="LogGamma"/>.</summary>
    public static T Trigamma(T x)
    {
        if (x <= T.Zero)
            return (T.Pi / T.SinPi(x) * (T.Pi / T.SinPi(x))) - Trigamma(T.One - x);

        T sum = T.Zero;
        for (; x < Asymptotic; x += T.One)
            sum += T.One / (x * x);
        return ((T.One + (0.5 / x) + Series(x, _ => 1)) / x) + sum;
    }

    // Σ B₂ₖ / (divisor(k)·x²ᵏ), from k = 1.
    private static T Series(T x, Func<int, int> divisor)
    {
        T inverse = T.One / (x * x), sum = T.Zero;
        for (int k = Terms; k >= 1; k--)
            sum = (sum + (Bernoulli[k] / T.CreateChecked(divisor(k)))) * inverse;
        return sum;
    }

    // B₂ₖ = (−1)ᵏ⁻¹·2k·Tₖ / (4ᵏ(4ᵏ − 1)), where the tangent numbers Tₖ come from tan′ = 1 + tan² with no cancellation.
    private static T[] EvenBernoulliNumbers()
    {
        T[] tangent = new T[Terms + 1], numbers = new T[Terms + 1];
        T factorial = T.One;
        for (int k = 1; k <= Terms; k++)
        {
            // The coefficient of x²ᵏ⁻¹ in tan x.
            T sum = k == 1 ? T.One : T.Zero, power = T.ScaleB(T.One, 2 * k);
            for (int j = 1; j < k; j++)
                sum += tangent[j] * tangent[k - j];
            tangent[k] = sum / T.CreateChecked((2 * k) - 1);
            factorial *= T.CreateChecked(((2 * k) - 1) * 2 * k);
            numbers[k] = T.CreateChecked(k % 2 == 1 ? 1 : -1) * factorial * tangent[k] / power / (power - T.One);
        }

        return numbers;
    }
}
