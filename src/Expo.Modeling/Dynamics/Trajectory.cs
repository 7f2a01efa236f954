using System.Text.Json.Serialization;
using Expo.Modeling.Dynamics;

namespace Expo.Modeling;

/// <summary>The answer to a problem of optimal control, which can be read at any time. After a failure it is the best that was found.</summary>
/// <typeparam name="T">The floating-point type.</typeparam>
public sealed class Trajectory<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Lazy<T[]> errors;

    internal Trajectory(Discretisation<T> grid, Solution<T> solution)
    {
        (Plant, Mesh, Inform) = (grid.Plant, grid.Mesh, solution.Inform);
        T Value(Expression<T> entry) => entry switch
        {
            Variable<T> variable => solution[variable.Index],
            Parameter<T> parameter => parameter.Value,
            _ => entry.Constant,
        };

        // The time is the only entry that is a formula, and At works it out.
        Places = Array.ConvertAll(grid.Places, interval => Array.ConvertAll(interval, place => Array.ConvertAll(place, Value)));
        Duration = Places[0][0][Plant.Statement.Duration.Index];
        Times = Array.ConvertAll(Mesh, share => share * Duration);
        errors = new(() => new MeshErrors<T>(this).Estimate());
    }

    /// <summary>The solver's report on the last mesh, with the work on all of them.</summary>
    [JsonConverter(typeof(ResultJsonConverter))]
    public Inform<T> Inform { get; internal set; }

    /// <summary>How the solve ended. If a tolerance was given, <see cref="Status.Solved"/> says that it is met.</summary>
    public Status Status => Inform.Status;

    /// <summary>One sentence on what happened, where, and what to try.</summary>
    public string Message => Inform.Message;

    /// <summary>The sum of the costs and of the soft constraints' penalties.</summary>
    [JsonConverter(typeof(ResultJsonConverter))]
    public T Objective => Inform.Objective;

    /// <summary>The final time.</summary>
    [JsonConverter(typeof(ResultJsonConverter))]
    public T Duration { get; }

    /// <summary>The ends of the mesh's intervals, from 0 to the final time.</summary>
    [JsonConverter(typeof(ResultJsonConverter))]
    public IReadOnlyList<T> Times { get; }

    /// <summary>
    /// An estimate of the largest error that an interval of the mesh makes: in a state, in the cost, or in a
    /// constraint between its points. Each is over its size plus 1, or plus the largest state if that is less. Errors may add up along the way.
    /// </summary>
    [JsonConverter(typeof(ResultJsonConverter))]
    public T Error => Errors.Aggregate(T.Max);

    internal Plant<T> Plant { get; }

    internal T[] Mesh { get; }

    /// <inheritdoc cref="Discretisation{T}.Places"/>
    internal T[][][] Places { get; }

    internal T[] Errors => errors.Value;

    /// <summary>The value of any expression of the problem at the final time.</summary>
    /// <param name="expression">The expression.</param>
    public T this[Expression<T> expression] => this[expression, Duration];

    /// <summary>The value of a state, a control or any other expression of the problem. A control is within its bounds.</summary>
    /// <param name="expression">The expression.</param>
    /// <param name="time">A time from 0 to the final one. Where a control jumps, it has its later value.</param>
    public T this[Expression<T> expression, T time]
    {
        get
        {
            // A time that was summed up from steps may pass the end by its rounding.
            if (!(time >= T.Zero && time <= Duration * (1 + Precision<T>.SqrtEpsilon)))
                throw new ArgumentOutOfRangeException(nameof(time), time, Invariant($"The trajectory lasts from 0 to {Duration}."));
            if (Plant.Statement.Own(expression, nameof(expression)).Model is null)
                return expression.Constant;

            (T[] place, (ExpressionGraph<T> graph, int node)) = (At(time < Duration ? time / Duration : T.One), expression.Place);
            return GraphTape<T>.ValueOf(graph, node, place.AsSpan(0, Plant.SymbolCount), place.AsSpan(Plant.SymbolCount))
                ?? throw new ArgumentException($"{Printable.Quote(expression.ToString())} uses something that was added after this solve.", nameof(expression));
        }
    }

    /// <summary>The verdict, the objective and the mesh.</summary>
    public override string ToString() => Invariant(
        $"{Status}: {Message}{Environment.NewLine}objective {Objective:G10} in a time of {Duration:G7}; {Places.Length} intervals, error {Error:G2}");

    /// <summary>The place at a share of the duration.</summary>
    internal T[] At(T share)
    {
        int found = Array.BinarySearch(Mesh, share), k = Math.Clamp(found >= 0 ? found : ~found - 1, 0, Places.Length - 1);
        return At(k, (share - Mesh[k]) / (Mesh[k + 1] - Mesh[k]));
    }

    /// <summary>The place at a share of an interval.</summary>
    internal T[] At(int k, T share)
    {
        (T[][] nodes, T length) = (Places[k], Times[k + 1] - Times[k]);
        T[] states = !Plant.Transcription.Shoots ? Combine(k, RadauRule<T>.Basis(Plant.Rule.Nodes, share))
            : share == T.One ? StatesAt(nodes[1]) : Shoot(Plant.Shot, k, share * length);
        (T[] place, T[] weights) = (Plant.Moved(nodes[^1], Times[k] + (share * length), states), RadauRule<T>.Basis(Plant.Rule.Points, share));
        foreach (int j in Plant.Inputs.Select(input => input.Index))
        {
            T value = weights.Select((weight, i) => weight * nodes[i + 1][j]).Aggregate((a, b) => a + b);
            place[j] = Scalar.Clamp(value, Plant.Bounds[j].Lower, Plant.Bounds[j].Upper);
        }

        return place;
    }

    /// <summary>For each state, a weighted sum of its values at an interval's nodes.</summary>
    internal T[] Combine(int k, T[] weights) =>
        [.. Plant.States.Select(state => weights.Select((weight, i) => weight * Places[k][i][state.Symbol.Index]).Aggregate((a, b) => a + b))];

    /// <summary>The states, and the running cost, some time after an interval's start.</summary>
    internal T[] Shoot(Integrator<T> integrator, int k, T length) => integrator.Evaluate([.. StatesAt(Places[k][0]), T.Zero], Places[k][0], length, Times[k]);

    private T[] StatesAt(T[] place) => Array.ConvertAll(Plant.States, state => place[state.Symbol.Index]);
}
