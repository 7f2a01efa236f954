using Expo.Modeling.Dynamics;

namespace Expo.Modeling;

/// <summary>
/// A problem of optimal control in continuous time, from 0 to <see cref="Duration"/>. Its states, controls and parameters
/// are expressions, whose bounds and values may change between solves. One thread may use it at a time.
/// </summary>
/// <typeparam name="T">The floating-point type.</typeparam>
public sealed class OptimalControl<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Starts a problem.</summary>
    /// <param name="duration">The final time, or a guess of it.</param>
    /// <param name="shortest">The least final time, if it is free to fall.</param>
    /// <param name="longest">The greatest, if it is free to rise.</param>
    public OptimalControl(T duration, T? shortest = null, T? longest = null)
    {
        if (!(duration > T.Zero && T.IsFinite(duration)))
            throw new ArgumentOutOfRangeException(nameof(duration), duration, "The duration must be a positive number.");
        Statement = new(duration, shortest ?? duration, longest ?? duration);
    }

    /// <summary>The time. In a final cost or a boundary constraint it is the final time.</summary>
    public Expression<T> Time => Statement.Time;

    /// <summary>The final time, which is free if its bounds differ.</summary>
    public Variable<T> Duration => Statement.Duration;

    internal Statement<T> Statement { get; }

    /// <summary>Adds a state, which needs a <see cref="SetRate">rate</see>.</summary>
    /// <param name="name">The name in messages.</param>
    /// <param name="initial">Its value at time 0; null if that is free.</param>
    /// <param name="final">Its value at the final time; null if that is free.</param>
    /// <param name="lower">Its lower bound at all times, if any.</param>
    /// <param name="upper">Its upper bound, if any.</param>
    public Variable<T> AddState(string name, T? initial = null, T? final = null, T? lower = null, T? upper = null)
    {
        Variable<T> state = Statement.Scope.AddVariable(T.Zero, lower, upper, name);
        Statement.States.Add(new(state, Statement.Scope.AddVariable(name: $"{name}(0)")));
        SetEnds(state, initial, final);
        return state;
    }

    /// <summary>Adds states, named name[0], name[1] and so on.</summary>
    /// <param name="name">The array's name in messages.</param>
    /// <param name="initial">The value of each at time 0.</param>
    /// <param name="final">The value of each at the final time; null if they are free.</param>
    public Variable<T>[] AddStates(string name, IReadOnlyList<T> initial, IReadOnlyList<T>? final = null)
    {
        (T[] first, T[]? last) = (Arguments<T>.Finite(initial, nameof(initial)), final is null ? null : Arguments<T>.Finite(final, nameof(final)));
        Arguments<T>.RequireCount(last?.Length ?? first.Length, nameof(final), first.Length, nameof(initial));
        return [.. first.Select((value, j) => AddState(Invariant($"{name}[{j}]"), value, last?[j]))];
    }

    /// <summary>Adds a control.</summary>
    /// <param name="name">The name in messages.</param>
    /// <param name="lower">Its lower bound, if any.</param>
    /// <param name="upper">Its upper bound, if any.</param>
    /// <param name="start">The value at which a solve starts.</param>
    public Variable<T> AddControl(string name, T? lower = null, T? upper = null, T start = default) => Add(Statement.Controls, name, lower, upper, start);

    /// <summary>Adds controls with the same bounds and start, named name[0], name[1] and so on.</summary>
    /// <param name="name">The array's name in messages.</param>
    /// <param name="count">How many.</param>
    /// <param name="lower">The lower bound of each, if any.</param>
    /// <param name="upper">The upper bound of each, if any.</param>
    /// <param name="start">The value at which each starts.</param>
    public Variable<T>[] AddControls(string name, int count, T? lower = null, T? upper = null, T start = default) =>
        [.. Enumerable.Range(0, count).Select(j => AddControl(Invariant($"{name}[{j}]"), lower, upper, start))];

    /// <summary>Adds a function of time that an equality among the path constraints determines. It needs collocation.</summary>
    /// <inheritdoc cref="AddControl"/>
    public Variable<T> AddAlgebraic(string name, T? lower = null, T? upper = null, T start = default) => Add(Statement.Algebraic, name, lower, upper, start);

    /// <summary>Adds an unknown that is constant in time, such as a size in a design.</summary>
    /// <inheritdoc cref="AddControl"/>
    public Variable<T> AddVariable(string name, T? lower = null, T? upper = null, T start = default) => Add(Statement.Constants, name, lower, upper, start);

    /// <summary>Adds a known number, which may change between solves and between a controller's steps.</summary>
    /// <param name="name">The name in messages.</param>
    /// <param name="value">Its value for now.</param>
    public Parameter<T> AddParameter(string name, T value) => Statement.Scope.AddParameter(value, name);

    /// <summary>Adds a known number that a controller or an estimator is given at each step, and which may differ from interval to interval.</summary>
    /// <param name="name">The name in messages.</param>
    /// <param name="value">Its value until then, and in a <see cref="Solve"/>.</param>
    public Parameter<T> AddReference(string name, T value = default)
    {
        Statement.References.Add(AddParameter(name, value));
        return Statement.References[^1];
    }

    /// <summary>Sets a state's derivative in time.</summary>
    /// <param name="state">The state.</param>
    /// <param name="rate">Its derivative.</param>
    public void SetRate(Variable<T> state, Expression<T> rate) => Statement.Find(state).Rate = Statement.Own(rate, nameof(rate));

    /// <summary>Sets the derivatives of several states.</summary>
    /// <param name="states">The states.</param>
    /// <param name="rates">Their derivatives.</param>
    public void SetRates(IReadOnlyList<Variable<T>> states, IReadOnlyList<Expression<T>> rates) =>
        Array.ForEach(Arguments<T>.Pairs(states, rates), pair => SetRate(pair.First, pair.Second));

    /// <summary>Sets a state's values at both ends, in place of the earlier ones.</summary>
    /// <param name="state">The state.</param>
    /// <param name="initial">Its value at time 0; null if that is free.</param>
    /// <param name="final">Its value at the final time; null if that is free.</param>
    public void SetEnds(Variable<T> state, T? initial, T? final)
    {
        State<T> found = Statement.Find(state);
        (found.First, found.Last) = T.IsFinite(initial ?? T.Zero) && T.IsFinite(final ?? T.Zero) ? (initial, final)
            : throw new ArgumentException($"The ends of {Printable.Quote(state.Name)} must be finite numbers, or null.");
    }

    /// <summary>Sets where a solve starts. Without this a state goes straight from one given end to the other, and anything else stays at its start.</summary>
    /// <param name="variable">A state, a control or an algebraic variable.</param>
    /// <param name="guess">Its value at each time.</param>
    public void SetGuess(Variable<T> variable, Func<T, T> guess)
    {
        ArgumentNullException.ThrowIfNull(guess);
        Statement.Guesses[Statement.Own(variable, nameof(variable)).Index] = guess;
    }

    /// <summary>A state's value at time 0, for costs and constraints. There the state itself means its final value.</summary>
    /// <param name="state">The state.</param>
    public Expression<T> Initial(Variable<T> state) => Statement.Find(state).Initial;

    /// <summary>Sets the objective, which is the sum of the costs that are given.</summary>
    /// <param name="running">A cost that is integrated over time.</param>
    /// <param name="final">A cost at the final time.</param>
    /// <param name="stage">A cost that counts once at the end of each interval, as in discrete time. The mesh cannot then be refined.</param>
    public void Minimize(Expression<T>? running = null, Expression<T>? final = null, Expression<T>? stage = null) => Statement.Costs =
        (Statement.Own(running ?? T.Zero, nameof(running)), Statement.Own(final ?? T.Zero, nameof(final)), Statement.Own(stage ?? T.Zero, nameof(stage)));

    /// <summary>Adds a constraint that holds at all times.</summary>
    /// <param name="relation">The comparison.</param>
    /// <param name="penalty">Makes it soft: it may be violated, at this cost for each unit of violation and of time.</param>
    /// <param name="name">The name in messages.</param>
    public void AddPathConstraint(Relation<T> relation, T? penalty = null, string? name = null)
    {
        if (penalty is { } price && !(price > T.Zero && T.IsFinite(price)))
            throw new ArgumentOutOfRangeException(nameof(penalty), penalty, "The penalty must be a positive number.");
        Statement.Paths.Add(Statement.RowOf(relation, name ?? Invariant($"path constraint {Statement.Paths.Count}")) with { Penalty = penalty });
    }

    /// <summary>Adds a constraint on the final states, and on <see cref="Initial"/> ones.</summary>
    /// <param name="relation">The comparison.</param>
    /// <param name="name">The name in messages.</param>
    public void AddBoundaryConstraint(Relation<T> relation, string? name = null) =>
        Statement.Boundaries.Add(Statement.RowOf(relation, name ?? Invariant($"boundary constraint {Statement.Boundaries.Count}")));

    /// <summary>Finds a locally optimal trajectory.</summary>
    /// <param name="transcription">The method and the mesh; null for the defaults.</param>
    /// <param name="control">The solver's options. Its limits are on all the meshes together.</param>
    /// <param name="start">An earlier trajectory of this problem, in place of the guesses.</param>
    /// <exception cref="InvalidOperationException">The problem is incomplete, or does not suit the transcription.</exception>
    public Trajectory<T> Solve(Transcription? transcription = null, Control<T>? control = null, Trajectory<T>? start = null) =>
        start is null || start.Plant.Statement == Statement
            ? MeshRefinement<T>.Solve(new(Statement, transcription ?? new()), control ?? new(), start)
            : throw new ArgumentException("The trajectory belongs to another problem.", nameof(start));

    /// <summary>The problem on its first mesh, as a model.</summary>
    internal Model<T> ToModel(Transcription transcription) =>
        new Discretisation<T>(new(Statement, transcription), Discretisation<T>.Uniform(transcription.Intervals), Statement.Guess).Model;

    private Variable<T> Add(List<Variable<T>> list, string name, T? lower, T? upper, T start)
    {
        list.Add(Statement.Scope.AddVariable(start, lower, upper, name));
        return list[^1];
    }
}
