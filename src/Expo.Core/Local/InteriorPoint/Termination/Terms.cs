namespace Expo.Local.InteriorPoint.Termination;

/// <summary>
/// The sizes of the terms in each residual at the current point. They change with the units exactly as the residual does
/// (Oettli and Prager 1964). Each costs a pass over a matrix, so it is found only when asked for.
/// </summary>
internal sealed class Terms<T>(CurrentPoint<T> point, ScaledProblem<T> problem)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly DerivativeSource<T> derivatives = problem.Derivatives;
    private T[] rows = [], columns = [];
    private bool hasRows, hasColumns;

    /// <summary>Σⱼ|Jᵢⱼxⱼ| for each constraint.</summary>
    public ReadOnlySpan<T> OfRows
    {
        get
        {
            if (!hasRows)
                derivatives.JacobianTerms(point.X, Sized(ref rows, point.Bounds.M));
            hasRows = true;
            return rows;
        }
    }

    /// <summary>Σₖ|Hⱼₖxₖ| for each variable, with the Hessian of the last step.</summary>
    public ReadOnlySpan<T> OfColumns
    {
        get
        {
            if (!hasColumns)
                derivatives.HessianTerms(point.X, Sized(ref columns, point.Bounds.N));
            hasColumns = true;
            return columns;
        }
    }

    /// <summary>Notes that the point may have moved.</summary>
    public void Expire() => hasRows = hasColumns = false;

    /// <summary>Whether the last bits of x, or the noise that differences have measured, could cause the violation of constraint i.</summary>
    public bool IsRoundingInRow(int i) =>
        (point.Violation(i) <= Judge<T>.RoundingShare * OfRows[i] && T.IsFinite(OfRows[i])) || point.Violation(i) <= problem.User.Differences?.RowError(i);

    /// <summary>Whether they could cause this entry of g − Jᵀy − z. Single precision gets the full share if the last bits of y could too.</summary>
    public bool IsRoundingInColumn(int j, T residual) =>
        derivatives.HasLocalTerms && T.IsFinite(OfColumns[j])
        && T.Abs(residual) <= (point.Rounding.HidesInColumn(j, residual) ? Judge<T>.LastBits * Precision<T>.Epsilon : Judge<T>.RoundingShare) * OfColumns[j];
}
