namespace Expo.Modeling.Fitting;

/// <summary>How much of a formula a pass over the data needs.</summary>
internal enum Order
{
    Values,

    /// <summary>Slopes that are good enough for a step.</summary>
    CoarseSlopes,
    Slopes,
    Curvatures,
}

/// <summary>A function of n parameters and some predictors, with its derivatives by the parameters, a chunk of data at a time. It is for one thread.</summary>
internal abstract class FitFormula<T>(int rows)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The columns of a chunk should stay in the first-level cache.
    protected const int LongestChunk = 256;

    public int Chunk { get; } = Math.Min(LongestChunk, rows);

    /// <summary>The plain code behind it; null for a traced formula.</summary>
    public virtual BlackBox<T>? Code => null;

    /// <summary>Whether the pass that has begun has second derivatives.</summary>
    public virtual bool HasCurvature => false;

    /// <summary>As many of the candidates as can be had in which the formula is linear, all at once.</summary>
    public virtual bool[] FindLinear(int n, Func<int, bool> isCandidate) => new bool[n];

    /// <summary>Whether a parameter may act by jumps alone.</summary>
    public virtual bool MayJump(int parameter) => true;

    public abstract void Begin(ReadOnlySpan<T> p, Observations<T> data, Order order);

    public abstract void Run(Observations<T> data, int start, int length);

    /// <summary>Over the last chunk: the value, and then the n slopes.</summary>
    public abstract ReadOnlySpan<T> Output(int k, int length);

    /// <summary>Takes Σ weight·∇²f over the last chunk from a matrix's upper triangle, by the end of the pass.</summary>
    public virtual void SubtractCurvature(ReadOnlySpan<T> weights, Triangle<T> matrix)
    {
    }
}
