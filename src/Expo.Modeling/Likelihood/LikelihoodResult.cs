using System.Text.Json.Serialization;
using Expo.Modeling.Likelihood;

namespace Expo.Modeling;

/// <summary>The parameters of greatest likelihood, and their uncertainty.</summary>
/// <typeparam name="T">The floating-point type.</typeparam>
public sealed class LikelihoodResult<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly LogLikelihood<T> likelihood;
    private readonly Estimates<T> estimates;
    private readonly Control<T> control;

    internal LikelihoodResult(LogLikelihood<T> likelihood, Estimates<T> estimates, Control<T> control) =>
        (this.likelihood, this.estimates, this.control) = (likelihood, estimates, control);

    /// <summary>The solver's report. Its objective is the log-likelihood.</summary>
    [JsonConverter(typeof(ResultJsonConverter))]
    public Inform<T> Inform { get; internal init; }

    /// <summary>How the search ended.</summary>
    public Status Status => Inform.Status;

    /// <summary>One sentence on what happened, and what to try.</summary>
    public string Message => Inform.Message;

    /// <summary>The parameters' names.</summary>
    public IReadOnlyList<string> Names => estimates.Unknowns.Names;

    /// <summary>The estimates.</summary>
    [JsonConverter(typeof(ResultJsonConverter))]
    public IReadOnlyList<T> Parameters => estimates.Values;

    /// <summary>Their standard errors: 0 for a fixed one, and NaN for one that is undetermined or on a bound, or after a failure.</summary>
    [JsonConverter(typeof(ResultJsonConverter))]
    public IReadOnlyList<T> StandardErrors => estimates.Errors;

    /// <summary>The indices of the parameters that the data do not determine: others are as likely.</summary>
    public IReadOnlyList<int> Undetermined => estimates.Undetermined;

    /// <summary>The indices of the parameters that run to infinity, as they do where a predictor separates the outcomes. The search has then failed.</summary>
    public IReadOnlyList<int> Diverging { get; internal init; } = [];

    /// <summary>The weighted sum of the formula over the rows.</summary>
    [JsonConverter(typeof(ResultJsonConverter))]
    public T LogLikelihood => Inform.Objective;

    /// <summary>Akaike's criterion, 2k − 2·log L, for k independent parameters.</summary>
    [JsonConverter(typeof(ResultJsonConverter))]
    public T Aic => 2 * (Independent - LogLikelihood);

    /// <summary>Schwarz's criterion, k·log n − 2·log L, where n is the sum of the weights.</summary>
    [JsonConverter(typeof(ResultJsonConverter))]
    public T Bic => (Independent * T.Log(likelihood.Count)) - (2 * LogLikelihood);

    /// <inheritdoc cref="FitResult{T}.Covariance"/>
    [JsonConverter(typeof(ResultJsonConverter))]
    public T[,] Covariance => field ??= estimates.Covariances();

    /// <inheritdoc cref="FitResult{T}.Correlation"/>
    [JsonConverter(typeof(ResultJsonConverter))]
    public T[,] Correlation => field ??= estimates.Correlations();

    private T Independent => T.CreateChecked(estimates.Covariance?.Rank ?? estimates.Unknowns.FreeCount);

    /// <summary>An interval for each parameter, from its standard error and the normal distribution.</summary>
    /// <param name="level">The probability that an interval holds the true value.</param>
    public IReadOnlyList<(T Lower, T Upper)> ConfidenceIntervals(double level = 0.95) => estimates.Intervals(level);

    /// <summary>
    /// An interval for one parameter from the likelihood ratio, by estimating the others again at each of its values.
    /// An end is infinite where the data set none, and NaN where those searches fail.
    /// </summary>
    /// <param name="parameter">The parameter's index.</param>
    /// <param name="level">The probability that the interval holds the true value.</param>
    public (T Lower, T Upper) ProfileInterval(int parameter, double level = 0.95) => new Profile<T>(estimates, unknowns =>
    {
        Solution<T> held = likelihood.ModelOf(unknowns).Solve(Profile<T>.Quiet(control));
        return (Profile<T>.RiseOf(held.Inform, 2 * (LogLikelihood - held.Objective)), held.X.ToArray());
    }).Interval(parameter, level);

    /// <inheritdoc cref="FitResult{T}.Derive"/>
    public Quantity<T> Derive(Func<Expression<T>[], Expression<T>> formula, double level = 0.95) => estimates.Derive(formula, level);

    /// <summary>The verdict, and a table of the parameters with their errors and 95% intervals.</summary>
    public override string ToString() =>
        estimates.Table(Inform, Invariant($"{likelihood.Count} observations, log-likelihood {LogLikelihood:G7}, AIC {Aic:G7}, BIC {Bic:G7}"));
}
