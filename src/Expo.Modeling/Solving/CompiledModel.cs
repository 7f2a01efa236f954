using Expo.Modeling.Evaluation;
using Expo.Modeling.Expressions;
using Expo.Modeling.Transforms;
using Expo.Monitoring;

namespace Expo.Modeling;

/// <summary>What a solve of a model builds, and the next one reuses until the model's structure changes.</summary>
internal sealed class CompiledModel<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Model<T> model;
    private readonly int[] modelRoots;
    private readonly Lifting<T>? lifting;
    private readonly ExpressionGraph<T> graph;
    private readonly int[] roots;
    private readonly int parameterCount;
    private readonly Network<T> network;
    private IDisposable? solver;

    /// <param name="model">The model.</param>
    /// <param name="deadline">What may interrupt the work.</param>
    /// <param name="isLifted">Whether kinks may become variables and rows.</param>
    public CompiledModel(Model<T> model, Deadline deadline, bool isLifted)
    {
        deadline.Check(0, model.Graph.Count);
        (this.model, modelRoots, parameterCount, VariableCount) = (model, model.Roots(), model.Parameters.Count, model.Variables.Count);
        lifting = isLifted ? Lifting<T>.Of(model, modelRoots, model.ParameterValues(), deadline) : null;
        (graph, roots) = HasKinks ? lifting!.Rewrite(deadline) : (model.Graph, modelRoots);

        // The names outlive this object in an exported problem, so they must not capture it, and with it the network.
        (int n, int m, Lifting<T>? lifted) = (VariableCount, ConstraintCount, lifting);
        string KinkName(int kink) => new Expression<T>(model, lifted!.Kinks[kink]).ToString();
        var data = new ProblemData<T>(model.Name, n + (lifting?.Kinks.Count ?? 0), roots.Length - 1)
        {
            Maximize = model.IsMaximized,
            VariableNames = new NameList(n + (lifting?.Kinks.Count ?? 0), j => j < n ? model.Variables[j].Name : KinkName(j - n)),
            ConstraintNames = new NameList(roots.Length - 1, i => i < m ? model.Constraints[i].Name : "a piece of " + KinkName(lifted!.Pieces[i - m].Kink)),
        };
        Array.Fill(data.VariableLower, T.NegativeInfinity);
        Array.Fill(data.VariableUpper, T.PositiveInfinity);
        Array.Fill(data.ConstraintUpper, T.PositiveInfinity);
        Problem = Compile(data, network = Translate(roots, data, deadline));
    }

    public Problem<T> Problem { get; }

    /// <summary>The model's own variables, which come first in the problem.</summary>
    public int VariableCount { get; }

    public int ConstraintCount => modelRoots.Length - 1;

    public SensitivitySystem<T> Sensitivities => field ??= new(this);

    private bool HasKinks => lifting is { Kinks.Count: > 0 };

    public bool Suits(T[] parameters) => lifting?.Holds(model, parameters) != false;

    /// <summary>Copies all that may change without a rebuild.</summary>
    public void Refresh(T[] parameters)
    {
        ProblemData<T> data = Problem.Data;
        foreach (Variable<T> variable in model.Variables)
            (data.Start[variable.Index], data.VariableLower[variable.Index], data.VariableUpper[variable.Index]) = (variable.Start, variable.Lower, variable.Upper);
        foreach (Constraint<T> constraint in model.Constraints)
            (data.ConstraintLower[constraint.Index], data.ConstraintUpper[constraint.Index]) = (constraint.Lower, constraint.Upper);
        Problem.SetParameters(parameters);
    }

    /// <exception cref="SolveFailureException">The deadline passed before the solver could start.</exception>
    public Solution<T> Solve<TInt>(Control<T> control, StartPoint<T>? start, T[] parameters, Deadline deadline)
        where TInt : unmanaged, IBinaryInteger<TInt>
    {
        Refresh(parameters);
        network.Deadline = deadline;
        if (control.HessianAvailable)
            _ = Problem.HessianRows;
        network.Deadline = Deadline.None;
        if (solver is not ProblemSolver<T, TInt> typed)
        {
            deadline.Check(0, graph.Count);
            solver?.Dispose();
            solver = typed = new(Problem);
        }

        Solution<T> whole = HasKinks ? typed.Solve(deadline.Remainder(Hiding(control)), Lift(start, parameters)) : typed.Solve(deadline.Remainder(control), start);
        Solution<T> solution = (HasKinks ? Lower(whole, parameters) : whole).Restated(deadline.Restate);
        (solution.Model, solution.Parameters) = (model, parameters);
        solution.Whole = HasKinks || parameterCount > 0 ? new(this, whole, SensitivitySystem<T>.Distances(Problem, whole)) : null;
        return solution;
    }

    /// <summary>The problem whose functions are this one's derivatives by a parameter.</summary>
    public Problem<T> DerivativeBy(int parameter) =>
        Compile(Problem.Data, Translate(new Calculus<T>(graph).Differentiate(roots, parameter, Operation.Parameter), Problem.Data, Deadline.None));

    public void Dispose() => solver?.Dispose();

    private static Problem<T> Compile(ProblemData<T> data, Network<T> network)
    {
        var problem = new Problem<T>(data, network, cause => new InvalidOperationException(cause));
        network.Deadline = Deadline.None;
        return problem;
    }

    private Network<T> Translate(int[] rows, ProblemData<T> data, Deadline deadline)
    {
        var builder = new NetworkBuilder<T>(graph, data.Start.Length, parameterCount, rows, deadline: deadline);
        for (int row = 0; row < rows.Length; row++)
        {
            deadline.Check(row);
            builder.AddTerms(rows[row], row == 0 && data.Maximize ? T.NegativeOne : T.One);
            builder.Network.EndRow();
        }

        return builder.Network;
    }

    private Control<T> Hiding(Control<T> control) => control.Progress is not { } progress ? control
        : control with { Progress = report => progress(report with { X = report.X[..VariableCount], Y = report.Y[..ConstraintCount] }) };

    // A new variable starts at its kink's value. The new rows keep their multipliers from an earlier solve of this same problem.
    private StartPoint<T> Lift(StartPoint<T>? start, T[] parameters)
    {
        ProblemData<T> data = Problem.Data;
        T[] x = ProblemSolver<T, int>.Copy(start?.X ?? data.Start.AsMemory(0, VariableCount), VariableCount, "variables");
        T[] values = model.Graph.EvaluateAll([.. x.Select((value, j) => Scalar.Clamp(value, data.VariableLower[j], data.VariableUpper[j]))], parameters);
        x = [.. x, .. lifting!.Kinks.Select(kink => T.IsFinite(values[kink]) ? values[kink] : T.Zero)];
        if (start?.Whole is { } earlier && earlier.Compiled == this)
            return new(x, earlier.Solution.Y, earlier.Solution.Z);

        static T[] Padded(ReadOnlyMemory<T> given, int count, int more, string what) => given.IsEmpty ? [] : [.. ProblemSolver<T, int>.Copy(given, count, what), .. new T[more]];
        return new(x, Padded(start?.Y ?? default, ConstraintCount, lifting.Pieces.Count, "constraints' multipliers"), Padded(start?.Z ?? default, VariableCount, lifting.Kinks.Count, "bounds' multipliers"));
    }

    // A new variable may lie off its kink, so the values are those of the model as written.
    private Solution<T> Lower(Solution<T> whole, T[] parameters)
    {
        T[] values = model.Graph.EvaluateAll(whole.X.Span[..VariableCount], parameters);
        Inform<T> inform = whole.Inform with
        {
            Objective = T.IsNaN(whole.Objective) ? whole.Objective : values[modelRoots[0]],
            ConflictingConstraints = [.. whole.Inform.ConflictingConstraints.Where(row => row < ConstraintCount)],
            ConflictingBounds = [.. whole.Inform.ConflictingBounds.Where(column => column < VariableCount)],
            UndeterminedVariables = [.. whole.Inform.UndeterminedVariables.Where(column => column < VariableCount)],
        };
        return new(inform, [.. whole.X.Span[..VariableCount]], [.. whole.Y.Span[..ConstraintCount]], [.. whole.Z.Span[..VariableCount]], Array.ConvertAll(modelRoots[1..], root => values[root]));
    }
}

/// <summary>A model's solution as the solver saw it, with each variable's and each constraint's distance to the bound that its multiplier belongs to.</summary>
internal sealed record WholeSolution<T>(CompiledModel<T> Compiled, Solution<T> Solution, T[] Distances)
    where T : unmanaged, IFloatingPointIeee754<T>;
