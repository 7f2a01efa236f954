namespace Expo.Local.InteriorPoint.Point;

/// <summary>
/// How large the rounding of x and y makes each residual at the current point. In single precision that is often above τ, or even the
/// tolerance. A method that counted it as error would never lower τ or come to rest. Wider types have digits to spare, and no such levels.
/// </summary>
internal sealed class RoundingLevels<T>(DerivativeSource<T> derivatives, int n, int m)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The usual error of a sum, as a share of its level.</summary>
    public const double ErrorShare = 1.0 / 32;

    // Steps leave alone a residual below this share of its level. The rest of the level is room for the rounding of those steps.
    private const double SettledShare = 0.125;

    // Rounding errors have random signs, so a sum of this many standard deviations is something else.
    private const double Significant = 3;

    // A residual's level, as a share of its terms.
    private static readonly T Share = 8 * Precision<T>.Epsilon;

    // An error in f below this share of it does not matter.
    private static readonly T Harmless = 0.25 * Precision<T>.SqrtEpsilon;

    // With products alone the terms would cost several callbacks.
    private readonly bool exists = m > 0 && derivatives is MatrixDerivatives<T>;
    private T[] rows = [], columns = [];
    private bool isNoise;

    public bool Exists
    {
        [MethodImpl(AggressiveInlining)]
        get => Precision<T>.HasFewDigits && exists;
    }

    /// <summary>How much f may change when the constraints' hidden residuals do.</summary>
    public T Effect { get; private set; }

    /// <summary>The level of each constraint's residual.</summary>
    public ReadOnlySpan<T> OfRows => rows;

    /// <summary>The level of each entry of g − Jᵀy − z.</summary>
    public ReadOnlySpan<T> OfColumns => columns;

    /// <summary>Whether rounding accounts for this residual of constraint i.</summary>
    public bool HidesInRow(int i, T residual) => Exists && T.Abs(residual) <= rows[i];

    /// <summary>Whether it accounts for this entry of g − Jᵀy − z.</summary>
    public bool HidesInColumn(int j, T residual) => Exists && T.Abs(residual) <= columns[j];

    /// <summary>By how many levels a residual of constraint i exceeds what steps and their rounding usually leave.</summary>
    public T RoundingExcess(int i, T residual) => AtLeast(0, (T.Abs(residual) / rows[i]) - Of<T>(2 * SettledShare));

    /// <summary>How far entry j of Jᵀy may be from what exact arithmetic and exact derivatives would give.</summary>
    public T ForceError(int j) => Exists ? ErrorShare * columns[j] : T.Zero;

    /// <summary>Sets to zero the constraints' residuals that a step should leave alone, and returns the 1-norm of what is beyond the levels.</summary>
    public T Settle(Span<T> residuals)
    {
        (T beyond, T settled) = (T.Zero, isNoise ? Of<T>(SettledShare) : T.Zero);
        for (int i = 0; i < residuals.Length; i++)
        {
            T size = T.Abs(residuals[i]);
            beyond += T.Max(size - rows[i], T.Zero);
            residuals[i] = size <= settled * rows[i] ? T.Zero : residuals[i];
        }

        return beyond;
    }

    /// <summary>Finds the levels at a new point, from Σⱼ|Jᵢⱼxⱼ| and Σᵢ|Jᵢⱼyᵢ|.</summary>
    public void Refresh(Iterate<T> point)
    {
        if (!Exists)
            return;

        derivatives.JacobianTerms(point.X, Sized(ref rows, m));
        derivatives.JacobianTerms(point.Y, Sized(ref columns, n), transposed: true);
        ToLevels(rows);
        ToLevels(columns);

        // Many tiny residuals of one sign, as in a finely discretised equation, add up to a true error in f. Then steps mend them all.
        (T sum, T squares) = HiddenEffects(point);
        T noise = Significant * T.Sqrt(squares);
        (isNoise, Effect) = (T.Abs(sum) <= Max(noise, Harmless * T.Abs(point.F)), Max(T.Abs(sum), noise));
    }

    // An infinite derivative hides nothing.
    private static void ToLevels(Span<T> terms)
    {
        T share = Share;
        foreach (ref T entry in terms)
            entry = T.IsFinite(entry) ? share * entry : T.Zero;
    }

    /// <summary>The sum of yᵢrᵢ over the hidden residuals, and of its squares.</summary>
    private (T Sum, T Squares) HiddenEffects(Iterate<T> point)
    {
        (T sum, T squares) = (T.Zero, T.Zero);
        ReadOnlySpan<T> y = point.Y;
        for (int i = 0; i < y.Length; i++)
        {
            T residual = point.Residual(i), effect = T.Abs(residual) <= rows[i] ? y[i] * residual : T.Zero;
            (sum, squares) = (sum + effect, squares + (effect * effect));
        }

        return (sum, squares);
    }
}
