namespace Expo.Sparse;

/// <summary>A direct solver of symmetric indefinite systems: analyse once, factorise many times, solve.</summary>
/// <typeparam name="T">The type of the values.</typeparam>
/// <typeparam name="TInt">The type of the indices.</typeparam>
public interface ISymmetricSolver<T, TInt> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
    where TInt : unmanaged, IBinaryInteger<TInt>
{
    /// <summary>The inertia found by the last factorisation; the counts so far, if it stopped early.</summary>
    Inertia Inertia { get; }

    /// <summary>Sentences for the user on why the last analysis or factorisation failed, where its status does not say all. Otherwise null.</summary>
    string? Failure => null;

    /// <summary>Orders a pattern and plans its factorisation.</summary>
    /// <param name="order">The number of rows.</param>
    /// <param name="rows">The row of each entry, from 0. An entry stands for its mirror image too, and duplicates add up.</param>
    /// <param name="columns">The column of each entry, from 0.</param>
    /// <param name="typicalValues">Values like those to come, which show the weak diagonals. May be empty.</param>
    FactorStatus Analyse(TInt order, ReadOnlySpan<TInt> rows, ReadOnlySpan<TInt> columns, ReadOnlySpan<T> typicalValues = default);

    /// <summary>Factorises a matrix with the analysed pattern.</summary>
    /// <param name="values">The entries, in the order given to <see cref="Analyse"/>.</param>
    /// <param name="maxNegative">The solver may stop as soon as it finds more negative eigenvalues than this.</param>
    FactorStatus Factorize(ReadOnlySpan<T> values, int maxNegative = int.MaxValue);

    /// <summary>Solves with the last factorisation, and refines the solution while that helps.</summary>
    /// <param name="vector">The right-hand side on entry, the solution on return.</param>
    /// <param name="tolerance">Refinement stops once the backward error is this small. Zero asks for the best.</param>
    /// <returns>The backward error of the solution; not finite if the solve broke down.</returns>
    T Solve(Span<T> vector, T tolerance = default);

    /// <summary>Makes later factorisations more stable, and slower. False if they are as stable as they get.</summary>
    bool TryIncreaseStability();

    /// <summary>Undoes <see cref="TryIncreaseStability"/> and forgets whatever else earlier factorisations taught, but keeps the analysis.</summary>
    void Reset();
}
