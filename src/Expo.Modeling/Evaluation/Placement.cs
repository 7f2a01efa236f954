namespace Expo.Modeling.Evaluation;

/// <summary>A second derivative of an element by two of its inputs. Unless they are one input, it stands for its mirror image too.</summary>
internal readonly record struct SecondDerivative<T>(int First, int Second, bool IsDiagonal, Scaled<T> Value)
    where T : unmanaged, IFloatingPointIeee754<T>;

/// <summary>Where each node's value and each element's derivatives lie in the workspace. Only planning needs it.</summary>
internal sealed class Placement<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int[] strides;
    private readonly List<(int Node, Scaled<T> Slope)> slopes = [];
    private readonly List<SecondDerivative<T>> curvatures = [];

    public Placement(Network<T> network)
    {
        (Network, Calls) = (network, new CallBatch<T>?[network.Routines.Count]);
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

    /// <summary>The calls of each routine; null where no row depends on any.</summary>
    public CallBatch<T>?[] Calls { get; }

    /// <summary>The slot of each node's value. A call has its place in its batch.</summary>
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

    /// <summary>An element's slope by each node that it depends on. The next call overwrites them.</summary>
    public ReadOnlySpan<(int Node, Scaled<T> Slope)> Slopes(int element)
    {
        slopes.Clear();
        if (Network.HasKernel(element))
        {
            T[] fixedValues = Network.Fix(element);
            ReadOnlySpan<int> inputs = Network.Operands(element);
            foreach (KernelOutput output in CollectionsMarshal.AsSpan(Network.KernelOf(element).Gradient))
                slopes.Add((inputs[output.Row], Derivative(element, output, fixedValues)));
        }
        else if (Network.IsOutput(element) && Network.OutputOf(element) is var (call, index))
        {
            Calls[Network.RoutineOf(call)]!.ListSlopes(SlotOf[call], index, Network.Operands(call), slopes);
        }

        return CollectionsMarshal.AsSpan(slopes);
    }

    /// <summary>
    /// An element's second derivatives, in one triangle. A call has those of its outputs, each times its weight. The next call overwrites them.
    /// </summary>
    public ReadOnlySpan<SecondDerivative<T>> Curvatures(int element)
    {
        curvatures.Clear();
        ReadOnlySpan<int> inputs = Network.Operands(element);
        if (Network.HasKernel(element))
        {
            T[] fixedValues = Network.Fix(element);
            foreach (KernelOutput output in CollectionsMarshal.AsSpan(Network.KernelOf(element).Hessian))
                curvatures.Add(new(inputs[output.Row], inputs[output.Column], output.Row == output.Column, Derivative(element, output, fixedValues)));
        }
        else if (Network.IsCall(element))
        {
            Calls[Network.RoutineOf(element)]!.ListCurvatures(SlotOf[element], inputs, curvatures);
        }

        return CollectionsMarshal.AsSpan(curvatures);
    }

    private Scaled<T> Derivative(int element, KernelOutput output, T[] fixedValues) =>
        new(fixedValues[output.Fixed], output.Varying == ExpressionGraph<T>.One ? Scaled<T>.None : SlotIn(element, output.Varying));
}
