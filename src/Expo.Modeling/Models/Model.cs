namespace Expo.Modeling;

/// <summary>
/// A problem written as expressions, whose exact sparse derivatives are worked out for you. While only starts, bounds and
/// parameters change, another solve reuses the derivatives' plan and the solver's analysis. One thread may use it at a time.
/// </summary>
/// <typeparam name="T">The floating-point type.</typeparam>
public sealed class Model<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The model moves to a new graph once the nodes that it no longer uses outnumber the others, and this many.
    private const int ToleratedNodes = 1024;

    private readonly List<Variable<T>> variables = [];
    private readonly List<Parameter<T>> parameters = [];
    private readonly List<Constraint<T>> constraints = [];
    private int objective = ExpressionGraph<T>.Zero;
    private Problem<T>? compiled;

    // The thread that is solving the model; 0 for none.
    private int owner;

    /// <summary>The name of the model.</summary>
    public string Name { get; init; } = "model";

    /// <summary>The variables, in the order in which they were added.</summary>
    public IReadOnlyList<Variable<T>> Variables => variables;

    /// <summary>The parameters, in the order in which they were added.</summary>
    public IReadOnlyList<Parameter<T>> Parameters => Residuals is { } sum ? [.. parameters.Where(other => other.Index != sum.Switch)] : parameters;

    /// <summary>The constraints, in the order in which they were added.</summary>
    public IReadOnlyList<Constraint<T>> Constraints => constraints;

    /// <summary>The parameters by their index, with the residuals' own.</summary>
    internal IReadOnlyList<Parameter<T>> AllParameters => parameters;

    internal ResidualSum<T>? Residuals { get; private set; }

    internal ExpressionGraph<T> Graph { get; private set; } = new();

    /// <summary>Held while an expression gets its node, a parameter is set, or a thread claims the model.</summary>
    internal Lock Gate { get; } = new();

    /// <summary>Whether its variables are the inputs of a function that is being traced.</summary>
    internal bool IsFunction { get; init; }

    internal bool IsMaximized { get; private set; }

    /// <summary>Adds a variable.</summary>
    /// <param name="start">The value at which a solve starts.</param>
    /// <param name="lower">The lower bound, if any.</param>
    /// <param name="upper">The upper bound, if any.</param>
    /// <param name="name">The name in messages.</param>
    public Variable<T> AddVariable(T start = default, T? lower = null, T? upper = null, string? name = null) => Add(start, lower, upper, name, subscript: -1);

    /// <summary>Adds an array of variables, named name[0], name[1] and so on.</summary>
    /// <param name="count">How many.</param>
    /// <param name="start">The value at which each starts.</param>
    /// <param name="lower">The lower bound of each, if any.</param>
    /// <param name="upper">The upper bound of each, if any.</param>
    /// <param name="name">The array's name in messages.</param>
    public Variable<T>[] AddVariables(int count, T start = default, T? lower = null, T? upper = null, string? name = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        var added = new Variable<T>[count];
        for (int k = 0; k < count; k++)
            added[k] = Add(start, lower, upper, name, k);
        return added;
    }

    /// <summary>Adds a parameter.</summary>
    /// <param name="value">Its value for now.</param>
    /// <param name="name">The name in messages.</param>
    public Parameter<T> AddParameter(T value, string? name = null)
    {
        Invalidate();
        parameters.Add(new(this, parameters.Count, name ?? "p" + NumberText.Format(parameters.Count)) { Value = value });
        return parameters[^1];
    }

    /// <summary>Adds a constraint written with &lt;=, &gt;= or ==. A number on one side is its bound; otherwise it bounds left − right by 0.</summary>
    /// <param name="relation">The comparison.</param>
    /// <param name="name">The name in messages.</param>
    public Constraint<T> AddConstraint(Relation<T> relation, string? name = null)
    {
        ArgumentNullException.ThrowIfNull(relation);
        (T lower, Expression<T> body, T upper) = relation.Range();
        return AddRange(lower, body, upper, name);
    }

    /// <summary>Adds the constraint lower ≤ expression ≤ upper.</summary>
    /// <param name="lower">The lower bound.</param>
    /// <param name="expression">The expression.</param>
    /// <param name="upper">The upper bound.</param>
    /// <param name="name">The name in messages.</param>
    public Constraint<T> AddRange(T lower, Expression<T> expression, T upper, string? name = null)
    {
        ArgumentNullException.ThrowIfNull(expression);
        Invalidate();
        constraints.Add(new(this, constraints.Count, expression.NodeIn(this), name) { Lower = lower, Upper = upper });
        return constraints[^1];
    }

    /// <summary>Sets the objective, in place of any earlier one but beside any residuals. Without either, a solve looks for a feasible point.</summary>
    /// <param name="expression">The objective.</param>
    public void Minimize(Expression<T> expression) => SetObjective(expression, isMaximized: false);

    /// <summary>Sets the objective to maximise, in place of any earlier one.</summary>
    /// <param name="expression">The objective.</param>
    public void Maximize(Expression<T> expression) => SetObjective(expression, isMaximized: true);

    /// <summary>
    /// Adds to the objective the loss of the length of some residuals, which are an outlier together or not at all. Divide each by its standard deviation.
    /// The solve then starts with Gauss–Newton steps, and its solution has a <see cref="Solution{T}.Covariance"/>.
    /// </summary>
    /// <param name="residuals">The residuals.</param>
    /// <param name="loss">Squares, Huber's or Cauchy's.</param>
    /// <param name="scale">The length at which the loss departs from a square; null for 1.</param>
    /// <exception cref="InvalidOperationException">The objective is maximised.</exception>
    public void AddResiduals(IReadOnlyList<Expression<T>> residuals, Loss loss = Loss.Squares, T? scale = null)
    {
        int[] nodes = [.. Arguments<T>.RequireItems(residuals, nameof(residuals)).Select(residual => residual.NodeIn(this))];
        ResidualSum<T>.Require(loss, scale, IsMaximized);
        Invalidate();
        (Residuals ??= new(AddParameter(T.One, "1").Index)).Add(Graph, nodes, new(loss, scale ?? T.One));
    }

    /// <summary>Solves the model with 32-bit indices.</summary>
    /// <param name="control">The options; null for the defaults.</param>
    /// <param name="start">Where to start, such as an earlier solution; null for the variables' own starts.</param>
    /// <exception cref="InvalidOperationException">The derivatives are too dense to store, or another thread is solving the model.</exception>
