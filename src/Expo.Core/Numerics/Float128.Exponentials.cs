namespace Expo;

// Exponentials, logarithms, powers, roots and hyperbolic functions: the special cases of IEEE 754 §9.2,
// then a formula in the extended format.
public readonly partial struct Float128
{
    /// <summary>An infinity as the largest finite number, for functions that reach their limit before it.</summary>
    private Extended UnpackClamped() => (IsFinite(this) ? this : CopySign(MaxValue, this)).Unpack();

    /// <inheritdoc/>
    public static Float128 Exp(Float128 x) => IsNaN(x) ? x : Pack(Exponential.Exp(x.UnpackClamped()));

    /// <inheritdoc/>
    public static Float128 Exp2(Float128 x) => IsNaN(x) ? x : Pack(Exponential.Exp2(x.UnpackClamped()));

    /// <inheritdoc/>
    public static Float128 Exp10(Float128 x) => IsNaN(x) ? x : Pack(Exponential.Exp10(x.UnpackClamped()));

    /// <inheritdoc/>
    public static Float128 ExpM1(Float128 x) => IsNaN(x) ? x : Pack(Exponential.ExpM1(x.UnpackClamped()));

    /// <inheritdoc/>
    public static Float128 Exp2M1(Float128 x) => IsNaN(x) ? x
        : Pack(x.Exponent < 0 ? Exponential.ExpM1(x.Unpack() * Constants.Ln2) : Exponential.Exp2(x.UnpackClamped()) - Extended.One);

    /// <inheritdoc/>
    public static Float128 Exp10M1(Float128 x) => IsNaN(x) ? x
        : Pack(x.Exponent < 0 ? Exponential.ExpM1(x.Unpack() * Constants.Ln10) : Exponential.Exp10(x.UnpackClamped()) - Extended.One);

    /// <inheritdoc/>
    public static Float128 Log(Float128 x) => ScaledLog(x, Extended.One);

    /// <inheritdoc/>
    public static Float128 Log2(Float128 value) => ScaledLog(value, Constants.InverseLn2);

    /// <inheritdoc/>
    public static Float128 Log10(Float128 x) => ScaledLog(x, Constants.InverseLn10);

    /// <inheritdoc/>
    public static Float128 LogP1(Float128 x) => ScaledLogP1(x, Extended.One);

    /// <inheritdoc/>
    public static Float128 Log2P1(Float128 x) => ScaledLogP1(x, Constants.InverseLn2);

    /// <inheritdoc/>
    public static Float128 Log10P1(Float128 x) => ScaledLogP1(x, Constants.InverseLn10);

    /// <inheritdoc/>
    public static Float128 Log(Float128 x, Float128 newBase)
    {
        if (newBase == One || (x != One && (newBase.IsZero || IsPositiveInfinity(newBase))))
            return NaN;
        return HasFiniteLog(x) && HasFiniteLog(newBase) && x != One
            ? Pack(Logarithm.Log(x.Unpack()) / Logarithm.Log(newBase.Unpack()))
            : Log(x) / Log(newBase);
    }

    /// <inheritdoc/>
    public static Float128 Pow(Float128 x, Float128 y)
    {
        if (y.IsZero || x == One)
            return One;
        if (IsNaN(x) || IsNaN(y))
            return Invalid(x, y);
        if (IsInfinity(y))
            return x == NegativeOne ? One : (Abs(x) < One) == IsNegative(y) ? PositiveInfinity : Zero;

        bool negative = IsNegative(x) && IsOddInteger(y);
        if (!x.IsFiniteNonzero)
            return Signed(negative, x.IsZero == IsNegative(y) ? PositiveInfinity : Zero);
        if (IsNegative(x) && !IsInteger(y))
            return NaN;

        // The commonest power in a model, and the one whose exact value is often a tie.
        return y == 2 ? x * x : Signed(negative, Pack(Exponential.Pow(x.Unpack(), y.Unpack())));
    }

    /// <inheritdoc/>
    public static Float128 Cbrt(Float128 x) => RootN(x, 3);

    /// <inheritdoc/>
    public static Float128 RootN(Float128 x, int n)
    {
        bool odd = int.IsOddInteger(n);
        if (n == 0 || IsNaN(x) || (x < Zero && !odd))
            return Invalid(x);

        Float128 magnitude = !x.IsFiniteNonzero ? (x.IsZero == (n < 0) ? PositiveInfinity : Zero)
            : n == 2 ? Sqrt(x)
            : Pack(Exponential.Root(x.Unpack(), n));
        return Signed(odd && IsNegative(x), magnitude);
    }

    /// <inheritdoc/>
    public static Float128 ReciprocalSqrtEstimate(Float128 x) => HasFiniteLog(x) ? Pack(Extended.One / x.Unpack().Sqrt()) : One / Sqrt(x);

    /// <inheritdoc/>
    public static Float128 Hypot(Float128 x, Float128 y)
    {
        if (!IsFinite(x) || !IsFinite(y))
            return IsInfinity(x) || IsInfinity(y) ? PositiveInfinity : Invalid(x, y);

        Extended a = x.Unpack(), b = y.Unpack();
        return Pack(((a * a) + (b * b)).Sqrt());
    }

    /// <inheritdoc/>
    public static Float128 Sinh(Float128 x)
    {
        if (!x.IsFiniteNonzero)
            return x;

        Extended u = Exponential.ExpM1(x.Unpack().Abs);
        return CopySign(Pack((u + (u / (u + Extended.One))).ScaleB(-1)), x);
    }

    /// <inheritdoc/>
    public static Float128 Cosh(Float128 x)
    {
        if (!IsFinite(x))
            return Abs(x);

        Extended power = Exponential.Exp(x.Unpack().Abs);
        return Pack((power + (Extended.One / power)).ScaleB(-1));
    }

    /// <inheritdoc/>
    public static Float128 Tanh(Float128 x)
    {
        if (IsNaN(x))
            return x;

        Extended u = Exponential.ExpM1(x.UnpackClamped().Abs.ScaleB(1));
        return CopySign(Pack(u / (u + 2)), x);
    }

    /// <inheritdoc/>
    public static Float128 Asinh(Float128 x)
    {
        if (!x.IsFiniteNonzero)
            return x;

        Extended a = x.Unpack().Abs, square = a * a;
        return CopySign(Pack(Logarithm.LogP1(a + (square / (Extended.One + (square + Extended.One).Sqrt())))), x);
    }

    /// <inheritdoc/>
    public static Float128 Acosh(Float128 x)
    {
        if (!(x > One) || IsInfinity(x))
            return x == One ? Zero : IsPositiveInfinity(x) ? x : Invalid(x);

        Extended t = x.Unpack() - Extended.One;
        return Pack(Logarithm.LogP1(t + (t * (t + 2)).Sqrt()));
    }

    /// <inheritdoc/>
    public static Float128 Atanh(Float128 x)
    {
        if (x.Exponent >= 0)
            return Abs(x) == One ? CopySign(PositiveInfinity, x) : Invalid(x);

        Extended a = x.Unpack().Abs;
        return CopySign(Pack(Logarithm.LogP1(a.ScaleB(1) / (Extended.One - a)).ScaleB(-1)), x);
    }

    private static bool HasFiniteLog(Float128 x) => x.IsFiniteNonzero && IsPositive(x);

    private static Float128 ScaledLog(Float128 x, Extended factor) =>
        x == One ? Zero
        : HasFiniteLog(x) ? Pack(Logarithm.Log(x.Unpack()) * factor)
        : x.IsZero ? NegativeInfinity
        : IsPositiveInfinity(x) ? x
        : Invalid(x);

    private static Float128 ScaledLogP1(Float128 x, Extended factor) =>
        x.IsZero ? x : IsFinite(x) && x > NegativeOne ? Pack(Logarithm.LogP1(x.Unpack()) * factor) : Log(x + One);
}
