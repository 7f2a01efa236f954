using Expo.Modeling.Routines;

namespace Expo.Modeling;

/// <summary>A formula that is traced once for all rows of some columns. Its largest parts that do not depend on the row become its inputs.</summary>
internal sealed class RowFormula<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Model<T> model;
    private readonly T[][] columns;
    private readonly int[] placeholders;

    public RowFormula(Model<T> model, IReadOnlyList<IReadOnlyList<T>> columns)
    {
        ArgumentNullException.ThrowIfNull(columns);
        (this.model, this.columns) = (model, [.. columns.Select((column, k) => Arguments<T>.Finite(column, Invariant($"columns[{k}]")).ToArray())]);
        if (columns.Count == 0)
            throw new ArgumentException("columns is empty, but needs the values of at least one column.", nameof(columns));
        for (int k = 1; k < columns.Count; k++)
            Arguments<T>.RequireCount(this.columns[k].Length, Invariant($"columns[{k}]"), Count, "columns[0]");
        placeholders = [.. columns.Select(_ => model.Graph.NewColumn())];
    }

    /// <summary>The number of rows.</summary>
    public int Count => columns[0].Length;

    public TResult Trace<TResult>(Func<Expression<T>[], TResult> formula)
        where TResult : class
    {
        ArgumentNullException.ThrowIfNull(formula);
        try
        {
            return formula(Array.ConvertAll(placeholders, node => new Expression<T>(model, node)))
                ?? throw new ArgumentException("The formula returned null.", nameof(formula));
        }
        catch (IndexOutOfRangeException error)
        {
            throw new ArgumentException(
                Invariant($"The formula indexes past the end of an array; a row has {columns.Length} entries."), nameof(formula), error);
        }
    }

    public Expression<T> Sum(Expression<T> term)
    {
        (ExpressionGraph<T> graph, int root, int[] shared) = Extract(term, (graph, inputs, column) => graph.Input(inputs + column));
        return Count == 0 ? T.Zero : new Expression<T>(model, model.Graph.Invoke(
            new DataSum<T>(new(graph, [root], shared.Length + columns.Length), columns), model.Graph.Arguments(shared), 0));
    }

    /// <summary>An expression for each row: a call with the shared inputs, and the row's number.</summary>
    public IEnumerable<Expression<T>> Each(Expression<T> term)
    {
        if (Count > 0 && long.CreateTruncating(T.CreateTruncating(Count | 1)) != (Count | 1))
            throw new ArgumentException(Invariant($"There are {Count} rows, which is more than this precision can number."));

        var data = new DataRow<T>(columns);
        (ExpressionGraph<T> graph, int root, int[] shared) =
            Extract(term, (graph, inputs, column) => graph.Invoke(data, graph.Arguments([graph.Input(inputs)]), column));
        (TracedRoutine<T> routine, int list) = (new("row", new(graph, [root], shared.Length + 1)), model.Graph.Arguments(shared));
        return Enumerable.Range(0, Count)
            .Select(row => new Expression<T>(model, model.Graph.Invoke(routine, model.Graph.Arguments([model.Graph.Integer(row)], list), 0)));
    }

    /// <summary>Copies what depends on the row to a graph of its own, and lists the nodes that are its inputs.</summary>
    private (ExpressionGraph<T> Graph, int Root, int[] Shared) Extract(Expression<T> term, Func<ExpressionGraph<T>, int, int, int> column)
    {
        (int root, ExpressionGraph<T> source, HashSet<int> inRow) = (term.NodeIn(model), model.Graph, [.. placeholders]);
        bool IsStructure(int node) => source[node].Operation is Operation.Constant or Operation.Argument or Operation.Routine;
        foreach (int node in source.Below([root], node => node < placeholders[0]))
        {
            if (source[node] is { OperandCount: > 0 } at && (inRow.Contains(at.A) || inRow.Contains(at.B) || inRow.Contains(at.C)))
                inRow.Add(node);
        }

        List<int> nodes = source.Below([root], node => !inRow.Contains(node) && !IsStructure(node));
        int[] shared = [.. nodes.Where(node => !inRow.Contains(node) && !IsStructure(node)).DefaultIfEmpty(ExpressionGraph<T>.Zero)];
        (ExpressionGraph<T> graph, Dictionary<int, int> copies) = (new(), []);
        foreach (int node in nodes)
        {
            copies[node] = Array.BinarySearch(placeholders, node) is >= 0 and int k ? column(graph, shared.Length, k)
                : inRow.Contains(node) || IsStructure(node) ? graph.Adopt(source, node, copies)
                : graph.Input(Array.BinarySearch(shared, node));
        }

        return (graph, copies[root], shared);
    }
}
