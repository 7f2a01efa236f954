namespace Expo.Local.InteriorPoint.Parameters;

/// <summary>
/// The exponential penalty μ Σ [w⁺ exp(−r/μ) + w⁻ exp(r/μ)], with w⁺ − w⁻ = w and w⁺w⁻ = W²/4,
/// written in its multiplier y = W sinh(asinh(w/W) − r/μ) so that nothing overflows.
/// </summary>
internal readonly struct Penalty<T>(Bounds<T> bounds, RoundingLevels<T> rounding)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>W: the penalty is nearly quadratic for multipliers below this, and exponential above.</summary>
    public const double Width = 100;

    // Below this, four terms of its series give asinh(t).
    private static readonly T SeriesRange = Precision<T>.EpsilonTo(0.125);

    // Each w, and √(W² + w²).
    private readonly T[] weights = new T[bounds.M], radii = new T[bounds.M];

    public T Mu { get; init; }

    /// <summary>The inequalities' own μ, while they yield; otherwise zero.</summary>
    public T YieldingMu { get; init; }

    // A pack has one μ.
    private int WideReach => YieldingMu > T.Zero ? 0 : Wide<T>.Reach(weights.Length);

    /// <summary>Sets D = −∂r/∂y.</summary>
    public void SetRegularisation(ReadOnlySpan<T> y, Span<T> regularisation)
    {
        int wide = WideReach;
        if (wide > 0)
            SetRegularisation<Wide<T>>(0, wide, y, regularisation);
        SetRegularisation<Narrow<T>>(wide, y.Length, y, regularisation);
    }

    /// <summary>The penalty's derivative along Δy: yᵀDΔy.</summary>
    public T Slope(ReadOnlySpan<T> y, ReadOnlySpan<T> dy) =>
        Slope<Narrow<T>>(WideReach, y.Length, y, dy, WideReach > 0 ? Slope<Wide<T>>(0, WideReach, y, dy, T.Zero) : T.Zero);

    /// <summary>
    /// Sets w to <paramref name="y"/>, or to zero if that is empty. An inequality that yields has w = 0: its gap is
    /// meant to stay open, and a weight that followed y would close it, by growing without end.
    /// </summary>
    public void SetWeights(ReadOnlySpan<T> y)
    {
        if (y.IsEmpty)
        {
            Array.Clear(weights);
            Array.Fill(radii, Of<T>(Width));
            return;
        }

        y.CopyTo(weights);
        for (int i = 0; YieldingMu > T.Zero && i < weights.Length; i++)
            weights[i] = Yields(i) ? T.Zero : weights[i];
        int wide = WideReach;
        if (wide > 0)
            SetRadii<Wide<T>>(0, wide);
        SetRadii<Narrow<T>>(wide, y.Length);
    }

    /// <summary>Sets y to the penalty's own multipliers, at which ρ = 0.</summary>
    public void SetMultipliers(TrialPoint<T> point)
    {
        for (int i = 0; i < weights.Length; i++)
        {
            T centre = weights[i] == T.Zero ? T.Zero : T.Asinh(weights[i] / Width);
            point.Y[i] = Width * T.Sinh(centre - (point.Residual(i) / Mu));
        }
    }

    /// <summary>Sets ρ = r + μ(asinh(y/W) − asinh(w/W)), and returns ‖ρ‖₁ beyond the rounding levels and μ Σ (√(W² + y²) − √(W² + w²)).</summary>
    public (T Violation, T Value) Evaluate(Iterate<T> point, Span<T> rho)
    {
        ReadOnlySpan<T> c = point.C, slack = point.V[point.Bounds.N..];
        int wide = WideReach;
        T value = CompareWithWeights<Narrow<T>>(wide, rho.Length, point.Y, rho, wide > 0 ? CompareWithWeights<Wide<T>>(0, wide, point.Y, rho, T.Zero) : T.Zero);
        if (wide > 0)
            SetRho<Wide<T>>(0, wide, c, slack, rho);
        SetRho<Narrow<T>>(wide, rho.Length, c, slack, rho);
        return (rounding.Exists ? rounding.Settle(rho) : VectorLoops.SumNorm<T>(rho), value);
    }

    private void SetRadii<TPack>(int first, int end)
        where TPack : struct, IPack<TPack, T>
    {
        for (int i = first; i < end; i += TPack.Count)
            Radius(TPack.Load(weights, i)).Store(radii, i);
    }

    private void SetRegularisation<TPack>(int first, int end, ReadOnlySpan<T> y, Span<T> regularisation)
        where TPack : struct, IPack<TPack, T>
    {
        for (int i = first; i < end; i += TPack.Count)
            DualRegularisation(i, TPack.Load(y, i)).Store(regularisation, i);
    }

    private T Slope<TPack>(int first, int end, ReadOnlySpan<T> y, ReadOnlySpan<T> dy, T sum)
        where TPack : struct, IPack<TPack, T>
    {
        TPack sums = default;
        for (int i = first; i < end; i += TPack.Count)
            sums += DualRegularisation(i, TPack.Load(y, i)) * TPack.Load(y, i) * TPack.Load(dy, i);
        return sum + sums.Sum();
    }

    /// <summary>
    /// Sets sinh(asinh(y/W) − asinh(w/W)), and adds up μ Σ (√(W² + y²) − √(W² + w²)). Both differences are rewritten as quotients, which do not cancel.
    /// </summary>
    private T CompareWithWeights<TPack>(int first, int end, ReadOnlySpan<T> multipliers, Span<T> sinh, T value)
        where TPack : struct, IPack<TPack, T>
    {
        TPack zero = default, values = default, widthSquared = TPack.Of(Of<T>(Width * Width));
        for (int i = first; i < end; i += TPack.Count)
        {
            TPack y = TPack.Load(multipliers, i), w = TPack.Load(weights, i);
            if (TPack.AreEqual(y, w))
            {
                zero.Store(sinh, i);
                continue;
            }

            TPack radius = Radius(y), weightRadius = TPack.Load(radii, i), sign = y * w, left = y * weightRadius, right = w * radius;
            TPack quotient = TPack.IfLess(zero, sign, y + w, left - right) / TPack.IfLess(zero, sign, left + right, widthSquared);
            TPack.IfLess(zero, sign, (y - w) * quotient, quotient).Store(sinh, i);
            values += TPack.Of(MuOf(i)) * (y - w) * ((y + w) / (radius + weightRadius));
        }

        return value + values.Sum();
    }

    /// <summary>
    /// Replaces each sinh by ρ. This asinh is several times as fast as the library's,
    /// at the price of an eighth of the digits just above the series' range.
    /// </summary>
    private void SetRho<TPack>(int first, int end, ReadOnlySpan<T> c, ReadOnlySpan<T> slack, Span<T> rho)
        where TPack : struct, IPack<TPack, T>
    {
        for (int i = first; i < end; i += TPack.Count)
        {
            TPack t = TPack.Load(rho, i), square = t * t;
            if (TPack.AreLess(t.Abs(), TPack.Of(SeriesRange)))
            {
                TPack series = TPack.Of(T.One / 6) - (square * (TPack.Of(Of<T>(3) / 40) - (square * TPack.Of(Of<T>(5) / 112))));
                (TPack.Load(c, i) - TPack.Load(slack, i) + (TPack.Of(MuOf(i)) * (t - (t * square * series)))).Store(rho, i);
            }
            else if (TPack.Count > 1)
            {
                SetRho<Narrow<T>>(i, i + TPack.Count, c, slack, rho);
            }
            else
            {
                T size = T.Abs(rho[i]);
                rho[i] = c[i] - slack[i] + (MuOf(i) * T.CopySign(T.Log(size + (T.IsFinite(size * size) ? T.Sqrt(1 + (size * size)) : size)), rho[i]));
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private TPack DualRegularisation<TPack>(int i, TPack y)
        where TPack : struct, IPack<TPack, T> => TPack.Of(MuOf(i)) / (TPack.AreEqual(y, TPack.Load(weights, i)) ? TPack.Load(radii, i) : Radius(y));

    [MethodImpl(AggressiveInlining)]
    private static TPack Radius<TPack>(TPack y)
        where TPack : struct, IPack<TPack, T> =>
        TPack.IfLess(
            TPack.Of(Of<T>(Width)), y.Abs() * TPack.Of(Precision<T>.SqrtEpsilon), y.Abs(), (TPack.Of(Of<T>(Width * Width)) + (y * y)).Sqrt());

    [MethodImpl(AggressiveInlining)]
    private bool Yields(int i) => YieldingMu > T.Zero && !bounds.IsFixed[bounds.N + i];

    [MethodImpl(AggressiveInlining)]
    private T MuOf(int i) => Yields(i) ? YieldingMu : Mu;
}
