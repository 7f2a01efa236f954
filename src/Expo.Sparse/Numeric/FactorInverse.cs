namespace Expo.Sparse.Numeric;

/// <summary>The inverse that substitution in L, D and Lᵀ gives.</summary>
internal sealed class FactorInverse<T>(FactorSegment<T>[] factor, DenseKernels<T> kernels, Team? team = null) : IInverse<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Substitution<T> substitution = new(kernels);

    // The independent segments, from the largest down, each with work space of its own.
    private readonly (FactorSegment<T> Segment, Substitution<T> Substitution)[] subtrees = team is null ? [] : Subtrees(factor, kernels);

    /// <summary>Going back, a subtree writes only its own rows, so threads can share that. Going forward, it adds to its ancestors' in a fixed order.</summary>
    public void Apply(Span<T> vector)
    {
        ref T x = ref MemoryMarshal.GetReference(vector);
        foreach (FactorSegment<T> segment in factor)
            substitution.Forward(segment, ref x);
        foreach (FactorSegment<T> segment in factor)
            segment.Inverse.ApplyBlocks(vector);
        Substitution<T>.Multiply(vector, factor[0].Inverse.Singles);
        for (int i = factor.Length - 1; i >= 0; i--)
        {
            if (subtrees.Length == 0 || !factor[i].IsIndependent)
                substitution.Backward(factor[i], ref x);
        }

        if (subtrees.Length > 0)
            team!.For(subtrees.Length, new BackwardJob(subtrees, vector));
    }

    private static (FactorSegment<T>, Substitution<T>)[] Subtrees(FactorSegment<T>[] factor, DenseKernels<T> kernels) =>
        [.. factor.Where(segment => segment.IsIndependent).OrderByDescending(segment => segment.EndFront - segment.FirstFront)
            .Select(segment => (segment, new Substitution<T>(kernels)))];

    private readonly ref struct BackwardJob((FactorSegment<T> Segment, Substitution<T> Substitution)[] subtrees, Span<T> vector) : IJob
    {
        private readonly Span<T> vector = vector;

        public void Run(int task) => subtrees[task].Substitution.Backward(subtrees[task].Segment, ref MemoryMarshal.GetReference(vector));
    }
}
