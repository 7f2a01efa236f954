namespace Expo.Numerics;

/// <summary>
/// Σ zᵏ/d(k) for rising positive integers d(k), by Horner's rule in fixed point with 127 binary places.
/// It needs |z| &lt; 1 and a sum below 2. The error is a few units in the last of those places.
/// </summary>
internal sealed class PowerSeries
{
    private const int Places = 127;

    private readonly (ulong Upper, ulong Lower)[] coefficients;

    // Entry e is the number of terms that matter when |z| < 2⁻ᵉ.
    private readonly int[] termCounts = new int[Places + 1];

    /// <param name="largest">A bound on |z|, which sets the number of terms.</param>
    /// <param name="denominator">d(k).</param>
    public PowerSeries(double largest, Func<int, BigInteger> denominator)
    {
        List<(ulong, ulong)> terms = [];
        List<double> sizes = [];
        do
        {
            var coefficient = (UInt128)((BigInteger.One << Places) / denominator(terms.Count));
            terms.Add(((ulong)(coefficient >> 64), (ulong)coefficient));
            sizes.Add(128 - (int)UInt128.LeadingZeroCount(coefficient));
        }
        while (sizes[^1] + ((sizes.Count - 1) * Math.Log2(largest)) > 0);

        coefficients = [.. terms];
        for (int e = 0; e < termCounts.Length; e++)
        {
            int count = 1;
            while (count < sizes.Count && sizes[count] > count * e)
                count++;
            termCounts[e] = count;
        }
    }

    public static BigInteger Factorial(int n) => n <= 1 ? 1 : n * Factorial(n - 1);

    public Extended At(Extended z)
    {
        int smallness = Math.Min(-1 - z.Exponent, Places);
        (ulong zUpper, ulong zLower) = Word.ShiftRightSticky(z.Upper, z.Lower, smallness);
        ulong subtract = 0 - Word.Bit(z.Negative);
        ReadOnlySpan<(ulong Upper, ulong Lower)> terms = coefficients.AsSpan(0, termCounts[smallness]);

        (ulong upper, ulong lower) = terms[^1];
        for (int k = terms.Length - 2; k >= 0; k--)
        {
            // c − p is the complement of (the complement of c) + p.
            (ulong productUpper, ulong productLower) = Word.MultiplyHigh(upper, lower, zUpper, zLower);
            lower = (terms[k].Lower ^ subtract) + productLower;
            upper = ((terms[k].Upper ^ subtract) + productUpper + Word.Bit(lower < productLower)) ^ subtract;
            lower ^= subtract;
        }

        return Extended.Normalize(false, 0, upper, lower);
    }
}
