namespace Expo.Modeling.Evaluation;

/// <summary>
/// Derivatives by sweeps over a network's edges, for when few rows depend on long chains, as at the end of a simulation. The gradients of the nodes
/// along such a chain grow as the square of its length, and a sweep only as the length. A product with the Hessian is a forward sweep and a reverse one.
/// </summary>
internal sealed class ReverseSweeps<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Placement<T> placement;
    private readonly Network<T> network;
    private readonly Workspace<T> workspace;

    // Each node's edges to the nodes that it depends on, with their slopes: as planned, and at the present point.
    private readonly int[] firstEdge, targets;
    private readonly Scaled<T>[] planned;
    private readonly T[] slopes, adjoints;

    // The sums and elements that each constraint depends on, from the last down.
    private readonly int[][] nodesOfRow;
    private readonly int[] rowEnds;
    private Segments<(int Node, SecondDerivative<T> Entry)>? curvatures;
    private T[] tangents = [], lagrangian = [], multipliers = [];
    private bool hasLagrangian;

    public ReverseSweeps(Placement<T> placement, Workspace<T> workspace)
    {
        (this.placement, network, this.workspace) = (placement, placement.Network, workspace);
        (firstEdge, adjoints) = (new int[network.Count + 1], new T[network.Count]);
        (targets, planned) = ListEdges();
        (slopes, nodesOfRow, rowEnds) = (new T[targets.Length], new int[network.RowCount - 1][], new int[network.RowCount - 1]);
        (List<int> columns, List<int> found, int[] seenBy) = ([], [], new int[network.Count]);
        for (int i = 0; i < rowEnds.Length; i++)
        {
            network.Deadline.Check(i, found.Count);
            Walk(network.FirstRow + 1 + i, node => targets.AsSpan(firstEdge[node]..firstEdge[node + 1]), seenBy, found);
            found.Sort();
            columns.AddRange(found.TakeWhile(node => node < network.VariableCount));
            (nodesOfRow[i], rowEnds[i]) = ([.. found.Where(node => node >= network.LeafCount).Reverse()], columns.Count);
        }

        (Rows, Columns) = (Buckets.Owners(rowEnds), [.. columns]);
    }

    private delegate ReadOnlySpan<int> Neighbours(int node);

    public int[] Rows { get; }

    public int[] Columns { get; }

    /// <summary>Whether one sweep for each row would pass fewer nodes and operands than this, in all.</summary>
    public static bool TakeLessThan(Network<T> network, long work)
    {
        (List<int> found, int[] seenBy) = ([], new int[network.Count]);
        for (int row = network.FirstRow; row < network.Count && work > 0; row++)
            work -= Walk(row, node => node < network.LeafCount ? [] : network.Operands(node), seenBy, found);
        return work > 0;
    }

    /// <summary>Takes the slopes at a new point.</summary>
    public void Load(T[] slots)
    {
        for (int edge = 0; edge < slopes.Length; edge++)
            slopes[edge] = planned[edge].ValueIn(slots);
        Forget();
    }

    /// <summary>Notes that the calls' second derivatives are no longer those of the last product.</summary>
    public void Forget() => hasLagrangian = false;

    public void EvaluateGradient(Span<T> g) => Combine(T.One, T.Zero, [], g);

    public void EvaluateJacobian(Span<T> j)
    {
        Array.Clear(adjoints);
        for (int i = 0, entry = 0; i < rowEnds.Length; i++)
        {
            adjoints[network.FirstRow + 1 + i] = T.One;
            foreach (int node in nodesOfRow[i])
            {
                PassDown(node, adjoints);
                adjoints[node] = T.Zero;
            }

            for (; entry < rowEnds[i]; entry++)
                (j[entry], adjoints[Columns[entry]]) = (adjoints[Columns[entry]], T.Zero);
        }
    }

    public void MultiplyJacobian(bool transposed, ReadOnlySpan<T> v, Span<T> product)
    {
        if (transposed)
            Combine(T.Zero, T.One, v, product);
        else
            PassUp(v).AsSpan(network.FirstRow + 1).CopyTo(product);
    }

    /// <summary>Lists the second derivatives, which may take more slots.</summary>
    public void PlanProducts()
    {
        if (curvatures is not null)
            return;

        (curvatures, lagrangian, multipliers) = (new(), new T[network.Count], new T[rowEnds.Length]);
        foreach (CallBatch<T>? batch in placement.Calls)
            batch?.PlanCurvatures(workspace);
        for (int node = network.LeafCount; node < network.FirstRow; node++)
        {
            foreach (SecondDerivative<T> entry in placement.IsLive[node] && network.IsElement(node) ? placement.Curvatures(node) : [])
                curvatures.Add((node, entry));
        }
    }

    public void MultiplyHessian(T[] slots, ReadOnlySpan<T> y, ReadOnlySpan<T> v, Span<T> product)
    {
        if (!hasLagrangian || !y.SequenceEqual(multipliers))
            Weigh(slots, y);
        T[] change = PassUp(v);
        Array.Clear(adjoints);
        for (int segment = 0; segment < curvatures!.SegmentCount; segment++)
        {
            foreach ((int node, (int a, int b, bool isDiagonal, Scaled<T> value)) in curvatures.Segment(segment))
            {
                T weight = Times(lagrangian[node], value.ValueIn(slots));
                adjoints[a] += Times(weight, change[b]);
                adjoints[b] += isDiagonal ? T.Zero : Times(weight, change[a]);
            }
        }

        Sweep(product);
    }

    /// <summary>Lists a root and all below it, and returns the work.</summary>
    private static long Walk(int root, Neighbours below, int[] seenBy, List<int> found)
    {
        long work = 0;
        found.Clear();
        found.Add(root);
        for (int k = 0; k < found.Count; k++, work++)
        {
            foreach (int next in below(found[k]))
            {
                if (seenBy[next] != root)
                    found.Add(next);
                (seenBy[next], work) = (root, work + 1);
            }
        }

        return work;
    }

    // A branch that is not taken has no weight, and may have no slope.
    private static T Times(T a, T b) => T.IsZero(a) || T.IsZero(b) ? T.Zero : a * b;

    private (int[] Targets, Scaled<T>[] Slopes) ListEdges()
    {
        (bool[] varies, Segments<int> ends, Segments<Scaled<T>> edges) = (network.Varying(), new(), new());
        void Add(int target, Scaled<T> slope)
        {
            if (!varies[target] || T.IsZero(slope.Weight))
                return;
            ends.Add(target);
            edges.Add(slope);
        }

        for (int node = network.LeafCount; node < network.Count; firstEdge[++node] = ends.Count)
        {
            network.Deadline.Check(node);
            foreach ((int input, Scaled<T> slope) in placement.IsLive[node] && network.IsElement(node) ? placement.Slopes(node) : [])
                Add(input, slope);
            for (int k = 0; placement.IsLive[node] && !network.IsElement(node) && k < network.Operands(node).Length; k++)
                Add(network.Operands(node)[k], new(network.Weights(node)[k], Scaled<T>.None));
        }

        return (ends.ToArray(), edges.ToArray());
    }

    /// <summary>Finds the Lagrangian's adjoints, and with them the calls' second derivatives.</summary>
    private void Weigh(T[] slots, ReadOnlySpan<T> y)
    {
        Combine(T.One, T.NegativeOne, y, []);
        adjoints.CopyTo(lagrangian, 0);
        foreach (CallBatch<T>? batch in placement.Calls)
        {
            for (int k = 0; k < batch?.OutputNodes.Length; k++)
            {
                // A call's second derivatives have their weights in them already.
                int output = batch.OutputNodes[k];
                batch.Weights[k] = output < 0 ? T.Zero : adjoints[output];
                if (output >= 0)
                    lagrangian[network.OutputOf(output).Call] = T.One;
            }

            batch?.EvaluateCurvatures(slots);
        }

        y.CopyTo(multipliers);
        hasLagrangian = true;
    }

    /// <summary>The gradient of ofObjective·f + factor·yᵀc.</summary>
    private void Combine(T ofObjective, T factor, ReadOnlySpan<T> y, Span<T> gradient)
    {
        Array.Clear(adjoints);
        adjoints[network.FirstRow] = ofObjective;
        for (int i = 0; i < y.Length; i++)
            adjoints[network.FirstRow + 1 + i] = factor * y[i];
        Sweep(gradient);
    }

    private void Sweep(Span<T> gradient)
    {
        for (int node = adjoints.Length - 1, last = network.LeafCount; node >= last; node--)
            PassDown(node, adjoints);
        adjoints.AsSpan(0, gradient.Length).CopyTo(gradient);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void PassDown(int node, T[] sums)
    {
        T adjoint = sums[node];
        for (int edge = firstEdge[node], end = T.IsZero(adjoint) ? 0 : firstEdge[node + 1]; edge < end; edge++)
            sums[targets[edge]] += adjoint * slopes[edge];
    }

    /// <summary>The change in every node along v.</summary>
    private T[] PassUp(ReadOnlySpan<T> v)
    {
        T[] change = Scalar.Sized(ref tangents, network.Count);
        v.CopyTo(change);
        for (int node = network.LeafCount; node < change.Length; node++)
        {
            T sum = T.Zero;
            for (int edge = firstEdge[node]; edge < firstEdge[node + 1]; edge++)
                sum += Times(slopes[edge], change[targets[edge]]);
            change[node] = sum;
        }

        return change;
    }
}
