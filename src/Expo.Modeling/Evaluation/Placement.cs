namespace Expo.Modeling.Evaluation;

/// <summary>Where each node's value and each element's derivatives lie in the workspace. Only planning needs it.</summary>
internal sealed class Placement<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int[] strides;

    public Placement(Network<T> network)
    {
        Network = network;
        SlotOf = new int[network.Count];
        strides = new int[network.Count];
        for (int leaf = 0; leaf < network.LeafCount; leaf++)
            SlotOf[leaf] = leaf;

        IsLive = new bool[network.Count];
        for (int node = network.Count - 1; node >= network.LeafCount; node--)
        {
            if (!IsLive[node] && node < network.FirstRow)
                continue;

            IsLive[node] = true;
            foreach (int operand in network.Operands(node))
                IsLive[operand] = true;
        }
    }

    public Network<T> Network { get; }

    /// <summary>The slot of each node's value.</summary>
    public int[] SlotOf { get; }

    /// <summary>Which nodes some row depends on.</summary>
    public bool[] IsLive { get; }

    /// <summary>Records the slot of an element's first column, and the distance to the next.</summary>
    public void Place(int element, int first, int stride)
    {
        Kernel<T> kernel = Network.KernelOf(element);
        (SlotOf[element], strides[element]) = (first + (kernel.Layout.Column[kernel.Value] * stride), stride);
    }

    /// <summary>The slot of a node of an element's kernel.</summary>
    public int SlotIn(int element, int node)
    {
        Kernel<T> kernel = Network.KernelOf(element);
        Node at = kernel.Graph[node];
        return at.Operation == Operation.Input
            ? SlotOf[Network.Operands(element)[at.A]]
            : SlotOf[element] + ((kernel.Layout.Column[node] - kernel.Layout.Column[kernel.Value]) * strides[element]);
    }

    /// <summary>A derivative of an element, given the element's values from <see cref="Network{T}.Fix"/>.</summary>
    public Scaled<T> Derivative(int element, KernelOutput output, T[] fixedValues) =>
        new(fixedValues[output.Fixed], output.Varying == ExpressionGraph<T>.One ? Scaled<T>.None : SlotIn(element, output.Varying));
}
