namespace Expo.Local.InteriorPoint.Step;

/// <summary>
/// The diagonal M of the shift δM. One stiff variable with negative curvature would force a uniform shift that freezes all the
/// others, so a variable whose row of the Hessian is above the geometric mean takes more of it. A linear parameter takes hardly any.
/// In some runs the shift acts on relative changes, for variables that outgrow their units.
/// </summary>
internal sealed class ShiftWeights<T>(CurrentPoint<T> point, ScaledProblem<T> problem, Settings<T> settings)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A brief spell of negative curvature is better served by a uniform shift.
    private const int ShiftedStepsBeforeWeighing = 16;

    // Not zero, since f need not be convex in the linear parameters everywhere.
    private const double LinearWeight = 1e-3;

    private readonly LinearParameters<T> linear = new(point, problem);
    private T[] weights = [];
    private bool? hasLinear;
    private bool mayWeighRows, isRelative, isExpired, weighsRows, isUniform;

    public void BeginRun(Strategy strategy) =>
        (mayWeighRows, isRelative) =
            (strategy.WeighsShift && settings.Uses(Heuristic.ShiftWeights), strategy.ShiftsRelatively && settings.Uses(Heuristic.RelativeShift));

    public void Reset() => hasLinear = null;

    /// <summary>Notes that the Hessian is new, after so many shifted steps in a row.</summary>
    public void Expire(int shiftedSteps) => (isExpired, weighsRows) = (true, mayWeighRows && shiftedSteps >= ShiftedStepsBeforeWeighing);

    /// <summary>The weights for the present Hessian; empty if all are 1.</summary>
    public ReadOnlySpan<T> Current()
    {
        if (!isExpired)
            return isUniform ? [] : weights;

        (isExpired, isUniform) = (false, !(weighsRows && TryWeighRows()));
        if (hasLinear ??= settings.Uses(Heuristic.LinearParameters) && linear.TryFind())
        {
            Span<T> all = Expand();
            for (int j = 0; j < all.Length; j++)
                all[j] = (linear.Contains(j) ? LinearWeight : 1) * all[j];
        }

        if (isRelative)
        {
            Span<T> all = Expand();
            for (int j = 0; j < all.Length; j++)
                all[j] /= AtLeast(1, point.V[j] * point.V[j]);
        }

        return Current();
    }

    /// <summary>The weights, written out even if all are 1.</summary>
    private Span<T> Expand()
    {
        if (isUniform)
            Array.Fill(Sized(ref weights, problem.N), T.One);
        isUniform = false;
        return weights;
    }

    private bool TryWeighRows()
    {
        if (!problem.Derivatives.TryHessianRowSizes(Sized(ref weights, problem.N)))
            return false;

        // Whole exponents are exact enough for a mean.
        (long exponents, int count) = (0, 0);
        foreach (T size in weights)
        {
            if (size > T.Zero)
                (exponents, count) = (exponents + T.ILogB(size), count + 1);
        }

        T inverseMean = T.Exp2(Of<T>(-0.5 - ((double)exponents / Math.Max(1, count))));
        foreach (ref T size in weights.AsSpan())
            size = T.Sqrt(AtLeast(1, size * inverseMean));
        return T.IsFinite(inverseMean);
    }
}
