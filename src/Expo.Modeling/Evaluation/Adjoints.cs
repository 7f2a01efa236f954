namespace Expo.Modeling.Evaluation;

/// <summary>The derivative of the Lagrangian f − yᵀc with respect to each node, by a symbolic reverse sweep.</summary>
internal sealed class Adjoints<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int None = Scaled<T>.None;

    private readonly Intermediates<T> intermediates;
    private readonly Scaled<T>[] adjoints;

    // Which nodes have an element at or below them. No other needs an adjoint.
    private readonly bool[] isCurved;
    private readonly bool[] ownsSlot;

    public Adjoints(Placement<T> placement, Intermediates<T> intermediates, int firstMultiplier)
    {
        Network<T> network = placement.Network;
        this.intermediates = intermediates;
        (adjoints, isCurved, ownsSlot) = (new Scaled<T>[network.Count], new bool[network.Count], new bool[network.Count]);
        for (int node = network.LeafCount; node < network.Count; node++)
        {
            isCurved[node] = network.IsElement(node);
            foreach (int operand in network.Operands(node))
                isCurved[node] |= isCurved[operand];
        }

        adjoints[network.FirstRow] = new(T.One, None);
        for (int row = 1; row < network.RowCount; row++)
            adjoints[network.FirstRow + row] = new(T.NegativeOne, firstMultiplier + row - 1);

        for (int node = network.Count - 1; node >= network.LeafCount; node--)
        {
            if (isCurved[node] && !T.IsZero(adjoints[node].Weight))
                PassDown(placement, node);
        }
    }

    /// <summary>A node's adjoint. Its weight is zero if the Lagrangian does not depend on the node.</summary>
    public Scaled<T> this[int node] => adjoints[node];

    private void PassDown(Placement<T> placement, int node)
    {
        Network<T> network = placement.Network;
        ReadOnlySpan<int> operands = network.Operands(node);
        if (network.IsElement(node))
        {
            bool isAnyCurved = false;
            foreach (int operand in operands)
                isAnyCurved |= isCurved[operand];
            foreach ((int input, Scaled<T> slope) in isAnyCurved ? placement.Slopes(node) : [])
            {
                if (isCurved[input])
                    Add(input, adjoints[node], slope);
            }

            return;
        }

        ReadOnlySpan<T> weights = network.Weights(node);
        for (int k = 0; k < operands.Length; k++)
        {
            if (isCurved[operands[k]])
                Add(operands[k], adjoints[node], new(weights[k], None));
        }
    }

    private void Add(int node, Scaled<T> a, Scaled<T> b)
    {
        T weight = a.Weight * b.Weight;
        if (T.IsZero(weight))
            return;

        ref Scaled<T> sum = ref adjoints[node];
        int slot = Math.Max(a.Slot, b.Slot);
        if (!ownsSlot[node] && (a.IsConstant || b.IsConstant) && (T.IsZero(sum.Weight) || sum.Slot == slot))
        {
            sum = new(sum.Weight + weight, slot);
            return;
        }

        if (!ownsSlot[node])
        {
            int own = intermediates.Allocate();
            if (!T.IsZero(sum.Weight))
                intermediates.Add(own, sum.Weight, sum.Slot, None);
            (sum, ownsSlot[node]) = (new(T.One, own), true);
        }

        intermediates.Add(sum.Slot, weight, a.Slot, b.Slot);
    }
}
