namespace Expo.Modeling.Evaluation;

/// <summary>The sparse gradients of nodes: for each variable in increasing order, where the derivative will be found.</summary>
internal sealed class GradientStore<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly List<int> variables;
    private readonly List<Scaled<T>> entries;
    private readonly int[] ends;

    public GradientStore(Network<T> network, int room)
    {
        (variables, entries) = (new(room), new(room));
        ends = new int[network.FirstRow + 1];
        for (int leaf = 0; leaf < network.LeafCount; leaf++)
        {
            if (leaf < network.VariableCount)
                Add(leaf, new(T.One, Scaled<T>.None));
            End(leaf);
        }
    }

    public ReadOnlySpan<int> Variables(int node) => CollectionsMarshal.AsSpan(variables)[ends[node]..ends[node + 1]];

    public ReadOnlySpan<Scaled<T>> Entries(int node) => CollectionsMarshal.AsSpan(entries)[ends[node]..ends[node + 1]];

    public void Add(int variable, Scaled<T> entry)
    {
        variables.Add(variable);
        entries.Add(entry);
    }

    /// <summary>Closes a node's gradient. Every node is closed, in order.</summary>
    public void End(int node) => ends[node + 1] = variables.Count;
}
