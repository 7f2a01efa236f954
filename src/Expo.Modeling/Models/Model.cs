using Expo.Modeling.Evaluation;
using Expo.Modeling.Expressions;

namespace Expo.Modeling;

/// <summary>
/// A problem written as expressions, whose exact sparse derivatives are worked out for you. While only starts, bounds and
/// parameters change, another solve reuses the derivatives' plan and the solver's analysis. One thread may use it at a time.
/// </summary>
/// <typeparam name="T">The floating-point type.</typeparam>
public sealed class Model<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly List<Variable<T>> variables = [];
    private readonly List<Parameter<T>> parameters = [];
    private readonly List<Constraint<T>> constraints = [];
    private int objective = ExpressionGraph<T>.Zero;
    private bool maximize;

    // What the last solve built, until the model's structure changes.
    private Problem<T>? problem;
    private IDisposable? solver;

    /// <summary>The name of the model.</summary>
    public string Name { get; init; } = "model";

    /// <summary>The variables, in the order in which they were added.</summary>
    public IReadOnlyList<Variable<T>> Variables => variables;

    /// <summary>The parameters, in the order in which they were added.</summary>
    public IReadOnlyList<Parameter<T>> Parameters => parameters;

    /// <summary>The constraints, in the order in which they were added.</summary>
    public IReadOnlyList<Constraint<T>> Constraints => constraints;

    internal ExpressionGraph<T> Graph { get; } = new();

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
        parameters.Add(new(this, parameters.Count, name ?? "p" + NumberText.Format(parameters.Count)) { Value = value });
        Invalidate();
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
        constraints.Add(new(this, constraints.Count, expression.NodeIn(this), name) { Lower = lower, Upper = upper });
        Invalidate();
        return constraints[^1];
    }

    /// <summary>Sets the objective to minimise, in place of any earlier one. Without one, a solve looks for a feasible point.</summary>
    /// <param name="expression">The objective.</param>
    public void Minimize(Expression<T> expression) => SetObjective(expression, isMaximized: false);

    /// <summary>Sets the objective to maximise, in place of any earlier one.</summary>
    /// <param name="expression">The objective.</param>
    public void Maximize(Expression<T> expression) => SetObjective(expression, isMaximized: true);

    /// <summary>Solves the model with 32-bit indices.</summary>
    /// <param name="control">The options; null for the defaults.</param>
    /// <param name="start">Where to start, such as an earlier solution; null for the variables' own starts.</param>
    /// <exception cref="InvalidOperationException">The derivatives are too dense to store.</exception>
#pragma warning disable RS0026 // The overloads differ by a type argument, so no call is ambiguous.
    public Solution<T> Solve(Control<T>? control = null, StartPoint<T>? start = null) => Solve<int>(control, start);

    /// <summary>Solves the model with a given type of index.</summary>
    /// <typeparam name="TInt">int, or long for a factor of more than 2³¹ entries.</typeparam>
    /// <inheritdoc cref="Solve(Control{T}, StartPoint{T})"/>
    public Solution<T> Solve<TInt>(Control<T>? control = null, StartPoint<T>? start = null)
#pragma warning restore RS0026
        where TInt : unmanaged, IBinaryInteger<TInt>
    {
        problem ??= Build();
        T[] values = Refresh(problem);
        if (solver is not ProblemSolver<T, TInt> typed)
        {
            solver?.Dispose();
            solver = typed = new(problem);
        }

        Solution<T> solution = typed.Solve(control, start?.Origin == this ? Extend(start) : start);
        (solution.Model, solution.Parameters) = (this, values);
        return solution;
    }

    /// <summary>The model as it now stands, with its callbacks and patterns. Later changes to the model do not reach it.</summary>
    /// <exception cref="InvalidOperationException">The first derivatives are too dense to store.</exception>
    public Problem<T> ToProblem()
    {
        Problem<T> built = Build();
        Refresh(built);
        return built;
    }

    private Variable<T> Add(T start, T? lower, T? upper, string? name, int subscript)
    {
        variables.Add(new(this, variables.Count, name, subscript) { Start = start, Lower = lower ?? T.NegativeInfinity, Upper = upper ?? T.PositiveInfinity });
        Invalidate();
        return variables[^1];
    }

    private void SetObjective(Expression<T> expression, bool isMaximized)
    {
        ArgumentNullException.ThrowIfNull(expression);
        (objective, maximize) = (expression.NodeIn(this), isMaximized);
        Invalidate();
    }

    private void Invalidate()
    {
        solver?.Dispose();
        (problem, solver) = (null, null);
    }

    private Problem<T> Build()
    {
        int[] roots = [objective, .. constraints.Select(constraint => constraint.Node)];
        var builder = new NetworkBuilder<T>(Graph, variables.Count, parameters.Count, roots);
        for (int row = 0; row < roots.Length; row++)
        {
            builder.AddTerms(roots[row], row == 0 && maximize ? T.NegativeOne : T.One);
            builder.Network.EndRow();
        }

        var data = new ProblemData<T>(Name, variables.Count, constraints.Count)
        {
            Maximize = maximize,
            VariableNames = new NameList(variables.Count, index => variables[index].Name),
            ConstraintNames = new NameList(constraints.Count, index => constraints[index].Name),
        };
        return new(data, builder.Network, cause => new InvalidOperationException(cause));
    }

    // Copies all that may change without a rebuild, and returns the parameters' values.
    private T[] Refresh(Problem<T> target)
    {
        ProblemData<T> data = target.Data;
        foreach (Variable<T> variable in variables)
            (data.Start[variable.Index], data.VariableLower[variable.Index], data.VariableUpper[variable.Index]) = (variable.Start, variable.Lower, variable.Upper);
        foreach (Constraint<T> constraint in constraints)
            (data.ConstraintLower[constraint.Index], data.ConstraintUpper[constraint.Index]) = (constraint.Lower, constraint.Upper);

        var values = new T[parameters.Count];
        for (int k = 0; k < values.Length; k++)
            target.Evaluator.SetParameter(k, values[k] = parameters[k].Value);
        return values;
    }

    // What was added since an earlier solve starts at its own start, with a multiplier of 0.
    private StartPoint<T> Extend(StartPoint<T> earlier)
    {
        if (earlier.X.Length == variables.Count && earlier.Y.Length == constraints.Count)
            return earlier;

        T[] x = [.. earlier.X.Span, .. variables.Skip(earlier.X.Length).Select(variable => variable.Start)], y = new T[constraints.Count], z = new T[variables.Count];
        earlier.Y.CopyTo(y);
        earlier.Z.CopyTo(z);
        return new(x, y, z);
    }
}
