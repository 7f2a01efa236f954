using Expo.Modeling.Routines;

namespace Expo.Modeling;

/// <summary>Makes functions that can be called in models and fits, and evaluated at numbers.</summary>
public static class VectorFunction
{
    /// <summary>Runs a formula once, on expressions, and keeps what it did. Its derivatives are exact, and are worked out once for all its calls.</summary>
    /// <param name="inputs">The number of inputs.</param>
    /// <param name="formula">Gives the outputs. It may call other functions and tables, but use nothing of a model: pass that as an input.</param>
    /// <param name="name">The name in messages.</param>
    public static VectorFunction<T> Trace<T>(int inputs, Func<Expression<T>[], Expression<T>[]> formula, string name = "function")
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(inputs);
        ArgumentNullException.ThrowIfNull(formula);
        ArgumentNullException.ThrowIfNull(name);
        var scope = new Model<T> { IsFunction = true };
        Expression<T>[]? outputs;
        try
        {
            outputs = formula([.. scope.AddVariables(inputs, name: "input")]);
        }
        catch (IndexOutOfRangeException error)
        {
            throw new ArgumentException(Invariant($"The formula indexes past the end of an array; it has {inputs} inputs."), nameof(formula), error);
        }

        if (outputs is null or [] || Array.Exists(outputs, output => output is null))
            throw new ArgumentException("The formula must return at least one output, and none may be null.", nameof(formula));
        return new(new TracedRoutine<T>(name, new(scope.Graph, Array.ConvertAll(outputs, output => output.NodeIn(scope)), inputs)));
    }

    /// <summary>
    /// Wraps plain code. NaN means "no value here", and an exception reaches whoever solves or evaluates. A derivative
    /// that is not given comes from differences, which may call the code somewhat beyond a variable's bounds.
    /// </summary>
    /// <param name="inputs">The number of inputs.</param>
    /// <param name="outputs">The number of outputs.</param>
    /// <param name="function">Gives the outputs.</param>
    /// <param name="jacobian">Gives the slope of each output, in a row, by each input.</param>
    /// <param name="hessians">Gives the whole Hessian of each output.</param>
    /// <param name="name">The name in messages.</param>
    public static VectorFunction<T> External<T>(
        int inputs, int outputs, Func<T[], T[]> function, Func<T[], T[,]>? jacobian = null, Func<T[], T[][,]>? hessians = null, string name = "external")
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(inputs);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(outputs);
        ArgumentNullException.ThrowIfNull(function);
        ArgumentNullException.ThrowIfNull(name);
        return new(ExternalRoutine<T>.Of(name, inputs, outputs, function, jacobian, hessians));
    }
}

/// <summary>A function of several inputs with several outputs. It belongs to no model and never changes, so any number of threads may use it.</summary>
/// <typeparam name="T">The floating-point type.</typeparam>
public sealed class VectorFunction<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Routine<T> routine;
    private readonly Lazy<(SparseFormulas<T> Formulas, Pool<GraphTape<T>> Tapes)> slopes;

    internal VectorFunction(Routine<T> routine) => (this.routine, slopes) = (routine, new(Differentiate));

    /// <summary>The number of inputs.</summary>
    public int InputCount => routine.InputCount;

    /// <summary>The number of outputs.</summary>
    public int OutputCount => routine.OutputCount;

    /// <summary>The outputs as expressions: of a model, of a fit, or of another function.</summary>
    /// <param name="inputs">Variables, parameters, numbers or any other expressions.</param>
    public Expression<T>[] Call(params Expression<T>[] inputs)
    {
        Arguments<T>.RequireItems(inputs, nameof(inputs));
        RequireInputs(inputs.Length);
        if (Array.Find(inputs, input => input.Model is not null)?.Model is not { } model)
            return Array.ConvertAll(Evaluate(Array.ConvertAll(inputs, input => input.Constant)), value => (Expression<T>)value);

        int arguments = model.Graph.Arguments(Array.ConvertAll(inputs, input => input.NodeIn(model)));
        return [.. Enumerable.Range(0, OutputCount).Select(k => new Expression<T>(model, model.Graph.Invoke(routine, arguments, k)))];
    }

    /// <summary>The outputs at numbers.</summary>
    /// <param name="inputs">The inputs.</param>
    public T[] Evaluate(params ReadOnlySpan<T> inputs)
    {
        var outputs = new T[OutputCount];
        Evaluate(inputs, outputs);
        return outputs;
    }

    /// <summary>The outputs at numbers. A traced function allocates nothing for this after its first time.</summary>
    /// <param name="inputs">The inputs.</param>
    /// <param name="outputs">Receives the outputs.</param>
    public void Evaluate(ReadOnlySpan<T> inputs, Span<T> outputs)
    {
        RequireInputs(inputs.Length);
        Arguments<T>.RequireCount(outputs.Length, nameof(outputs), OutputCount, "the function");
        routine.Evaluate(inputs, outputs);
    }

    /// <summary>The slope of each output, in a row, by each input.</summary>
    /// <param name="inputs">The inputs.</param>
    public T[,] Jacobian(params ReadOnlySpan<T> inputs)
    {
        RequireInputs(inputs.Length);
        (var jacobian, GraphTape<T> tape) = (new T[OutputCount, InputCount], slopes.Value.Tapes.Take());
        T[] nodes = tape.Run(inputs, []);
        foreach ((int row, int column, int node) in slopes.Value.Formulas.Entries)
            jacobian[row, column] = nodes[node];
        slopes.Value.Tapes.Return(tape);
        return jacobian;
    }

    /// <summary>Its name, and how many inputs and outputs it has.</summary>
    public override string ToString() => Invariant($"{routine.Name}: {InputCount} inputs, {OutputCount} outputs");

    private void RequireInputs(int count)
    {
        if (count != InputCount)
            throw new ArgumentException(Invariant($"{Printable.Quote(routine.Name)} takes {InputCount} inputs, but is given {count}."));
    }

    private (SparseFormulas<T>, Pool<GraphTape<T>>) Differentiate()
    {
        SparseFormulas<T> formulas = routine.Definition.Jacobian([.. Enumerable.Range(0, OutputCount)], [.. Enumerable.Range(0, InputCount)]);
        return (formulas, new(() => new(formulas.Graph, formulas.Graph.Below(formulas.Nodes))));
    }
}