#pragma warning disable RS0026 // The overloads differ by a type argument or a required one, so no call is ambiguous.
    public Solution<T> Solve(Control<T>? control = null, StartPoint<T>? start = null) => Solve<int>(control, start);

    /// <summary>Solves the model, and ends with <see cref="Status.Stopped"/> soon after the token is cancelled.</summary>
    /// <param name="cancellationToken">The token, in place of the one in <paramref name="control"/>.</param>
    /// <param name="control">The options; null for the defaults.</param>
    /// <param name="start">Where to start, such as an earlier solution; null for the variables' own starts.</param>
#pragma warning disable CA1068 // The token comes first, since it alone is required.
    [OverloadResolutionPriority(-1)]
    public Solution<T> Solve(CancellationToken cancellationToken, Control<T>? control = null, StartPoint<T>? start = null) =>
        Solve((control ?? new()) with { CancellationToken = cancellationToken }, start);
#pragma warning restore CA1068

    /// <summary>Solves the model with a given type of index.</summary>
    /// <typeparam name="TInt">int, or long for a factor of more than 2³¹ entries.</typeparam>
    /// <inheritdoc cref="Solve(Control{T}, StartPoint{T})"/>
    public Solution<T> Solve<TInt>(Control<T>? control = null, StartPoint<T>? start = null)
