namespace Expo.Modeling.Evaluation;

/// <summary>An operation on columns. Add stands for α·a·b + β·c·d, and Invoke for the call with the number a.</summary>
internal readonly record struct ColumnStep<T>(Operation Operation, int Target, int A, int B, int C, int D = 0, T Alpha = default, T Beta = default)
    where T : unmanaged;

/// <summary>
/// Turns the nodes that vary from row to row into steps on columns, which are reused. A sum takes in its products, which
/// leaves about a third of a derivative's operations, and rounds as they would.
/// </summary>
internal sealed class ColumnSchedule<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int One = ExpressionGraph<T>.One, None = -1, Forever = int.MaxValue;

    private readonly ExpressionGraph<T> graph;
    private readonly bool[] varies;
    private readonly int[] lastUser, columns;
    private readonly Stack<int> free = [];

    public ColumnSchedule(ExpressionGraph<T> graph, bool[] varies, ReadOnlySpan<int> roots)
    {
        (this.graph, this.varies, lastUser, columns) = (graph, varies, new int[graph.Count], new int[graph.Count]);
        Array.Fill(columns, None);
        List<ColumnStep<T>> backwards = ListSteps(roots);
        Steps = new ColumnStep<T>[backwards.Count];
        for (int k = 0; k < Steps.Length; k++)
            Steps[k] = Allocate(backwards[^(k + 1)]);
        for (int node = 0; node < lastUser.Length; node++)
        {
            if (lastUser[node] == Forever && graph[node].Operation is not (Operation.Argument or Operation.Routine))
                ColumnOf(node);
        }
    }

    /// <summary>A step that invokes has the node of its output as its target.</summary>
    public ColumnStep<T>[] Steps { get; }

    /// <summary>The nodes whose columns no step writes: the inputs, and what does not vary.</summary>
    public List<int> Given { get; } = [];

    public int ColumnCount { get; private set; }

    public int ColumnOf(int node)
    {
        if (columns[node] == None)
        {
            columns[node] = ColumnCount++;
            Given.Add(node);
        }

        return columns[node];
    }

    /// <summary>The steps from the last to the first, with nodes in place of columns.</summary>
    private List<ColumnStep<T>> ListSteps(ReadOnlySpan<int> roots)
    {
        List<ColumnStep<T>> steps = [];
        foreach (int root in roots)
            lastUser[root] = Forever;
        for (int node = lastUser.Length - 1; node >= 0; node--)
        {
            Node at = graph[node];
            if (lastUser[node] == 0 || at.OperandCount == 0 || !(varies[node] || at.Operation == Operation.Argument))
                continue;

            // A call reads all its arguments and writes all its outputs at once, so none of them shares a column.
            if (at.Operation is Operation.Invoke or Operation.Argument)
            {
                lastUser[node] = lastUser[at.A] = lastUser[at.B] = Forever;
                if (at.Operation == Operation.Invoke)
                    steps.Add(new(Operation.Invoke, node, One, One, One, One));
                continue;
            }

            steps.Add(StepOf(node, at));
            foreach (int operand in (ReadOnlySpan<int>)[steps[^1].A, steps[^1].B, steps[^1].C, steps[^1].D])
                lastUser[operand] = Math.Max(lastUser[operand], node);
        }

        return steps;
    }

    private ColumnStep<T> StepOf(int node, Node at)
    {
        if (at.Operation is not (Operation.Add or Operation.Subtract or Operation.Multiply))
            return new(at.Operation, node, at.A, at.OperandCount > 1 ? at.B : One, at.OperandCount > 2 ? at.C : One, One);

        // Adding −0 changes nothing, not even the sign of a zero.
        (T alpha, int a, int b) = Term(at.Operation == Operation.Multiply ? node : at.A);
        (T beta, int c, int d) = at.Operation != Operation.Multiply ? Term(at.B) : (T.NegativeZero, One, One);
        return new(Operation.Add, node, a, b, c, d, alpha, at.Operation == Operation.Subtract ? -beta : beta);
    }

    private (T Factor, int Left, int Right) Term(int node)
    {
        (T factor, int core) = graph.Split(node);
        return graph[core] is { Operation: Operation.Multiply } at && varies[core] ? (factor, at.A, at.B) : (factor, core, One);
    }

    private ColumnStep<T> Allocate(ColumnStep<T> step)
    {
        if (step.Operation == Operation.Invoke)
        {
            columns[step.Target] = ColumnCount++;
            return step;
        }

        ColumnStep<T> placed = step with { A = ColumnOf(step.A), B = ColumnOf(step.B), C = ColumnOf(step.C), D = ColumnOf(step.D) };
        foreach (int operand in (ReadOnlySpan<int>)[step.A, step.B, step.C, step.D])
        {
            if (lastUser[operand] == step.Target && varies[operand] && graph[operand].OperandCount > 0)
            {
                free.Push(columns[operand]);
                lastUser[operand] = 0;
            }
        }

        return placed with { Target = columns[step.Target] = free.TryPop(out int column) ? column : ColumnCount++ };
    }
}
