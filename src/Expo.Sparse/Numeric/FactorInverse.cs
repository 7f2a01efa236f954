using Expo.Sparse.Kernels;

namespace Expo.Sparse.Numeric;

/// <summary>The inverse that substitution in L, D and Lᵀ gives.</summary>
internal sealed class FactorInverse<T>(FactorSegment<T>[] factor, DenseKernels<T> kernels) : IInverse<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Substitution<T> substitution = new(kernels);

    public void Apply(Span<T> vector) => substitution.Solve(factor, vector);
}
