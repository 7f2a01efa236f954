namespace Expo.Local.LeastSquares;

/// <summary>Values of the parameters, and all that one pass over the data found there. Its size does not depend on the data's.</summary>
internal sealed class FitPoint<T>(int n)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public T[] P { get; } = new T[n];

    /// <summary>The triangle of the weighted [J r], where r is the data less the formula.</summary>
    public Triangle<T> R { get; } = new(n + 1);

    /// <summary>The norms of J's columns.</summary>
    public T[] Norms { get; } = new T[n];

    /// <summary>Which columns are too small for any step to use.</summary>
    public bool[] IsFlat { get; } = new bool[n];

    /// <summary>The sum of the losses; +∞ where the formula or its slopes have no value.</summary>
    public T Cost { get; set; } = T.PositiveInfinity;

    /// <summary>The weighted ‖r‖.</summary>
    public T Residual { get; set; }

    /// <summary>The weighted norm of the data.</summary>
    public T DataSize { get; set; }

    /// <summary>How far the last bits of the data and of the parameters move r.</summary>
    public T Noise { get; set; }

    /// <summary>The norm of the noise that a black box has been found to add to r.</summary>
    public T MeasuredNoise { get; set; }

    /// <summary>The relative error of each column, where differences gave it; +∞ for one that is zero since noise hides it.</summary>
    public T[] SlopeErrors { get; } = new T[n];

    /// <summary>Whether its slopes may be rough differences, which serve for steps but for no verdict. An evaluation with better ones clears this.</summary>
    public bool IsCoarse { get; set; }

    /// <summary>Half the cost's Hessian less JᵀJ, as a full matrix, if <see cref="HasCurvature"/>.</summary>
    public Triangle<T> Curvature => field ??= new(n);

    public bool HasCurvature { get; set; }

    /// <summary>As a descent last measured it.</summary>
    public Accuracy<T> Accuracy { get; set; } = new() { Dual = T.NaN };

    /// <summary>Costs closer than this cannot be told apart.</summary>
    public T CostNoise => (4 * (Noise + MeasuredNoise) * (Residual + Noise + MeasuredNoise)) + (8 * Precision<T>.Epsilon * Cost);

    public bool IsUsable => T.IsFinite(Cost);

    public bool IsBetterThan(FitPoint<T> other) => IsUsable && (!other.IsUsable || Cost < other.Cost - other.CostNoise);

    /// <summary>Jᵀr for one parameter: the rate at which half the cost falls as it rises.</summary>
    public T NegativeGradient(int j)
    {
        T sum = T.Zero;
        for (int i = 0; i <= j; i++)
            sum += R[i, j] * R[i, n];
        return sum;
    }

    /// <summary>At an ending, a bound holds each parameter that is on it and has any influence. The places of steps are held too.</summary>
    public Role[] Roles(Box<T> box, List<int> steps, Role[] roles)
    {
        for (int j = 0; j < n; j++)
            roles[j] = (box.IsAtBound(j, P[j]) && (box.IsFixed(j) || !IsFlat[j])) || steps.Contains(j) ? Role.Held : Role.Damped;
        return roles;
    }

    public void CopyTo(FitPoint<T> target)
    {
        P.CopyTo(target.P, 0);
        R.CopyTo(target.R);
        Norms.CopyTo(target.Norms, 0);
        IsFlat.CopyTo(target.IsFlat, 0);
        SlopeErrors.CopyTo(target.SlopeErrors, 0);
        (target.MeasuredNoise, target.IsCoarse) = (MeasuredNoise, IsCoarse);
        (target.Cost, target.Residual, target.DataSize, target.Noise, target.HasCurvature) = (Cost, Residual, DataSize, Noise, false);
    }
}
