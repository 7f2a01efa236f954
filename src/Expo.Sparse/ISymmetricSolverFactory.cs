namespace Expo.Sparse;

/// <summary>Makes solvers of one kind, for a caller that picks the precision and the index type.</summary>
public interface ISymmetricSolverFactory
{
    /// <summary>What logs and messages call these solvers.</summary>
    string Name { get; }

    /// <summary>Makes a solver, for the caller to dispose of. Null if there is none in <typeparamref name="T"/>.</summary>
    /// <param name="options">The caller's wishes. The pivot threshold and the zero tolerance matter most.</param>
    /// <typeparam name="T">The type of the values.</typeparam>
    /// <typeparam name="TInt">The type of the indices.</typeparam>
    ISymmetricSolver<T, TInt>? Create<T, TInt>(LdlOptions<T> options)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TInt : unmanaged, IBinaryInteger<TInt>;
}
