using Expo.Sparse;

namespace Expo.Tests.Contract;

public enum Fault
{
    None,
    Analysis,
    Factorization,
    Memory,
    Inertia,
    Solve,
}

/// <summary>A linear solver that works but for one chosen fault, and counts its analyses.</summary>
internal sealed class FaultySolver<T, TInt>(Fault fault) : ISymmetricSolver<T, TInt>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TInt : unmanaged, IBinaryInteger<TInt>
{
    private readonly SparseLdl<T, TInt> inner = new(new() { ZeroTolerance = T.Zero });

    public int Analyses { get; private set; }

    public Inertia Inertia => inner.Inertia;

    public FactorStatus Analyse(TInt order, ReadOnlySpan<TInt> rows, ReadOnlySpan<TInt> columns, ReadOnlySpan<T> typicalValues = default)
    {
        Analyses++;
        return fault == Fault.Analysis ? FactorStatus.IndexOverflow : inner.Analyse(order, rows, columns, typicalValues);
    }

    public FactorStatus Factorize(ReadOnlySpan<T> values, int maxNegative = int.MaxValue) => fault switch
    {
        Fault.Factorization => FactorStatus.IndexOverflow,
        Fault.Memory => FactorStatus.OutOfMemory,
        Fault.Inertia => FactorStatus.TooManyNegative,
        _ => inner.Factorize(values, maxNegative),
    };

    public T Solve(Span<T> vector, T tolerance = default) => fault == Fault.Solve ? T.NaN : inner.Solve(vector, tolerance);

    public bool TryIncreaseStability() => inner.TryIncreaseStability();

    public void Reset() => inner.Reset();

    public void Dispose() => inner.Dispose();
}
