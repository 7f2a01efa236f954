namespace Expo.Modeling.Dynamics;

/// <summary>A state, the symbol of its value at time 0, and what has been said of it.</summary>
internal sealed record State<T>(Variable<T> Symbol, Variable<T> Initial)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public Expression<T>? Rate { get; set; }

    public T? First { get; set; }

    public T? Last { get; set; }
}

/// <summary>A path or a boundary constraint. It is soft if it has a penalty.</summary>
internal sealed record Row<T>(T Lower, Expression<T> Body, T Upper, string Name, T? Penalty = null)
    where T : unmanaged, IFloatingPointIeee754<T>;

/// <summary>A problem of optimal control as it was stated. Its symbols are the variables and parameters of a model that is never solved.</summary>
internal sealed class Statement<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public Statement(T duration, T shortest, T longest) =>
        (Time, Duration) = (Scope.AddVariable(name: "time"), Scope.AddVariable(duration, shortest, longest, "duration"));

    public Model<T> Scope { get; } = new() { Name = "optimal control" };

    public Variable<T> Time { get; }

    public Variable<T> Duration { get; }

    public List<State<T>> States { get; } = [];

    public List<Variable<T>> Controls { get; } = [];

    public List<Variable<T>> Algebraic { get; } = [];

    public List<Variable<T>> Constants { get; } = [];

    public List<Parameter<T>> References { get; } = [];

    public List<Row<T>> Paths { get; } = [];

    public List<Row<T>> Boundaries { get; } = [];

    /// <summary>By the index of a symbol.</summary>
    public Dictionary<int, Func<T, T>> Guesses { get; } = [];

    public (Expression<T> Running, Expression<T> Final, Expression<T> Stage) Costs { get; set; } = (T.Zero, T.Zero, T.Zero);

    public TExpression Own<TExpression>(TExpression expression, string name)
        where TExpression : Expression<T>
    {
        ArgumentNullException.ThrowIfNull(expression, name);
        return expression.Model is null || expression.Model == Scope ? expression
            : throw new ArgumentException($"{Printable.Quote(expression.ToString())} belongs to a model, or to another problem.", name);
    }

    public State<T> Find(Variable<T> state)
    {
        ArgumentNullException.ThrowIfNull(state);
        return States.Find(known => ReferenceEquals(known.Symbol, state))
            ?? throw new ArgumentException($"{Printable.Quote(state.Name)} is not a state of this problem.", nameof(state));
    }

    public Row<T> RowOf(Relation<T> relation, string name)
    {
        ArgumentNullException.ThrowIfNull(relation);
        (T lower, Expression<T> body, T upper) = relation.Range();
        return new(lower, Own(body, nameof(relation)), upper, name);
    }

    /// <summary>Where a symbol starts, at a share of the duration.</summary>
    public T Guess(Variable<T> symbol, T share) => Guesses.TryGetValue(symbol.Index, out Func<T, T>? guess) ? guess(share * Duration.Start)
        : States.Find(state => ReferenceEquals(state.Symbol, symbol)) is { } state && (state.First ?? state.Last) is { } first
            ? first + (share * ((state.Last ?? first) - first))
        : symbol.Start;
}
