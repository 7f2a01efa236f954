using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Expo.Sparse.Numeric;
using Expo.Sparse.Storage;

namespace Expo.Sparse.Kernels;

/// <summary>Solves with the factor. Small fronts work on the vector in place, and large ones on a dense copy of their rows.</summary>
internal sealed class Substitution<T>(DenseKernels<T> kernels)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Copying its rows pays for a front above this order, with at least so many pivots.
    private const int SmallOrder = 20;
    private const int FewPivots = 4;

    private LongBuffer<T> dense;

    /// <summary>Overwrites a vector, of the matrix's order, with L⁻ᵀ·D⁻¹·L⁻¹ times it.</summary>
    public void Solve(FactorSegment<T>[] segments, Span<T> vector)
    {
        ref T x = ref MemoryMarshal.GetReference(vector);
        foreach (FactorSegment<T> segment in segments)
            Forward(segment, ref x);
        for (int i = segments.Length - 1; i >= 0; i--)
            Backward(segments[i], ref x);
    }

    private void Forward(FactorSegment<T> segment, ref T x)
    {
        ref T inverse = ref segment.Values.Start;
        ref int rows = ref segment.Rows.Start;
        foreach ((int order, int pivots) in segment.Shapes)
        {
            ref T entry = ref Unsafe.Add(ref inverse, 2 * pivots);
            if (order > SmallOrder && pivots >= FewPivots)
            {
                ForwardLarge(ref entry, ref rows, ref x, order, pivots);
            }
            else
            {
                for (nint j = 0; j < pivots; j++)
                {
                    T negated = -At(ref x, ref rows, j);
                    for (nint i = j + 1; i < order; i++, entry = ref Unsafe.Add(ref entry, 1))
                    {
                        ref T target = ref At(ref x, ref rows, i);
                        target = T.MultiplyAddEstimate(entry, negated, target);
                    }
                }
            }

            DivideByPivots(ref inverse, ref rows, ref x, pivots);
            inverse = ref Unsafe.Add(ref inverse, (nint)FactorSegment<T>.ValuesOf(order, pivots));
            rows = ref Unsafe.Add(ref rows, order);
        }
    }

    private void Backward(FactorSegment<T> segment, ref T x)
    {
        ref T end = ref segment.Values[segment.ValueCount];
        ref int rows = ref segment.Rows[segment.RowCount];
        ReadOnlySpan<(int Order, int Pivots)> shapes = segment.Shapes;
        for (int front = shapes.Length - 1; front >= 0; front--)
        {
            (int order, int pivots) = shapes[front];
            rows = ref Unsafe.Subtract(ref rows, order);
            if (order > SmallOrder && pivots >= FewPivots)
            {
                BackwardLarge(ref end, ref rows, ref x, order, pivots);
            }
            else
            {
                ref T entry = ref end;
                for (nint j = pivots - 1; j >= 0; j--)
                {
                    T sum = -At(ref x, ref rows, j);
                    for (nint i = order - 1; i > j; i--)
                    {
                        entry = ref Unsafe.Subtract(ref entry, 1);
                        sum = T.MultiplyAddEstimate(entry, At(ref x, ref rows, i), sum);
                    }

                    At(ref x, ref rows, j) = -sum;
                }
            }

            end = ref Unsafe.Subtract(ref end, (nint)FactorSegment<T>.ValuesOf(order, pivots));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void DivideByPivots(ref T inverse, ref int rows, ref T x, nint pivots)
    {
        for (nint j = 0; j < pivots; j++)
        {
            ref T first = ref At(ref x, ref rows, j);
            T diagonal = Unsafe.Add(ref inverse, 2 * j), coupling = Unsafe.Add(ref inverse, (2 * j) + 1);
            if (coupling == T.Zero)
            {
                first *= diagonal;
                continue;
            }

            ref T second = ref At(ref x, ref rows, ++j);
            (first, second) = ((diagonal * first) + (coupling * second), (coupling * first) + (Unsafe.Add(ref inverse, 2 * j) * second));
        }
    }

    private void ForwardLarge(ref T trapezoid, ref int rows, ref T x, int order, int pivots)
    {
        ref T copy = ref Gather(ref rows, ref x, order);
        kernels.Forward(ref trapezoid, ref copy, order, pivots);
        Scatter(ref copy, ref rows, ref x, order);
    }

    private void BackwardLarge(ref T trapezoidEnd, ref int rows, ref T x, int order, int pivots)
    {
        ref T copy = ref Gather(ref rows, ref x, order);
        kernels.Backward(ref trapezoidEnd, ref copy, order, pivots);
        Scatter(ref copy, ref rows, ref x, pivots);
    }

    /// <summary>Copies a front's rows so that they end on a vector boundary, with zeros before them.</summary>
    private ref T Gather(ref int rows, ref T x, int order)
    {
        int padded = kernels.RoundUp(order);
        dense.Reserve(padded);
        for (int i = 0; i < padded - order; i++)
            dense[i] = T.Zero;

        ref T copy = ref dense[padded - order];
        for (nint i = 0; i < order; i++)
            Unsafe.Add(ref copy, i) = At(ref x, ref rows, i);
        return ref copy;
    }

    private static void Scatter(ref T copy, ref int rows, ref T x, int count)
    {
        for (nint i = 0; i < count; i++)
            At(ref x, ref rows, i) = Unsafe.Add(ref copy, i);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref T At(ref T x, ref int rows, nint place) => ref Unsafe.Add(ref x, (nuint)(uint)Unsafe.Add(ref rows, place));
}
