using Expo.Modeling.Dynamics;

namespace Expo.Modeling;

/// <summary>
/// Moving-horizon estimation. The problem's references are the measurements and the known inputs, its controls are the
/// disturbances, and its stage cost weighs both. A step allocates nothing, unless a buffer has to grow. One thread may use it at a time.
/// </summary>
/// <typeparam name="T">The floating-point type.</typeparam>
public sealed class HorizonEstimator<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly RecedingHorizon<T> horizon;
    private readonly Discretisation<T> grid;
    private int filled;

    /// <summary>Starts with no measurements. The problem's initial states are the first prior.</summary>
    /// <param name="problem">The problem, whose duration is the horizon. Of later changes, only its parameters' values reach the estimator.</param>
    /// <param name="priorWeights">For each state, the factor on its squared distance, at the start of the horizon, from the last estimate there.</param>
    /// <param name="transcription">Its intervals are the sampling periods. Null for multiple shooting on 20.</param>
    /// <param name="control">The options of a step, as for a <see cref="Controller{T}"/>.</param>
    public HorizonEstimator(OptimalControl<T> problem, IReadOnlyList<T> priorWeights, Transcription? transcription = null, Control<T>? control = null)
    {
        ArgumentNullException.ThrowIfNull(problem);
        ArgumentNullException.ThrowIfNull(priorWeights);
        if (problem.Statement.States.Find(state => state.Last is not null) is { } known)
            throw new ArgumentException($"{Printable.Quote(known.Symbol.Name)} has a final value, but that is what is to be estimated.", nameof(problem));

        T[]? weights = Arguments<T>.NotNegative(priorWeights, nameof(priorWeights), problem.Statement.States.Count, "the state");
        horizon = new(problem, transcription, control, weights);
        grid = horizon.Grid;
        Reset();
    }

    /// <summary>Takes in one more sampling period, and gives the state at its end.</summary>
    /// <param name="references">The references in their order: the inputs during the period, and the measurements at its end.</param>
    /// <param name="state">Receives the states, in their order.</param>
    /// <exception cref="ArgumentException">A length is wrong, or a number is not finite. The estimate is then as it was.</exception>
    public StepReport<T> Step(ReadOnlySpan<T> references, Span<T> state)
    {
        horizon.StartClock();
        int last = grid.Places.Length - 1;
        Arguments<T>.RequireFinite(references, nameof(references), grid.Plant.References.Length, "the problem");
        Arguments<T>.RequireCount(state.Length, nameof(state), grid.Initial.Length, "the problem");
        horizon.Shift();
        horizon.Shift(horizon.Parameters, grid.Head.Parameters, grid.Block.Parameters);
        references.CopyTo(horizon.ParametersOf(last));
        horizon.ParametersOf(last)[^1] = T.One;
        if (filled <= last)
            SetPresent(last - filled++, true);
        else
            SetPriors(horizon.X);

        StepReport<T> report = horizon.Improve();
        for (int j = 0; j < state.Length; j++)
            state[j] = horizon.X[horizon.IndexOf(grid.Plant.States[j].Symbol, last)];
        return report;
    }

    /// <summary>The latest estimate of a constant, of a disturbance in an interval, or of a state at its end.</summary>
    /// <param name="variable">What is estimated.</param>
    /// <param name="interval">The interval, from 0 for the oldest.</param>
    public T Estimated(Variable<T> variable, int interval) => horizon.Planned(variable, interval);

    /// <summary>Forgets all measurements. To have the first step as fast as the rest, give some steps to <see cref="Warmup"/>, and then call this.</summary>
    public void Reset()
    {
        for (int k = filled = 0; k < grid.Places.Length; k++)
        {
            horizon.ParametersOf(k)[^1] = T.Zero;
            SetPresent(k, false);
        }

        SetPriors(horizon.Data.Start);
        horizon.Begin();
    }

    /// <summary>Releases the solver.</summary>
    public void Dispose() => horizon.Dispose();

    private void SetPriors(T[] x)
    {
        for (int j = 0; j < grid.Priors.Length; j++)
            horizon.Parameters[grid.Priors[j].Index] = x[grid.Initial[j].Index];
    }

    /// <summary>An interval without a measurement has no length, so nothing would determine its disturbances.</summary>
    private void SetPresent(int interval, bool isPresent)
    {
        foreach (Variable<T> disturbance in grid.Plant.Controls)
        {
            (int at, (T lower, T upper)) = (horizon.IndexOf(disturbance, interval), grid.Plant.Bounds[disturbance.Index]);
            T rest = Scalar.Clamp(horizon.Data.Start[at], lower, upper);
            (horizon.Data.VariableLower[at], horizon.Data.VariableUpper[at]) = isPresent ? (lower, upper) : (rest, rest);
        }
    }
}
