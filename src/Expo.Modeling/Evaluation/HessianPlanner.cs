namespace Expo.Modeling.Evaluation;

/// <summary>The Hessian of the Lagrangian, as arithmetic on the multipliers and the elements' own derivatives.</summary>
/// <remarks>The calls take their outputs' adjoints as weights, so they come between the adjoints and the other intermediates.</remarks>
internal sealed record HessianPlan<T>(
    int FirstMultiplier, Intermediates<T> Adjoints, (CallBatch<T> Batch, Scaled<T>[] Weights)[] Calls, Intermediates<T> Intermediates,
    TermList<T> Terms, DenseBlock<T>[] Blocks, int[] Rows, int[] Columns)
    where T : unmanaged, IFloatingPointIeee754<T>;

/// <summary>
/// Expands H = Σ λₑ·(∂²e/∂a∂b)·∇a·∇bᵀ over the elements e and the pairs of their inputs a and b, where λₑ is
/// the element's adjoint. Small outer products become single terms, and large or repeated ones dense blocks.
/// </summary>
internal sealed class HessianPlanner<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A product with a side shorter than this is never worth a block.
    private const int NarrowestBlock = 4;

    // Below this many entries in all its products together, a block's overhead outweighs its speed.
    private const int LeastBlockWork = 144;

    private readonly Placement<T> placement;
    private readonly GradientStore<T> store;
    private readonly Intermediates<T> ofAdjoints, intermediates;
    private readonly Adjoints<T> adjoints;
    private readonly int firstMultiplier;
    private readonly TermList<T> terms;
    private readonly HessianStructure<T> structure;
    private readonly Dictionary<int, List<DenseBlock<T>>> blocksByHash = [];
    private readonly List<DenseBlock<T>> blocks = [];

    public HessianPlanner(Placement<T> placement, GradientStore<T> store, Workspace<T> workspace)
    {
        (this.placement, this.store) = (placement, store);
        firstMultiplier = workspace.Allocate(placement.Network.RowCount - 1);
        ofAdjoints = new(workspace, placement.Network.HasBranches);
        adjoints = new(placement, ofAdjoints, firstMultiplier);
        intermediates = new(workspace, placement.Network.HasBranches);
        terms = new(placement.Network.HasBranches);
        structure = new(placement.Network.VariableCount, terms);
    }

    public HessianPlan<T> Plan()
    {
        Network<T> network = placement.Network;
        for (int node = network.LeafCount; node < network.FirstRow; node++)
        {
            network.Deadline.Check(node);
            if (network.IsCall(node) && placement.IsLive[node])
                AddElement(node, new(T.One, Scaled<T>.None));
            else if (network.IsElement(node) && !T.IsZero(adjoints[node].Weight))
                AddElement(node, adjoints[node]);
        }

        foreach (DenseBlock<T> block in blocks)
        {
            if ((long)block.Products.Count * block.Rows.Length * block.Columns.Length >= LeastBlockWork)
                structure.Add(block);
            else
                block.Products.ForEach(product => AddTerms(product.Coefficient, product.Left, product.Right));
        }

        (int[] rows, int[] columns) = structure.Resolve();
        List<DenseBlock<T>> varying = [];
        T[]? constants = null;
        foreach (DenseBlock<T> block in structure.Blocks)
        {
            block.Prepare(store);
            if (block.IsConstant)
                block.AddTo(constants ??= new T[rows.Length], []);
            else
                varying.Add(block);
        }

        for (int k = 0; k < constants?.Length; k++)
            terms.Add(k, constants[k], Scaled<T>.None, Scaled<T>.None);
        List<(CallBatch<T>, Scaled<T>[])> calls = [];
        foreach (CallBatch<T>? batch in placement.Calls)
        {
            if (batch is not null)
                calls.Add((batch, Array.ConvertAll(batch.OutputNodes, WeightOf)));
        }

        return new(firstMultiplier, ofAdjoints, [.. calls], intermediates, terms, [.. varying], rows, columns);
    }

    private static bool AreConstant(ReadOnlySpan<Scaled<T>> entries)
    {
        foreach (Scaled<T> entry in entries)
        {
            if (!entry.IsConstant)
                return false;
        }

        return true;
    }

    private Scaled<T> WeightOf(int output) => output < 0 || T.IsZero(adjoints[output].Weight) ? new(T.Zero, Scaled<T>.None) : adjoints[output];

    private void AddElement(int element, Scaled<T> adjoint)
    {
        foreach ((int a, int b, bool isDiagonal, Scaled<T> curvature) in placement.Curvatures(element))
        {
            if (T.IsZero(curvature.Weight) || store.Variables(a).IsEmpty || store.Variables(b).IsEmpty)
                continue;

            AddProduct(adjoint, curvature, a, b);
            if (!isDiagonal)
                AddProduct(adjoint, curvature, b, a);
        }
    }

    // The lower triangle of adjoint·curvature·∇left·∇rightᵀ.
    private void AddProduct(Scaled<T> adjoint, Scaled<T> curvature, int left, int right)
    {
        ReadOnlySpan<int> rows = store.Variables(left), columns = store.Variables(right);
        if (rows[^1] < columns[0])
            return;

        bool isLinear = AreConstant(store.Entries(left)) && AreConstant(store.Entries(right));
        if (rows.Length == 1 && columns.Length == 1 && isLinear)
        {
            T weight = adjoint.Weight * curvature.Weight * store.Entries(left)[0].Weight * store.Entries(right)[0].Weight;
            structure.Add(rows[0], columns[0], weight, adjoint.Slot, curvature.Slot);
            return;
        }

        Scaled<T> coefficient = intermediates.Multiply(adjoint, curvature);
        if (Math.Min(rows.Length, columns.Length) < NarrowestBlock)
            AddTerms(coefficient, left, right);
        else
            BlockOf(rows, columns, isLinear && coefficient.IsConstant).Products.Add(new(coefficient, left, right));
    }

    private void AddTerms(Scaled<T> coefficient, int left, int right)
    {
        ReadOnlySpan<int> rows = store.Variables(left), columns = store.Variables(right);
        ReadOnlySpan<Scaled<T>> leftEntries = store.Entries(left), rightEntries = store.Entries(right);
        for (int i = 0; i < rows.Length; i++)
        {
            if (rows[i] < columns[0])
                continue;

            Scaled<T> scaled = intermediates.Multiply(coefficient, leftEntries[i]);
            for (int j = 0; j < columns.Length && columns[j] <= rows[i]; j++)
                structure.Add(rows[i], columns[j], scaled.Weight * rightEntries[j].Weight, scaled.Slot, rightEntries[j].Slot);
        }
    }

    private DenseBlock<T> BlockOf(ReadOnlySpan<int> rows, ReadOnlySpan<int> columns, bool isConstant)
    {
        var hash = default(HashCode);
        hash.AddBytes(MemoryMarshal.AsBytes(rows));
        hash.AddBytes(MemoryMarshal.AsBytes(columns));
        List<DenseBlock<T>> candidates = CollectionsMarshal.GetValueRefOrAddDefault(blocksByHash, hash.ToHashCode(), out _) ??= [];
        foreach (DenseBlock<T> candidate in candidates)
        {
            if (candidate.IsConstant == isConstant && rows.SequenceEqual(candidate.Rows) && columns.SequenceEqual(candidate.Columns))
                return candidate;
        }

        var block = new DenseBlock<T>(rows.ToArray(), columns.ToArray(), isConstant);
        candidates.Add(block);
        blocks.Add(block);
        return block;
    }
}
