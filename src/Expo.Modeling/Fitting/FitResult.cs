using System.Text.Json.Serialization;
using Expo.Modeling.Fitting;

namespace Expo.Modeling;

#pragma warning disable RS0026 // The overloads differ in the type of their first argument, so no call is ambiguous.

/// <summary>The outcome of a fit: the best parameters that it found, and their uncertainty.</summary>
/// <typeparam name="T">The floating-point type.</typeparam>
public sealed class FitResult<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly FitStatement<T> statement;
    private readonly Estimates<T> estimates;
    private readonly Control<T> control;

    internal FitResult(FitStatement<T> statement, Estimates<T> estimates, Control<T> control) =>
        (this.statement, this.estimates, this.control) = (statement, estimates, control);

    /// <summary>The solver's report. Its objective is the sum of the losses. Its evaluations are passes over the data, or calls for plain code.</summary>
    [JsonConverter(typeof(ResultJsonConverter))]
    public Inform<T> Inform { get; internal init; }

    /// <summary>How the fit ended.</summary>
    public Status Status => Inform.Status;

    /// <summary>One sentence on what happened, and what to try.</summary>
    public string Message => Inform.Message;

    /// <summary>The parameters' names.</summary>
    public IReadOnlyList<string> Names => estimates.Unknowns.Names;

    /// <summary>The fitted parameters.</summary>
    [JsonConverter(typeof(ResultJsonConverter))]
    public IReadOnlyList<T> Parameters => estimates.Values;

    /// <summary>
    /// The parameters' standard errors: 0 for a fixed one, and NaN for one that is undetermined, on a bound or the place of a step, or if the fit failed.
    /// </summary>
    [JsonConverter(typeof(ResultJsonConverter))]
    public IReadOnlyList<T> StandardErrors => estimates.Errors;

    /// <summary>The indices of the parameters that the data do not determine: others fit as well.</summary>
    public IReadOnlyList<int> Undetermined => estimates.Undetermined;

    /// <summary>The data less the formula at each point, without weights.</summary>
    [JsonConverter(typeof(ResultJsonConverter))]
    public IReadOnlyList<T> Residuals { get; internal init; } = [];

    /// <summary>The weighted sum of the squared residuals, χ².</summary>
    [JsonConverter(typeof(ResultJsonConverter))]
    public T SumOfSquares { get; internal init; }

    /// <summary>The share of the weighted variance of the data that the fit explains; NaN for bare residuals.</summary>
    [JsonConverter(typeof(ResultJsonConverter))]
    public T RSquared { get; internal init; }

    /// <summary>The number of points that have a weight, less the number of independent parameters.</summary>
    public int DegreesOfFreedom { get; internal init; }

    /// <summary>The parameters' covariance matrix, with NaN where a standard error is.</summary>
    [JsonConverter(typeof(ResultJsonConverter))]
    public T[,] Covariance => field ??= estimates.Covariances();

    /// <summary>The parameters' correlation matrix, with NaN where a standard error is.</summary>
    [JsonConverter(typeof(ResultJsonConverter))]
    public T[,] Correlation => field ??= estimates.Correlations();

    /// <summary>An interval for each parameter, from its standard error and Student's t, or the normal distribution with absolute weights.</summary>
    /// <param name="level">The probability that an interval holds the true value.</param>
    public IReadOnlyList<(T Lower, T Upper)> ConfidenceIntervals(double level = 0.95) => estimates.Intervals(level);

    /// <summary>
    /// An interval for one parameter that holds where the formula is far from linear, by fitting the others again at each of its values.
    /// An end is infinite where the data set none, and NaN where those fits fail.
    /// </summary>
    /// <param name="parameter">The parameter's index.</param>
    /// <param name="level">The probability that the interval holds the true value.</param>
    /// <exception cref="InvalidOperationException">The loss is not <see cref="Loss.Squares"/>, or the data have changed since the fit.</exception>
    public (T Lower, T Upper) ProfileInterval(int parameter, double level = 0.95)
    {
        if (statement.Options.Loss != Loss.Squares)
            throw new InvalidOperationException($"A profile needs the loss of squares, but this fit has {statement.Options.Loss}; use ConfidenceIntervals.");
        if (statement.All.Fingerprint() != Fingerprint)
            throw new InvalidOperationException("The arrays of data have changed since the fit; take the profile first, or fit a copy.");

        T scatter = estimates.Deviation * statement.All.Unit;
        return new Profile<T>(estimates, unknowns =>
        {
            FitResult<T> refit = new Fitter<T>(statement with { Unknowns = unknowns }, Profile<T>.Quiet(control)).Solve();
            return (Profile<T>.RiseOf(refit.Inform, (refit.SumOfSquares - SumOfSquares) / scatter / scatter), refit.estimates.Values);
        }).Interval(parameter, level);
    }

    /// <summary>A function of the parameters, such as a half-life, with its standard error and confidence interval.</summary>
    /// <param name="formula">The function, built from operators and <see cref="Functions"/>.</param>
    /// <param name="level">The probability that the interval holds the true value.</param>
    public Quantity<T> Derive(Func<Expression<T>[], Expression<T>> formula, double level = 0.95) => estimates.Derive(formula, level);

    /// <summary>The fitted formula at a value of its predictor.</summary>
    /// <param name="x">The predictor.</param>
    public T Predict(T x) => Predict([x]);

    /// <summary>The fitted formula at one value of each of its predictors.</summary>
    /// <param name="x">The predictors.</param>
    public T Predict(params IReadOnlyList<T> x)
    {
        ArgumentNullException.ThrowIfNull(x);
        int count = statement.Curve.PredictorCount;
        return count == 0 ? throw new InvalidOperationException("Bare residuals have no curve to predict; use FitFunction.")
            : x.Count == count ? statement.Curve.At(estimates.Values, [.. x])
            : throw new ArgumentException(
                Invariant($"The formula has {count} predictors, but x has {x.Count} values. ") + "To predict at many points, write points.Select(fit.Predict).",
                nameof(x));
    }

    /// <summary>The interval that holds the true curve at one point.</summary>
    /// <param name="x">The predictor.</param>
    /// <param name="level">The probability that it does.</param>
    public (T Lower, T Upper) ConfidenceBand(T x, double level = 0.95) => ConfidenceBand([x], level);

    /// <summary>The interval that holds the true curve at one value of each predictor.</summary>
    /// <param name="x">The predictors.</param>
    /// <param name="level">The probability that it does.</param>
    public (T Lower, T Upper) ConfidenceBand(IReadOnlyList<T> x, double level = 0.95) => Band(x, level, T.Zero);

    /// <summary>The interval that holds a new observation at one point.</summary>
    /// <param name="x">The predictor.</param>
    /// <param name="level">The probability that it does.</param>
    /// <param name="weight">The weight that the observation would have; null for 1.</param>
    public (T Lower, T Upper) PredictionBand(T x, double level = 0.95, T? weight = null) => PredictionBand([x], level, weight);

    /// <summary>The interval that holds a new observation at one value of each predictor.</summary>
    /// <param name="x">The predictors.</param>
    /// <param name="level">The probability that it does.</param>
    /// <param name="weight">The weight that the observation would have; null for 1.</param>
    public (T Lower, T Upper) PredictionBand(IReadOnlyList<T> x, double level = 0.95, T? weight = null) => (weight ?? T.One) > T.Zero
        ? Band(x, level, estimates.Deviation * statement.All.Unit / T.Sqrt(weight ?? T.One))
        : throw new ArgumentOutOfRangeException(nameof(weight), weight, "The weight must be positive.");

    /// <summary>The verdict, and a table of the parameters with their errors and 95% intervals.</summary>
    public override string ToString() => estimates.Table(
        Inform,
        Invariant($"{Residuals.Count} points, {DegreesOfFreedom} degrees of freedom, sum of squares {SumOfSquares:G6}")
            + (statement.Curve.PredictorCount > 0 ? Invariant($", R² {RSquared:G6}") : ""));

    /// <summary>The data as they were at the fit.</summary>
    internal int Fingerprint { get; init; }

    private (T, T) Band(IReadOnlyList<T> x, double level, T scatter) => estimates.Interval(
        Predict(x), T.Hypot(scatter, estimates.ErrorOf(statement.Curve.SlopesAt(statement.Unknowns.Box, estimates.Values, [.. x]))), level);
}
