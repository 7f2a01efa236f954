namespace Expo.Modeling.Domains;

/// <summary>The sparse gradient of one node of a trace, by a reverse sweep over what the node depends on and no more.</summary>
internal sealed class GradientSweep<T>(Trace<T> trace, LocalDerivatives<T> derivatives)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly PriorityQueue<int, int> waiting = new();
    private readonly Dictionary<int, T> adjoints = [];
    private readonly List<(int Variable, T Slope)> entries = [];

    /// <summary>The operations that the last sweep passed.</summary>
    public List<int> Passed { get; } = [];

    /// <summary>The operands that all sweeps have passed.</summary>
    public long Work { get; private set; }

    /// <summary>An entry for every variable below the node that is not fixed, even where the slope is 0.</summary>
    public (int Variable, T Slope)[] Of(int root)
    {
        entries.Clear();
        Passed.Clear();
        Add(root, T.One);
        while (waiting.TryDequeue(out int node, out _) && adjoints.Remove(node, out T adjoint))
        {
            if (node < trace.VariableCount)
            {
                entries.Add((node, adjoint));
                continue;
            }

            Passed.Add(node);
            ReadOnlySpan<int> operands = trace.Operands(node);
            ReadOnlySpan<T> slopes = derivatives.Slopes(node);
            Work += operands.Length;

            // A branch that is not taken may have no slope.
            for (int k = 0; k < operands.Length; k++)
                Add(operands[k], T.IsZero(adjoint) ? T.Zero : adjoint * slopes[k]);
        }

        return [.. entries];
    }

    private void Add(int node, T adjoint)
    {
        if (!trace.Varies(node))
            return;

        CollectionsMarshal.GetValueRefOrAddDefault(adjoints, node, out bool isWaiting) += adjoint;
        if (!isWaiting)
            waiting.Enqueue(node, -node);
    }
}