#pragma warning restore RS0026
        where TInt : unmanaged, IBinaryInteger<TInt>
    {
        using Use use = Claim();
        (control, start) = (control ?? new(), start?.Origin == this ? Extend(start) : start);
        (Deadline deadline, T[] values) = (Deadline.Of(control), ParameterValues());
        try
        {
            compiled ??= Compile(deadline);
            Solution<T> solution = CompiledModel<T>.Refresh(compiled, this, values).Solve<TInt>(control, start, deadline);
            (solution.Model, solution.Parameters) = (this, values);
            return solution;
        }
        catch (SolveFailureException failure)
        {
            Invalidate();
            T[] x = start is null ? [.. variables.Select(variable => variable.Start)] : StartPoint<T>.Copy(start.X, variables.Count, "variables");
            var supervisor = new Supervisor<T>(control);
            supervisor.Start();
            Inform<T> inform =
                supervisor.Conclude(failure.ToInform<T>()) with { ClockTime = new() { Total = deadline.Seconds, Preprocess = deadline.Seconds } };
            return new(inform, x, new T[constraints.Count], new T[x.Length], new T[constraints.Count]) { Model = this, Parameters = values };
        }
    }

    /// <summary>The model as it now stands, with its callbacks and patterns. Later changes to the model do not reach it.</summary>
    /// <exception cref="InvalidOperationException">The derivatives are too dense to store.</exception>
    public Problem<T> ToProblem() => CompiledModel<T>.Refresh(CompiledModel<T>.Of(this, Deadline.None, out _), this, ParameterValues());

    /// <summary>
    /// A model that is the same now, and changes apart from this one, also on another thread. Its variables,
    /// parameters and constraints are its own, in the same order: <c>copy.Variables[x.Index]</c>.
    /// </summary>
    public Model<T> Copy()
    {
        var copy = new Model<T> { Name = Name, Graph = Graph.Clone(), objective = objective, IsMaximized = IsMaximized, Residuals = Residuals?.Copy() };
        copy.variables.AddRange(variables.Select(variable => variable.CopyFor(copy)));
        copy.constraints.AddRange(constraints.Select(constraint => constraint.CopyFor(copy)));
        parameters.ForEach(parameter => copy.AddParameter(parameter.Value, parameter.Name));
        return copy;
    }

    /// <summary>The objective, the constraints and the variables, cut short if there are many.</summary>
    public override string ToString() => Summaries.Of(this, new(this, objective));

    /// <summary>The nodes of the objective and the constraints.</summary>
    internal int[] Roots() => [Residuals is { } sum ? Graph.Add(objective, sum.Node) : objective, .. constraints.Select(constraint => constraint.Node)];

    internal T[] ParameterValues() => [.. parameters.Select(parameter => parameter.Value)];

    /// <summary>Keeps other threads from solving or changing the model, until the result is disposed of.</summary>
    internal Use Claim()
    {
        lock (Gate)
        {
            RequireFree();
            (Use use, owner) = (owner == 0 ? new(this) : default, Environment.CurrentManagedThreadId);
            return use;
        }
    }

    internal void RequireFree()
    {
        if (owner is not 0 and int thread && thread != Environment.CurrentManagedThreadId)
            throw new InvalidOperationException($"Another thread is solving the model {Printable.Quote(Name)}; wait for it, or give each thread a Copy().");
    }

    /// <summary>A graph only grows, so one that is mostly replaced objectives is left to the expressions that still refer to it.</summary>
    private Problem<T> Compile(Deadline deadline)
    {
        Problem<T> problem = CompiledModel<T>.Of(this, deadline, out int used);
        if (Graph.Count - used <= used + variables.Count + parameters.Count + ToleratedNodes)
            return problem;

        lock (Gate)
        {
            (ExpressionGraph<T> old, Graph) = (Graph, new());
            foreach (Expression<T> leaf in variables.Concat<Expression<T>>(parameters))
                leaf.NodeIn(this);
            objective = Graph.Import(old, objective);
            Residuals?.Node = Graph.Import(old, Residuals.Node);
            constraints.ForEach(constraint => constraint.Node = Graph.Import(old, constraint.Node));
            return problem;
        }
    }

    private Variable<T> Add(T start, T? lower, T? upper, string? name, int subscript)
    {
        Invalidate();
        variables.Add(new(this, variables.Count, name, subscript) { Start = start, Lower = lower ?? T.NegativeInfinity, Upper = upper ?? T.PositiveInfinity });
        return variables[^1];
    }

    private void SetObjective(Expression<T> expression, bool isMaximized)
    {
        ArgumentNullException.ThrowIfNull(expression);
        ResidualSum<T>.Require(Loss.Squares, null, isMaximized && Residuals is not null);
        Invalidate();
        (objective, IsMaximized) = (expression.NodeIn(this), isMaximized);
    }

    private void Invalidate()
    {
        RequireFree();
        compiled?.Release();
        compiled = null;
    }

    // What was added since an earlier solve starts at its own start, with a multiplier of 0.
    private StartPoint<T> Extend(StartPoint<T> earlier)
    {
        if (earlier.X.Length == variables.Count && earlier.Y.Length == constraints.Count)
            return earlier;

        T[] x = [.. earlier.X.Span, .. variables.Skip(earlier.X.Length).Select(variable => variable.Start)];
        T[] y = new T[constraints.Count], z = new T[variables.Count];
        earlier.Y.CopyTo(y);
        earlier.Z.CopyTo(z);
        return new(x, y, z);
    }

    internal readonly struct Use(Model<T>? model) : IDisposable
    {
        public void Dispose()
        {
            if (model is not null)
                Volatile.Write(ref model.owner, 0);
        }
    }
}
