namespace Expo.Sparse.Numeric;

/// <summary>An approximate inverse of an equilibrated matrix, from which refinement gets its corrections.</summary>
internal interface IInverse<T>
{
    void Apply(Span<T> vector);
}
