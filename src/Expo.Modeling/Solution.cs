using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Serialization;

namespace Expo.Modeling;

/// <summary>
/// The outcome of a solve, and the best point that it found. The objective and the multipliers are in the problem's own sense:
/// ∇f = Jᵀy + z for a maximisation too, so a multiplier is the rate at which the optimum changes with its bound.
/// </summary>
/// <typeparam name="T">The floating-point type.</typeparam>
public sealed class Solution<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    internal Solution(Inform<T> inform, T[] x, T[] y, T[] z, T[] c) => (Inform, X, Y, Z, C) = (inform, x, y, z, c);

    /// <summary>The solver's full report.</summary>
    [JsonConverter(typeof(ResultJsonConverter))]
    public Inform<T> Inform { get; }

    /// <summary>How the solve ended.</summary>
    public Status Status => Inform.Status;

    /// <summary>One sentence on what happened, where, and what to try.</summary>
    public string Message => Inform.Message;

    /// <summary>The objective; NaN if no point could be evaluated.</summary>
    [JsonConverter(typeof(ResultJsonConverter))]
    public T Objective => Inform.Objective;

    /// <summary>The variables.</summary>
    [JsonConverter(typeof(ResultJsonConverter))]
    public ReadOnlyMemory<T> X { get; private init; }

    /// <summary>The constraints' multipliers.</summary>
    [JsonConverter(typeof(ResultJsonConverter))]
    public ReadOnlyMemory<T> Y { get; private init; }

    /// <summary>The multipliers of the variables' bounds.</summary>
    [JsonConverter(typeof(ResultJsonConverter))]
    public ReadOnlyMemory<T> Z { get; private init; }

    /// <summary>The constraints' values.</summary>
    [JsonConverter(typeof(ResultJsonConverter))]
    public ReadOnlyMemory<T> C { get; private init; }

    /// <summary>The model that was solved, if one was.</summary>
    internal Model<T>? Model { get; set; }

    /// <summary>The values that its parameters had.</summary>
    internal T[] Parameters { get; set; } = [];

    /// <summary>What sensitivities and a warm start of a transformed problem need.</summary>
    internal WholeSolution<T>? Whole { get; set; }

    /// <summary>Where a limit ended the solve, with the multipliers of a minimisation.</summary>
    internal Checkpoint<T>? Checkpoint { get; init; }

    /// <summary>The value of the variable with an index, as in <see cref="X"/>.</summary>
    /// <param name="index">The index, from 0.</param>
    public T this[int index] => (uint)index < (uint)X.Length ? X.Span[index]
        : throw new ArgumentOutOfRangeException(nameof(index), index, Invariant($"The variables are 0 to {X.Length - 1}."));

    /// <summary>The value of a variable or of any expression of the model, with the parameters as they were at the solve.</summary>
    /// <param name="expression">The variable or expression.</param>
    public T this[Expression<T> expression]
    {
        get
        {
            ArgumentNullException.ThrowIfNull(expression);
            if (expression.Model is null)
                return expression.Constant;

            RequireOwn(expression.Model, true, expression.ToString);
            (ExpressionGraph<T> graph, int node) = expression.Place;
            return GraphTape<T>.ValueOf(graph, node, X.Span, Parameters)
                ?? throw new ArgumentException(
                    $"{Printable.Quote(expression.ToString())} uses a variable or parameter that was added after this solve, or a row of data.",
                    nameof(expression));
        }
    }

    /// <summary>The value of a constraint's expression.</summary>
    /// <param name="constraint">The constraint.</param>
    public T this[Constraint<T> constraint] => C.Span[IndexOf(constraint)];

    /// <summary>The solution as a warm start.</summary>
    /// <param name="solution">The solution, or null for no start.</param>
    [return: NotNullIfNotNull(nameof(solution))]
    public static implicit operator StartPoint<T>?(Solution<T>? solution) =>
        solution is null ? null : new(solution.X, solution.Y, solution.Z) { Origin = solution.Model, Whole = solution.Whole, Checkpoint = solution.Checkpoint };

    /// <summary>The values of several variables or expressions.</summary>
    /// <param name="expressions">The variables or expressions.</param>
    public T[] Values(IEnumerable<Expression<T>> expressions) => [.. expressions.Select(expression => this[expression])];

    /// <summary>A constraint's multiplier. In a minimisation it is at least 0 at a lower bound and at most 0 at an upper one.</summary>
    /// <param name="constraint">The constraint.</param>
    public T Multiplier(Constraint<T> constraint) => Y.Span[IndexOf(constraint)];

    /// <summary>The multiplier of a variable's bounds, with the same signs.</summary>
    /// <param name="variable">The variable.</param>
    public T Multiplier(Variable<T> variable) => Z.Span[IndexOf(variable)];

    /// <summary>How the solution and its objective change with a parameter of the model, without another solve.</summary>
    /// <param name="parameter">The parameter.</param>
    /// <exception cref="InvalidOperationException">The solve did not succeed.</exception>
    public Sensitivity<T> Sensitivity(Parameter<T> parameter)
    {
        ArgumentNullException.ThrowIfNull(parameter);
        RequireOwn(parameter.Model, parameter.Index < Parameters.Length, parameter.ToString);
        using Model<T>.Use use = Model!.Claim();
        return Status == Status.Solved
            ? new(this, Whole!.Problem.Sensitivities.Solve(Whole, Parameters, parameter.Index, X.Length, Y.Length))
            : throw new InvalidOperationException($"Only a solution has sensitivities, but the solve ended with {Status}: {Message}");
    }

    /// <summary>
    /// The covariance of some variables of a model with residuals of unit deviation: their part of (JᵀWJ)⁻¹, along the active bounds and constraints.
    /// It is NaN if the residuals leave some variable free.
    /// </summary>
    /// <param name="variables">The variables, each of which costs a back-substitution.</param>
    /// <exception cref="InvalidOperationException">The model has no residuals, or the solve did not succeed.</exception>
    public T[,] Covariance(params IReadOnlyList<Variable<T>> variables)
    {
        int[] indices = [.. Arguments<T>.RequireItems(variables, nameof(variables)).Select(IndexOf)];
        if (Status != Status.Solved || Whole?.Problem.Data.CurvatureSwitch is null)
            throw new InvalidOperationException(Status == Status.Solved
                ? "Only a model with residuals has a covariance; state them with AddResiduals."
                : $"Only a solution has a covariance, but the solve ended with {Status}: {Message}");

        using Model<T>.Use use = Model!.Claim();
        return Whole.Problem.Sensitivities.Covariance(Whole, Parameters, indices);
    }

    /// <summary>The verdict, the objective and the first variables.</summary>
    public override string ToString() => Summaries.Of(this);

    /// <summary>The same point with another report, and tied to no model.</summary>
    internal Solution<T> Restated(Func<Inform<T>, Inform<T>> restate) =>
        new(restate(Inform), [], [], [], []) { X = X, Y = Y, Z = Z, C = C, Whole = Whole, Checkpoint = Checkpoint };

    internal int IndexOf(Variable<T> variable)
    {
        ArgumentNullException.ThrowIfNull(variable);
        RequireOwn(variable.Model, variable.Index < X.Length, variable.ToString);
        return variable.Index;
    }

    private int IndexOf(Constraint<T> constraint)
    {
        ArgumentNullException.ThrowIfNull(constraint);
        RequireOwn(constraint.Model, constraint.Index < Y.Length, constraint.ToString);
        return constraint.Index;
    }

    private void RequireOwn(Model<T>? model, bool wasThere, Func<string> name)
    {
        if (model != Model || !wasThere)
            throw new ArgumentException(
                $"{Printable.Quote(name())} {(model != Model ? "belongs to another model than this solution" : "was added after this solve")}.");
    }
}
