using System.Numerics.Tensors;
using Expo.Sparse;

namespace Expo.Modeling.Dense;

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
    public static T Norm(ReadOnlySpan<T> vector)
    {
        T sum = TensorPrimitives.SumOfSquares(vector);
        if (T.IsNaN(sum) || (sum >= LeastSafeSquare && T.IsFinite(sum)))
            return T.Sqrt(sum);

        T largest = Scalar.MaxNorm(vector);
        if (T.IsZero(largest))
            return largest;

        sum = T.Zero;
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

    public void Scale(T factor) => TensorPrimitives.Multiply(entries, factor, entries);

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
            T below = Norm(v), top = this[k, k];
            if (below < Precision<T>.Smallest)
                continue;

            T diagonal = -T.CopySign(Norm([top, below]), top), share = (diagonal - top) / diagonal;
            this[k, k] = diagonal;
            if (k + 1 < Order)
                TensorPrimitives.Multiply(v, T.One / (top - diagonal), v);
            for (int j = k + 1; j < Order; j++)
            {
                Span<T> column = block.Slice(j * stride, rows);
                T reflected = share * (this[k, j] + TensorPrimitives.Dot<T>(v, column));
                this[k, j] -= reflected;
                TensorPrimitives.MultiplyAdd(v, -reflected, column, column);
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
