namespace Expo.Dense;

/// <summary>A small upper triangle R, usually that of a tall matrix A = QR whose rows arrive a block at a time and are not kept.</summary>
internal sealed class Triangle<T>(int capacity)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A sum of squares below this may have lost terms to underflow.
    private static readonly T LeastSafeSquare = Precision<T>.Smallest / Precision<T>.Epsilon;

    private readonly int capacity = capacity;
    private readonly T[] entries = new T[capacity * capacity];

    public int Order { get; private set; } = capacity;

    public ref T this[int row, int column] => ref entries[(column * capacity) + row];

    /// <summary>‖v‖₂, without overflow or underflow on the way.</summary>
    public static T Norm(ReadOnlySpan<T> vector) =>
        Vectors<T>.Dot(vector, vector) is var sum && (IsSafe(sum) || T.IsNaN(sum)) ? T.Sqrt(sum) : ScaledNorm(vector);

    [MethodImpl(AggressiveInlining)]
    private static bool IsSafe(T sumOfSquares) => sumOfSquares >= LeastSafeSquare && T.IsFinite(sumOfSquares);

    private static T ScaledNorm(ReadOnlySpan<T> vector)
    {
        T largest = MaxNorm(vector);
        if (T.IsZero(largest))
            return largest;

        T sum = T.Zero;
        foreach (T entry in vector)
            sum += entry / largest * (entry / largest);
        return largest * T.Sqrt(sum);
    }

    /// <summary>A whole column, with its zeros.</summary>
    public Span<T> Column(int column) => entries.AsSpan(column * capacity, Order);

    public void Clear(int order)
    {
        Order = order;
        Array.Clear(entries);
    }

    public void Scale(T factor) => Vectors<T>.Scale(entries, factor);

    public void CopyTo(Triangle<T> target)
    {
        target.Order = Order;
        entries.CopyTo(target.entries, 0);
    }

    /// <summary>Takes in more rows of A, by Householder's reflections. The block is stored by columns, and is overwritten.</summary>
    public void Absorb(Span<T> block, int stride, int rows)
    {
        for (int k = 0; k < Order; k++)
        {
            Span<T> v = block.Slice(k * stride, rows);
            T top = this[k, k], below = Vectors<T>.Dot(v, v), square = below + (top * top);
            bool isSafe = IsSafe(below) && IsSafe(square);
            if (!isSafe && (below = Norm(v)) < Precision<T>.Smallest)
                continue;

            T diagonal = -T.CopySign(isSafe ? T.Sqrt(square) : Norm([top, below]), top), share = (diagonal - top) / diagonal;
            this[k, k] = diagonal;
            if (k + 1 < Order)
                Vectors<T>.Scale(v, T.One / (top - diagonal));
            for (int j = k + 1; j < Order; j++)
            {
                Span<T> column = block.Slice(j * stride, rows);
                T reflected = share * (this[k, j] + Vectors<T>.Dot(v, column));
                this[k, j] -= reflected;
                Vectors<T>.AddMultiple(column, -reflected, v);
            }
        }
    }

    /// <summary>Takes in all the rows that another triangle stands for, and empties it.</summary>
    public void Absorb(Triangle<T> other)
    {
        Absorb(other.entries, capacity, Order);
        other.Clear(Order);
    }

    /// <summary>
    /// One step of Cholesky's factorisation RᵀR = A: replaces A's column above the diagonal by R's, and returns the
    /// pivot, whose root the caller puts on the diagonal.
    /// </summary>
    public T Eliminate(int column, T diagonal)
    {
        Span<T> above = Column(column)[..column];
        SolveTransposed(above);
        foreach (T entry in above)
            diagonal -= entry * entry;
        return diagonal;
    }

    /// <summary>Replaces v by R⁻¹v, for the leading block of v's size.</summary>
    public void Solve(Span<T> v)
    {
        for (int j = v.Length - 1; j >= 0; j--)
        {
            T entry = v[j] /= this[j, j];
            for (int i = 0; i < j; i++)
                v[i] -= this[i, j] * entry;
        }
    }

    /// <summary>Replaces v by R⁻ᵀv, for the leading block of v's size.</summary>
    public void SolveTransposed(Span<T> v)
    {
        for (int j = 0; j < v.Length; j++)
        {
            T entry = v[j];
            for (int i = 0; i < j; i++)
                entry -= this[i, j] * v[i];
            v[j] = entry / this[j, j];
        }
    }
}
