using Expo.Modeling.Fitting;

namespace Expo.Modeling;

/// <summary>The outcome of a fit: the best parameters that it found, and their uncertainty to first order.</summary>
/// <typeparam name="T">The floating-point type.</typeparam>
public sealed class FitResult<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly FitStatement<T>.Curve curve;
    private readonly Covariance<T>? covariance;

    internal FitResult(FitStatement<T>.Curve curve, Covariance<T>? covariance) => (this.curve, this.covariance) = (curve, covariance);

    /// <summary>The solver's report. Its objective is the sum of the losses, and its evaluations are passes over the data.</summary>
    public Inform<T> Inform { get; internal init; }

    /// <summary>How the fit ended.</summary>
    public Status Status => Inform.Status;

    /// <summary>One sentence on what happened, and what to try.</summary>
    public string Message => Inform.Message;

    /// <summary>The fitted parameters.</summary>
    public IReadOnlyList<T> Parameters { get; internal init; } = [];

    /// <summary>The parameters' standard errors: 0 for a fixed one, and NaN for one that is undetermined or on a bound, or if the fit failed.</summary>
    public IReadOnlyList<T> StandardErrors { get; internal init; } = [];

    /// <summary>The indices of the parameters that the data do not determine: others fit as well.</summary>
    public IReadOnlyList<int> Undetermined => covariance?.Undetermined ?? [];

    /// <summary>The data less the formula at each point, without weights.</summary>
    public IReadOnlyList<T> Residuals { get; internal init; } = [];

    /// <summary>The weighted sum of the squared residuals, χ².</summary>
    public T SumOfSquares { get; internal init; }

    /// <summary>The share of the weighted variance of the data that the fit explains.</summary>
    public T RSquared { get; internal init; }

    /// <summary>The number of points that have a weight, less the number of independent parameters.</summary>
    public int DegreesOfFreedom { get; internal init; }

    /// <summary>The parameters' covariance matrix, with NaN where a standard error is.</summary>
    public T[,] Covariance
    {
        get
        {
            if (field is not null)
                return field;

            var matrix = new T[Parameters.Count, Parameters.Count];
            for (int i = 0; i < Parameters.Count; i++)
            {
                for (int j = 0; j <= i; j++)
                    matrix[i, j] = matrix[j, i] = StandardErrors[i] * StandardErrors[j] * (covariance?.Correlation(i, j) ?? T.NaN);
            }

            return field = matrix;
        }
    }

    internal bool HasKnownVariance { get; init; }

    /// <summary>An interval for each parameter, from its standard error and Student's t, or the normal distribution with absolute weights.</summary>
    /// <param name="level">The probability that an interval holds the true value.</param>
    public IReadOnlyList<(T Lower, T Upper)> ConfidenceIntervals(double level = 0.95)
    {
        if (!(level > 0 && level < 1))
            throw new ArgumentOutOfRangeException(nameof(level), level, "The level must lie between 0 and 1, such as 0.95.");

        T t = Quantiles.TwoSided(T.CreateChecked(level), HasKnownVariance || DegreesOfFreedom == 0 ? null : DegreesOfFreedom);
        return [.. Parameters.Zip(StandardErrors, (value, error) => (value - (t * error), value + (t * error)))];
    }

    /// <summary>The fitted formula at a value of its predictor.</summary>
    /// <param name="x">The predictor.</param>
    public T Predict(T x) => Predict([x]);

    /// <summary>The fitted formula at one value of each of its predictors.</summary>
    /// <param name="x">The predictors.</param>
    public T Predict(params IReadOnlyList<T> x)
    {
        ArgumentNullException.ThrowIfNull(x);
        return curve.At(Parameters, x);
    }

    /// <summary>The verdict, and a table of the parameters with their errors and 95% intervals.</summary>
    public override string ToString() => FitTable.Of(this, curve.Box, curve.Names);
}
