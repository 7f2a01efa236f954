namespace Expo.Modeling.Expressions;

/// <summary>The entries of a matrix that are not zero, as nodes of a graph that never changes.</summary>
internal sealed record SparseFormulas<T>(ExpressionGraph<T> Graph, (int Row, int Column, int Node)[] Entries)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public int[] Nodes => [.. Entries.Select(entry => entry.Node)];
}

/// <summary>The formulas of a function, with the traced functions that it calls written out. Each derivative is worked out once, when first needed.</summary>
internal sealed class Body<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Dictionary<string, SparseFormulas<T>> derivatives = [];

    // A reverse sweep would multiply the NaN of a branch that is not taken by zero.
    private readonly bool hasBranches;

    public Body(ExpressionGraph<T> source, ReadOnlySpan<int> roots, int inputCount)
    {
        (Outputs, InputCount) = (WriteOut(source, roots, Graph), inputCount);
        foreach (int node in Graph.Below(Outputs))
        {
            Operation operation = Graph[node].Operation;
            (hasBranches, HasKinks) = (hasBranches || operation == Operation.Select, HasKinks || operation.HasKink());
            if (operation == Operation.Routine)
                Calls.Add(Graph.RoutineOf(node));
        }

        HasKinks |= Calls.Any(routine => routine.HasKinks);
    }

    public ExpressionGraph<T> Graph { get; } = new();

    public int[] Outputs { get; }

    public int InputCount { get; }

    public bool HasKinks { get; }

    public HashSet<Routine<T>> Calls { get; } = [];

    public static Body<T> Calling(Routine<T> routine)
    {
        var graph = new ExpressionGraph<T>();
        int arguments = graph.Arguments([.. Enumerable.Range(0, routine.InputCount).Select(graph.Input)]);
        return new(graph, [.. Enumerable.Range(0, routine.OutputCount).Select(k => graph.Invoke(routine, arguments, k))], routine.InputCount);
    }

    /// <summary>Copies the roots to another graph, with small powers as products, and each call of a traced function as its formulas.</summary>
    public static int[] WriteOut(ExpressionGraph<T> source, ReadOnlySpan<int> roots, ExpressionGraph<T> target, int[]? inputs = null)
    {
        (Calculus<T> calculus, Dictionary<(int, Body<T>), int[]> calls) = (new(target), []);
        int Output(Body<T> body, Node call) => (calls.TryGetValue((call.A, body), out int[]? known) ? known
            : calls[(call.A, body)] = WriteOut(body.Graph, body.Outputs, target, target.ArgumentsOf(call.A)))[target[call.B].B];
        return source.CopyTo(target, roots, (_, node) => node.Operation switch
        {
            Operation.Input => inputs?[node.A],
            Operation.Power => calculus.Power(node.A, node.B),
            Operation.Invoke when target.RoutineOf(node.B).Body is { } body => Output(body, node),
            _ => null,
        });
    }

    /// <summary>The slopes of the chosen outputs, which are the rows, by the chosen inputs.</summary>
    public SparseFormulas<T> Jacobian(int[] outputs, int[] inputs) => Kept("J", outputs, inputs, (graph, calculus) =>
    {
        if (outputs.Length < inputs.Length && !hasBranches)
            return outputs.SelectMany(k => calculus.Gradient([(Outputs[k], ExpressionGraph<T>.One)], inputs).Zip(inputs, (node, i) => (k, i, node)));

        int[] roots = [.. outputs.Select(k => Outputs[k])];
        return inputs.SelectMany(i => calculus.Differentiate(roots, i).Zip(outputs, (node, k) => (k, i, node)));
    });

    /// <summary>The lower triangle of the Hessian of Σ wₖ·outputₖ. Each wₖ is an input after the function's own, unless all are 1.</summary>
    public SparseFormulas<T> Hessian(int[] outputs, int[] inputs, bool isWeighted) => Kept(isWeighted ? "W" : "H", outputs, inputs, (graph, calculus) =>
    {
        (int Root, int Weight)[] terms = [.. outputs.Select(k => (Outputs[k], isWeighted ? graph.Input(InputCount + k) : ExpressionGraph<T>.One))];
        int[] gradient = hasBranches
            ? [.. inputs.Select(i => calculus.Differentiate([.. terms.Select(term => term.Root)], i).Zip(terms, (slope, term) =>
                graph.Select(term.Weight, graph.Multiply(term.Weight, slope), ExpressionGraph<T>.Zero)).Aggregate(ExpressionGraph<T>.Zero, graph.Add))]
            : calculus.Gradient(terms, inputs);
        return inputs.SelectMany((row, place) => calculus.Differentiate(gradient.AsSpan(0, place + 1), row).Zip(inputs, (node, column) => (row, column, node)));
    });

    private SparseFormulas<T> Kept(
        string kind, int[] outputs, int[] inputs, Func<ExpressionGraph<T>, Calculus<T>, IEnumerable<(int Row, int Column, int Node)>> differentiate)
    {
        string key = Invariant($"{kind} {string.Join(',', outputs)} {string.Join(',', inputs)}");
        lock (derivatives)
        {
            if (derivatives.TryGetValue(key, out SparseFormulas<T>? known))
                return known;

            ExpressionGraph<T> graph = Graph.Clone();
            var entries = differentiate(graph, new(graph, sharesReciprocals: true));
            return derivatives[key] = new(graph, [.. entries.Where(entry => entry.Node != ExpressionGraph<T>.Zero)]);
        }
    }
}
