namespace Expo.Sparse.Numeric;

/// <summary>An approximate inverse of an equilibrated matrix, from which refinement gets its corrections.</summary>
internal interface IInverse<T>
{
    void Apply(Span<T> vector);

    /// <summary>The same for a residual that need only fall by a given factor, at which an iterative inverse may stop.</summary>
    void Correct(Span<T> residual, T reduction) => Apply(residual);
}
