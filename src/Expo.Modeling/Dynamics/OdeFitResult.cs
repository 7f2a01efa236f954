using System.Text.Json.Serialization;
using Expo.Modeling.Dynamics;

namespace Expo.Modeling;

/// <summary>The parameters of a differential equation that fit measurements best, and their uncertainty.</summary>
/// <typeparam name="T">The floating-point type.</typeparam>
public sealed class OdeFitResult<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly OdeFit<T> fit;

    internal OdeFitResult(OdeFit<T> fit, Inform<T> inform, T[,] covariance)
    {
        (this.fit, Inform, Covariance) = (fit, inform, covariance);
        StandardErrors = [.. fit.Parameters.Select((_, j) => covariance[j, j] > T.Zero || fit.Box.IsFixed(j) ? T.Sqrt(covariance[j, j]) : T.NaN)];
    }

    /// <summary>The solver's report.</summary>
    [JsonConverter(typeof(ResultJsonConverter))]
    public Inform<T> Inform { get; }

    /// <summary>How the fit ended.</summary>
    public Status Status => Inform.Status;

    /// <summary>One sentence on what happened, and what to try.</summary>
    public string Message => Inform.Message;

    /// <summary>The estimates.</summary>
    [JsonConverter(typeof(ResultJsonConverter))]
    public IReadOnlyList<T> Parameters => fit.Parameters;

    /// <summary>Their standard errors: 0 for a fixed one, and NaN for one on a bound, if the data leave any undetermined, or after a failure.</summary>
    [JsonConverter(typeof(ResultJsonConverter))]
    public IReadOnlyList<T> StandardErrors { get; }

    /// <summary>Their covariance, to first order.</summary>
    [JsonConverter(typeof(ResultJsonConverter))]
    public T[,] Covariance { get; }

    /// <summary>The sum of the squared residuals, each over its output's deviation.</summary>
    [JsonConverter(typeof(ResultJsonConverter))]
    public T SumOfSquares => fit.SumOfSquares;

    /// <summary>The number of measurements, less that of the free parameters.</summary>
    public int DegreesOfFreedom => fit.Freedom;

    /// <summary>The fitted states at a time.</summary>
    /// <param name="time">From the initial time to that of the last measurement.</param>
    public T[] StateAt(T time) => fit.StateAt(time);

    /// <summary>The verdict, and a table of the parameters with their errors.</summary>
    public override string ToString() => string.Join(Environment.NewLine,
    [
        $"{Status}: {Message}",
        .. TextTable.Lines([["parameter", "value", "standard error"], .. fit.Names.Select(Row)]),
        Invariant($"{DegreesOfFreedom} degrees of freedom, sum of squares {SumOfSquares:G6}"),
    ]);

    private string[] Row(string name, int j) => [name, Invariant($"{Parameters[j]:G7}"), Invariant($"{StandardErrors[j]:G3}")];
}
