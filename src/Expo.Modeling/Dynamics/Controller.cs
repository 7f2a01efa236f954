using Expo.Modeling.Dynamics;

namespace Expo.Modeling;

/// <summary>
/// Model-predictive control. Each step moves the plan on by one interval, improves it for the measured state
/// within the limits, and gives its first control. A step allocates nothing, unless a buffer has to grow. One thread may use it at a time.
/// </summary>
/// <typeparam name="T">The floating-point type.</typeparam>
public sealed class Controller<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Rehearsed steps find their states off by these shares of 1 + their size, so that there are easy ones and hard ones.
    private static readonly double[] Disturbances = [0, 0, 0.001, 0.01, 0.01, 0.1, 0.3, 0.01];

    private readonly RecedingHorizon<T> horizon;
    private readonly Plant<T> plant;
    private bool hasStepped;

    /// <summary>Makes the first plan, from the problem's initial states and references.</summary>
    /// <param name="problem">The problem, whose duration is the horizon. Of later changes, only its parameters' values reach the controller.</param>
    /// <param name="transcription">Its intervals are the sampling periods, and hold the controls. Null for multiple shooting on 20.</param>
    /// <param name="control">The options of a step. No iteration starts that is expected to end after ClockTimeLimit.</param>
    /// <param name="warmsUp">Whether to rehearse for a few seconds, as <see cref="Warmup"/> does, so that the first step is as fast as the rest.</param>
    /// <exception cref="ArgumentException">A state has no initial value, or the duration is free.</exception>
    public Controller(OptimalControl<T> problem, Transcription? transcription = null, Control<T>? control = null, bool warmsUp = true)
    {
        ArgumentNullException.ThrowIfNull(problem);
        if (problem.Statement.States.Find(state => state.First is null) is { } free)
            throw new ArgumentException($"{Printable.Quote(free.Symbol.Name)} needs an initial value, from which the first plan is made.", nameof(problem));

        horizon = new(problem, transcription, control);
        plant = horizon.Grid.Plant;
        Reset();
        if (!warmsUp)
            return;

        (var noise, var controls, int turn) = (new Noise(0), new T[plant.Controls.Length], 0);
        horizon.Rehearse(() =>
        {
            double size = Disturbances[turn++ % Disturbances.Length];
            Step([.. plant.States.Select(state => state.First!.Value + (size * noise.Next<T>() * (1 + T.Abs(state.First.Value))))], [], controls);
        });
        Reset();
    }

    /// <summary>The report on the latest plan.</summary>
    public StepReport<T> Report { get; private set; }

    /// <summary>Gives the control for the next sampling period. It is within its bounds, whatever the report says.</summary>
    /// <param name="state">The measured states, in the order in which they were added.</param>
    /// <param name="references">The references in their order; or those of each interval in turn, as a preview; or none, to keep the last.</param>
    /// <param name="controls">Receives the controls, in their order.</param>
    /// <exception cref="ArgumentException">A length is wrong, or a number is not finite. The plan is then as it was.</exception>
    public StepReport<T> Step(ReadOnlySpan<T> state, ReadOnlySpan<T> references, Span<T> controls)
    {
        horizon.StartClock();
        (int count, int intervals) = (plant.References.Length, plant.Transcription.Intervals);
        Arguments<T>.RequireFinite(state, nameof(state), plant.States.Length, "the problem");
        int expected = references.IsEmpty || references.Length == count * intervals ? references.Length : count;
        Arguments<T>.RequireFinite(references, nameof(references), expected, "the problem");
        Arguments<T>.RequireCount(controls.Length, nameof(controls), plant.Controls.Length, "the problem");
        if (hasStepped)
        {
            horizon.Shift();
            horizon.Shift(horizon.Parameters, horizon.Grid.Head.Parameters, count);
        }

        for (int k = 0; k < intervals && !references.IsEmpty; k++)
            references.Slice(references.Length == count ? 0 : k * count, count).CopyTo(horizon.ParametersOf(k));
        Fix(state);
        (Report, hasStepped) = (horizon.Improve(), true);
        for (int j = 0; j < controls.Length; j++)
        {
            (T lower, T upper) = plant.Bounds[plant.Controls[j].Index];
            controls[j] = Scalar.Clamp(horizon.X[horizon.IndexOf(plant.Controls[j], 0)], lower, upper);
        }

        return Report;
    }

    /// <summary>What the latest plan has for a control in an interval, or for a state at its end.</summary>
    /// <param name="variable">The control or the state.</param>
    /// <param name="interval">The interval, from 0.</param>
    public T Planned(Variable<T> variable, int interval) => horizon.Planned(variable, interval);

    /// <summary>Makes the first plan again. That takes as long as a solve without limits.</summary>
    public void Reset()
    {
        Fix([.. plant.States.Select(state => state.First!.Value)]);
        for (int k = 0; k < plant.Transcription.Intervals; k++)
            plant.References.Select(reference => reference.Value).ToArray().CopyTo(horizon.ParametersOf(k));
        (Report, hasStepped) = (horizon.Begin(), false);
    }

    /// <summary>Releases the solver.</summary>
    public void Dispose() => horizon.Dispose();

    private void Fix(ReadOnlySpan<T> state)
    {
        for (int j = 0, at = horizon.Grid.Initial[0].Index; j < state.Length; j++, at++)
            horizon.X[at] = horizon.Data.VariableLower[at] = horizon.Data.VariableUpper[at] = state[j];
    }
}
