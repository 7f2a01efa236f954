namespace Expo.Modeling.Dynamics;

/// <summary>
/// A plant on a mesh, as a model. The variables of the whole problem and the initial states come first, and the boundary constraints last.
/// Between them every interval has a block of the same shape, among the variables, the constraints and the parameters alike.
/// </summary>
internal sealed class Discretisation<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Func<Variable<T>, T, T> guess;
    private readonly List<Expression<T>> costs = [];
    private readonly Expression<T> duration;

    /// <summary>Builds the model.</summary>
    /// <param name="plant">The problem.</param>
    /// <param name="mesh">The ends of the intervals, as shares of the duration.</param>
    /// <param name="guess">Where a symbol starts, at such a share.</param>
    /// <param name="priorWeights">For an estimator, whose initial states are drawn to <see cref="Priors"/>, and whose intervals can be left out.</param>
    public Discretisation(Plant<T> plant, T[] mesh, Func<Variable<T>, T, T> guess, T[]? priorWeights = null)
    {
        (Plant, Mesh, this.guess, Variable<T> whole) = (plant, mesh, guess, plant.Statement.Duration);
        Expression<T>[] place = [.. Enumerable.Repeat<Expression<T>>(T.Zero, plant.SymbolCount), .. plant.Parameters.Select(Copy)];
        place[whole.Index] = duration = whole.Lower == whole.Upper ? whole.Lower : Add(whole, T.One, whole.Name);
        Array.ForEach(plant.Constants, constant => place[constant.Index] = Add(constant, T.Zero, constant.Name));
        Initial = [.. plant.States.Select(state => Add(state.Symbol, T.Zero, state.Initial.Name))];
        Priors = priorWeights is null ? [] : [.. Initial.Select(state => Model.AddParameter(state.Start))];
        for (int j = 0; j < Initial.Length; j++)
        {
            place[plant.States[j].Initial.Index] = Initial[j];
            if (priorWeights is not null)
                costs.Add(priorWeights[j] * Functions.Square(Initial[j] - Priors[j]));
            else if (plant.States[j].First is { } first)
                Initial[j].Fix(Initial[j].Start = first);
        }

        (Head, Places) = ((Model.Variables.Count, Model.Parameters.Count), new Expression<T>[mesh.Length - 1][][]);
        place = plant.Moved(place, T.Zero, Initial);
        for (int k = 0; k < Places.Length; k++)
            place = (Places[k] = AddInterval(k, place, priorWeights is not null))[^1];
        Block = (
            (Model.Variables.Count - Head.Variables) / Places.Length, Model.Constraints.Count / Places.Length,
            (Model.Parameters.Count - Head.Parameters) / Places.Length);
        AddEnds(place, isInitialFree: !plant.Transcription.HoldsControls && Array.Exists(plant.States, state => state.First is null));
        Model.Minimize(costs.Sum());
    }

    public Plant<T> Plant { get; }

    public T[] Mesh { get; }

    public Model<T> Model { get; } = new() { Name = "optimal control" };

    public Variable<T>[] Initial { get; }

    public Parameter<T>[] Priors { get; }

    /// <summary>For each interval, the places at its start and at each of its points. The inputs at its start are those of its first point.</summary>
    public Expression<T>[][][] Places { get; }

    /// <summary>The amounts by which soft constraints are violated.</summary>
    public List<Variable<T>> Slacks { get; } = [];

    /// <summary>What comes before the first block. The plant's own parameters are the first.</summary>
    public (int Variables, int Parameters) Head { get; }

    /// <summary>A block's parameters are its references, and in an estimator a last one that is 0 while the interval is left out.</summary>
    public (int Variables, int Constraints, int Parameters) Block { get; }

    public static T[] Uniform(int intervals) => [.. Enumerable.Range(0, intervals + 1).Select(k => T.CreateChecked(k) / T.CreateChecked(intervals))];

    private Parameter<T> Copy(Parameter<T> parameter) => Model.AddParameter(parameter.Value, parameter.Name);

    private Variable<T> Add(Variable<T> symbol, T share, string name) => Model.AddVariable(guess(symbol, share), symbol.Lower, symbol.Upper, name);

    private Expression<T>[][] AddInterval(int k, Expression<T>[] before, bool mayBeLeftOut)
    {
        (RadauRule<T> rule, T width, Expression<T>[] place) = (Plant.Rule, Mesh[k + 1] - Mesh[k], [.. before]);
        Array.ForEach(Plant.References, reference => place[Plant.SymbolCount + reference.Index] = Copy(reference));
        Expression<T> presence = mayBeLeftOut ? Model.AddParameter(T.Zero) : T.One, length = presence * duration * width;
        string where = Invariant($" in interval {k}");
        (var places, List<Expression<T>[]> states) = (new Expression<T>[rule.Nodes.Length][], [[.. Plant.States.Select(state => before[state.Symbol.Index])]]);
        for (int i = 1; i < places.Length; i++)
        {
            T share = Mesh[k] + (width * rule.Nodes[i]);
            for (int j = i > 1 && Plant.Transcription.HoldsControls ? Plant.Controls.Length : 0; j < Plant.Inputs.Length; j++)
                place[Plant.Inputs[j].Index] = Add(Plant.Inputs[j], Plant.Transcription.Shoots ? share - (0.5 * width) : share, Plant.Inputs[j].Name + where);
            states.Add([.. Plant.States.Select(state => Add(state.Symbol, share, state.Symbol.Name + where))]);
            places[0] ??= [.. place];
            places[i] = Plant.Moved(place, duration * share, states[i]);
        }

        Expression<T>[] unused = [.. Enumerable.Repeat<Expression<T>>(T.Zero, Plant.States.Length)];
        for (int i = 0; i < rule.Points.Length; i++)
        {
            Expression<T>[] f = Plant.Transcription.Shoots
                ? Plant.Shot.Call([.. states[0], T.Zero], Plant.Moved(place, T.Zero, unused), length, duration * Mesh[k])
                : Plant.Rates.Call(places[i + 1]);
            for (int j = 0; j < Plant.States.Length; j++)
            {
                Relation<T> equation = Plant.Transcription.Shoots ? states[1][j] == f[j] : rule.Equation(i, states, j, length, f[j]);
                Model.AddConstraint(equation, $"the rate of {Plant.States[j].Symbol.Name}{where}");
            }

            if (!Plant.Statement.Costs.Running.IsZero)
                costs.Add(Plant.Transcription.Shoots ? f[^1] : length * rule.Weights[i] * f[^1]);

            // A held control acts from the start of its interval.
            AddPaths(places[i + 1], length * rule.Weights[i], where, row => !Plant.Transcription.Shoots || !Plant.UsesInputs[row]);
            AddPaths(places[0], length, where, row => Plant.Transcription.Shoots && Plant.UsesInputs[row]);
        }

        if (!Plant.Statement.Costs.Stage.IsZero)
            costs.Add(presence * Plant.StageCost.Call(places[^1])[0]);
        return places;
    }

    private void AddPaths(Expression<T>[] place, Expression<T> span, string where, Func<int, bool> isChosen)
    {
        Expression<T>[]? values = null;
        foreach (int index in Enumerable.Range(0, Plant.Paths.Length).Where(isChosen))
        {
            (Row<T> row, Expression<T> value) = (Plant.Paths[index], (values ??= Plant.PathValues.Call(place))[index]);
            if (row.Penalty is not { } penalty)
            {
                Model.AddRange(row.Lower, value, row.Upper, row.Name + where);
                continue;
            }

            foreach ((T bound, T sign) in (ReadOnlySpan<(T, T)>)[(row.Lower, T.One), (row.Upper, T.NegativeOne)])
            {
                if (!T.IsFinite(bound))
                    continue;

                Slacks.Add(Model.AddVariable(lower: T.Zero, name: $"the violation of {row.Name}{where}"));
                costs.Add(penalty * span * Slacks[^1]);
                value += sign * Slacks[^1];
            }

            Model.AddRange(row.Lower, value, row.Upper, row.Name + where);
        }
    }

    private void AddEnds(Expression<T>[] last, bool isInitialFree)
    {
        AddPaths(Places[0][0], T.Zero, " at time 0", row => isInitialFree && !Plant.UsesInputs[row] && Plant.Paths[row].Penalty is null);
        foreach (State<T> state in Plant.States.Where(state => state.Last is not null))
            ((Variable<T>)last[state.Symbol.Index]).Fix(state.Last!.Value);

        Expression<T>[] ends = Plant.Ends.Call(last);
        if (!Plant.Statement.Costs.Final.IsZero)
            costs.Add(ends[0]);
        for (int i = 0; i < Plant.Boundaries.Length; i++)
            Model.AddRange(Plant.Boundaries[i].Lower, ends[i + 1], Plant.Boundaries[i].Upper, Plant.Boundaries[i].Name);
    }
}
