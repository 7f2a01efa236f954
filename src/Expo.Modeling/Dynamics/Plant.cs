using Expo.Modeling.Routines;

namespace Expo.Modeling.Dynamics;

/// <summary>
/// A statement as it stood at one time, with its formulas traced. Each is a function of a place: a value
/// for every symbol, at that symbol's index, and then one for every parameter.
/// </summary>
internal sealed class Plant<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public Plant(Statement<T> statement, Transcription transcription)
    {
        (Statement, Transcription, SymbolCount) = (statement, transcription.Checked(), statement.Scope.Variables.Count);
        (States, Controls, Constants) = ([.. statement.States.Select(state => state with { })], [.. statement.Controls], [.. statement.Constants]);
        (Inputs, Paths, Boundaries) = ([.. statement.Controls, .. statement.Algebraic], [.. statement.Paths], [.. statement.Boundaries]);
        (Parameters, References) = ([.. statement.Scope.Parameters], [.. statement.References]);
        Bounds = [.. statement.Scope.Variables.Select(symbol => (symbol.Lower, symbol.Upper))];
        if (Fault() is { } fault)
            throw new InvalidOperationException(fault);

        Rule = new(transcription.Shoots ? 1 : transcription.Degree);
        Rates = Trace([.. States.Select(state => state.Rate!), statement.Costs.Running], "rates");
        (StageCost, PathValues) = (Trace([statement.Costs.Stage], "stage cost"), Trace([.. Paths.Select(row => row.Body)], "path constraints"));
        Ends = Trace([statement.Costs.Final, .. Boundaries.Select(row => row.Body)], "final cost and boundary constraints");
        int[] bodies = [.. Paths.Select(row => row.Body.NodeIn(statement.Scope))];
        bool[] varies = statement.Scope.Graph.Dependents(index => Array.Exists(Inputs, input => input.Index == index));
        UsesInputs = Array.ConvertAll(bodies, node => varies[node]);
    }

    public Statement<T> Statement { get; }

    public Transcription Transcription { get; }

    public int SymbolCount { get; }

    public int PlaceLength => SymbolCount + Parameters.Length;

    public State<T>[] States { get; }

    public Variable<T>[] Controls { get; }

    /// <summary>The controls, and then the algebraic variables.</summary>
    public Variable<T>[] Inputs { get; }

    public Variable<T>[] Constants { get; }

    public Parameter<T>[] Parameters { get; }

    public Parameter<T>[] References { get; }

    /// <summary>By the index of a symbol.</summary>
    public (T Lower, T Upper)[] Bounds { get; }

    public Row<T>[] Paths { get; }

    /// <summary>For each path constraint, whether it depends on an input.</summary>
    public bool[] UsesInputs { get; }

    public Row<T>[] Boundaries { get; }

    /// <summary>The points of an interval that have variables. Shooting has only its end.</summary>
    public RadauRule<T> Rule { get; }

    /// <summary>The states' rates, and then the running cost.</summary>
    public VectorFunction<T> Rates { get; }

    public VectorFunction<T> StageCost { get; }

    public VectorFunction<T> PathValues { get; }

    /// <summary>The final cost, and then the boundary constraints.</summary>
    public VectorFunction<T> Ends { get; }

    /// <summary>Takes the states and the cost over an interval. Its inputs are a place.</summary>
    public Integrator<T> Shot => field ??= Shooting(Transcription.Substeps);

    public Integrator<T> FinerShot => field ??= Shooting(2 * Transcription.Substeps);

    /// <summary>A copy of a place, at another time and with other states.</summary>
    public TItem[] Moved<TItem>(TItem[] place, TItem time, IReadOnlyList<TItem> states)
    {
        TItem[] moved = [.. place];
        moved[Statement.Time.Index] = time;
        for (int j = 0; j < States.Length; j++)
            moved[States[j].Symbol.Index] = states[j];
        return moved;
    }

    private string? Fault() =>
        States.Length == 0 ? "The problem has no state; add one with AddState."
        : Array.Find(States, state => state.Rate is null) is { } idle ? $"The state {Printable.Quote(idle.Symbol.Name)} has no rate; give it with SetRate."
        : Statement.Scope.Variables.FirstOrDefault(symbol => !(symbol.Lower <= symbol.Upper)) is { } empty
            ? Invariant($"No number lies between the bounds of {Printable.Quote(empty.Name)}, {empty.Lower} and {empty.Upper}.")
        : Statement.Duration.Lower < T.Zero ? Invariant($"The shortest duration is {Statement.Duration.Lower}, but cannot be negative.")
        : Transcription.Shoots && Statement.Algebraic is [var first, ..]
            ? $"{Printable.Quote(first.Name)} is algebraic, which shooting cannot follow; use collocation."
        : Transcription.Tolerance is not null && !Statement.Costs.Stage.IsZero
            ? "A stage cost changes with the mesh, which therefore cannot be refined; make it a running cost, or give no tolerance." : null;

    private Integrator<T> Shooting(int steps) =>
        Integrator.RungeKutta<T>(States.Length + 1, PlaceLength, (time, x, place) => Rates.Call(Moved(place, time, x)), Transcription.Order, steps);

    private VectorFunction<T> Trace(Expression<T>[] outputs, string name)
    {
        var graph = new ExpressionGraph<T>();
        int[] nodes = Array.ConvertAll(outputs, output => output.NodeIn(Statement.Scope));
        int[] roots = Statement.Scope.Graph.CopyTo(graph, nodes, (_, node) => node.Operation == Operation.Parameter ? graph.Input(SymbolCount + node.A) : null);
        return new(new TracedRoutine<T>(name, new(graph, roots, PlaceLength)));
    }
}
