using System.Numerics.Tensors;

namespace Expo.Sparse.Mixed;

/// <summary>
/// One cycle of GMRES, preconditioned by a weaker inverse. As the corrector of refinement this is GMRES-IR (Carson and Higham 2017).
/// The preconditioner rounds in another precision and so is not linear, which calls for the flexible form (Saad 1993).
/// </summary>
internal sealed class KrylovInverse<T>(EquilibratedMatrix<T> matrix, IInverse<T> preconditioner, int mostSteps) : IInverse<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The backward error is in another norm than GMRES's, so a cycle aims this much lower than it is asked to.
    private static readonly T Margin = T.CreateChecked(0.1);

    // The vectors are allocated when first needed.
    private readonly T[]?[] basis = new T[mostSteps + 1][], directions = new T[mostSteps][];
    private readonly T[] triangle = new T[mostSteps * mostSteps], cosines = new T[mostSteps], sines = new T[mostSteps], weights = new T[mostSteps + 1];

    public void Apply(Span<T> vector) => Correct(vector, T.Zero);

    public void Correct(Span<T> residual, T reduction)
    {
        T size = T.Abs(TensorPrimitives.MaxMagnitude<T>(residual));
        if (!(size > T.Zero))
            return;

        // Dividing by the largest entry first keeps the squares in range.
        T[] first = Vector(basis, 0);
        TensorPrimitives.Divide(residual, size, first);
        weights[0] = Normalize(first);

        // Refinement repeats the cycle, so one need only gain half the digits.
        (int steps, T goal) = (0, T.Max(Margin * reduction, Precision<T>.SqrtEpsilon) * weights[0]);
        while (steps < mostSteps && T.Abs(weights[steps]) > goal && TryExtend(steps))
            steps++;

        residual.Clear();
        for (int k = steps - 1; k >= 0; k--)
        {
            T weight = weights[k] / Column(k)[k];
            for (int i = 0; i < k; i++)
                weights[i] -= weight * Column(k)[i];
            TensorPrimitives.MultiplyAdd(directions[k], weight * size, residual, residual);
        }
    }

    private static T Normalize(Span<T> vector)
    {
        T norm = T.Sqrt(TensorPrimitives.SumOfSquares<T>(vector));
        if (norm > T.Zero)
            TensorPrimitives.Divide(vector, norm, vector);
        return norm;
    }

    private T[] Vector(T[]?[] vectors, int k) => vectors[k] ??= new T[matrix.Pattern.Order];

    private Span<T> Column(int k) => triangle.AsSpan(k * mostSteps, k + 1);

    /// <summary>One Arnoldi step, whose column is rotated into the triangle. False if it adds nothing.</summary>
    private bool TryExtend(int k)
    {
        T[] direction = Vector(directions, k), next = Vector(basis, k + 1);
        basis[k].CopyTo(direction);
        preconditioner.Apply(direction);
        Multiply(direction, next);

        Span<T> column = Column(k);
        for (int i = 0; i <= k; i++)
        {
            column[i] = TensorPrimitives.Dot<T>(basis[i], next);
            TensorPrimitives.MultiplyAdd(basis[i], -column[i], next, next);
        }

        for (int i = 0; i < k; i++)
            (column[i], column[i + 1]) = ((cosines[i] * column[i]) + (sines[i] * column[i + 1]), (cosines[i] * column[i + 1]) - (sines[i] * column[i]));

        T below = Normalize(next), diagonal = T.Hypot(column[k], below);
        if (!(diagonal > T.Zero && T.IsFinite(diagonal)))
            return false;

        (cosines[k], sines[k], column[k]) = (column[k] / diagonal, below / diagonal, diagonal);
        (weights[k], weights[k + 1]) = (cosines[k] * weights[k], -sines[k] * weights[k]);
        return true;
    }

    private void Multiply(T[] x, T[] product)
    {
        (int[] start, int[] rows, T[] values) = (matrix.Pattern.ColumnStart, matrix.Pattern.Rows, matrix.Values);
        TensorPrimitives.Multiply<T>(matrix.Diagonal, x, product);
        for (int column = 0; column < x.Length; column++)
        {
            for (int entry = start[column]; entry < start[column + 1]; entry++)
            {
                product[column] += values[entry] * x[rows[entry]];
                product[rows[entry]] += values[entry] * x[column];
            }
        }
    }
}
