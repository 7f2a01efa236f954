namespace Expo.Modeling.Expressions;

/// <summary>A function of a few inputs and parameters, with its derivatives, as nodes of a graph of its own.</summary>
internal sealed class Formula<T>(ExpressionGraph<T> graph, int inputCount)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Symbolic second derivatives can grow as the cube of the inputs; this bounds the time and memory that they take.
    private const long MostNodesVisited = 50_000_000;

    private long nodesVisited;

    public ExpressionGraph<T> Graph { get; } = graph;

    public int InputCount { get; } = inputCount;

    public int Value { get; set; }

    /// <summary>The first derivatives; null until one is given.</summary>
    public int[]? Gradient { get; set; }

    /// <summary>The second derivatives, in the lower triangle; null until one is given.</summary>
    public List<(int Row, int Column, int Node)>? Hessian { get; private set; }

    /// <summary>One operation on distinct inputs.</summary>
    public static Formula<T> Of(Operation operation, int inputCount) =>
        Of(inputCount, graph => graph.Apply(operation, graph.Input(0), inputCount > 1 ? graph.Input(1) : 0, inputCount > 2 ? graph.Input(2) : 0));

    public static Formula<T> Of(int inputCount, Func<ExpressionGraph<T>, int> value)
    {
        var graph = new ExpressionGraph<T>();
        return new(graph, inputCount) { Value = value(graph) };
    }

    /// <summary>Gives a second derivative, in place of any that was given before for the same two inputs.</summary>
    public void SetSecondDerivative(int first, int second, int node)
    {
        (int row, int column) = (Math.Max(first, second), Math.Min(first, second));
        (Hessian ??= []).RemoveAll(entry => entry.Row == row && entry.Column == column);
        Hessian.Add((row, column, node));
    }

    /// <summary>Differentiates the value for whichever derivatives were not given.</summary>
    /// <exception cref="NotSupportedException">The formula is too large for that.</exception>
    public (int[] Gradient, List<(int Row, int Column, int Node)> Hessian) Complete()
    {
        if (Gradient is not null && Hessian is not null)
            return (Gradient, Hessian);

        var gradient = new int[InputCount];
        for (int input = 0; input < InputCount; input++)
            gradient[input] = Differentiate([Value], input)[0];

        List<(int Row, int Column, int Node)> hessian = Hessian ?? [];
        for (int row = 0; Hessian is null && row < InputCount; row++)
        {
            int[] entries = Differentiate(gradient.AsSpan(0, row + 1), row);
            for (int column = 0; column <= row; column++)
                hessian.Add((row, column, entries[column]));
        }

        return (Gradient ?? gradient, hessian);
    }

    private int[] Differentiate(ReadOnlySpan<int> roots, int input) => (nodesVisited += Graph.Count) <= MostNodesVisited
        ? new Calculus<T>(Graph).Differentiate(roots, input)
        : throw new NotSupportedException("The formula is too large to differentiate.");
}
