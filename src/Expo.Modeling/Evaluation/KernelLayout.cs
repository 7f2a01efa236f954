namespace Expo.Modeling.Evaluation;

/// <summary>
/// The steps of a kernel's three phases, and the column of storage that each node has. Kept columns come first:
/// they outlive a phase. Constants follow, and then registers, which are reused.
/// </summary>
internal sealed class KernelLayout
{
    private const int Unused = -1;

    /// <param name="count">The number of nodes.</param>
    /// <param name="nodes">The node with a given number.</param>
    /// <param name="varies">Which nodes depend on an input.</param>
    /// <param name="results">For each phase, the nodes that it must leave behind.</param>
    public KernelLayout(int count, Func<int, Node> nodes, bool[] varies, int[][] results)
    {
        (Column, Steps) = (new int[count], new List<int>[results.Length]);
        for (int node = 0; node < count; node++)
            Column[node] = Unused;

        var done = new bool[count];
        var kept = new bool[count];
        for (int phase = 0; phase < results.Length; phase++)
            Steps[phase] = Schedule(nodes, varies, results[phase], done, kept);

        for (int node = 0; node < count; node++)
        {
            if (kept[node] && nodes(node).Operation != Operation.Constant)
                Column[node] = ColumnCount++;
            if (kept[node] && !varies[node])
                FixedNodes.Add(node);
        }

        KeptCount = ColumnCount;
        foreach (int node in FixedNodes)
        {
            if (Column[node] == Unused)
                Column[node] = ColumnCount++;
        }

        FirstRegister = ColumnCount;
        AssignRegisters(nodes, kept);
    }

    /// <summary>For each phase, the nodes to work out, in order. An input among them is fetched.</summary>
    public List<int>[] Steps { get; }

    /// <summary>The operands of steps that do not vary: constants, and functions of the parameters.</summary>
    public List<int> FixedNodes { get; } = [];

    public int[] Column { get; }

    public int KeptCount { get; }

    public int FirstRegister { get; }

    public int ColumnCount { get; private set; }

    private static List<int> Schedule(Func<int, Node> nodes, bool[] varies, int[] results, bool[] done, bool[] kept)
    {
        var needed = new bool[done.Length];
        foreach (int result in results)
            needed[result] = kept[result] = nodes(result).Operation != Operation.Input;

        var steps = new List<int>();
        for (int node = needed.Length - 1; node >= 0; node--)
        {
            if (!needed[node])
                continue;

            if (done[node] || !varies[node])
            {
                kept[node] = true;
                continue;
            }

            Node at = nodes(node);
            steps.Add(node);
            done[node] = at.Operation != Operation.Input;
            for (int k = 0; k < at.OperandCount; k++)
                needed[at[k]] = true;
        }

        steps.Reverse();
        return steps;
    }

    private void AssignRegisters(Func<int, Node> nodes, bool[] kept)
    {
        var lastUser = new int[kept.Length];
        var free = new List<int>();
        foreach (List<int> steps in Steps)
        {
            foreach (int step in steps)
            {
                Node at = nodes(step);
                for (int k = 0; k < at.OperandCount; k++)
                    lastUser[at[k]] = step;
            }

            foreach (int step in steps)
            {
                // An input is fetched again in each phase, so it keeps its register to itself.
                Node at = nodes(step);
                if (Column[step] == Unused && (free.Count == 0 || at.Operation == Operation.Input))
                {
                    Column[step] = ColumnCount++;
                }
                else if (Column[step] == Unused)
                {
                    Column[step] = free[^1];
                    free.RemoveAt(free.Count - 1);
                }

                for (int k = 0; k < at.OperandCount; k++)
                {
                    if (lastUser[at[k]] == step && !kept[at[k]] && nodes(at[k]).Operation != Operation.Input)
                    {
                        free.Add(Column[at[k]]);
                        lastUser[at[k]] = Unused;
                    }
                }
            }
        }
    }
}
