using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Expo.Sparse.Storage;

namespace Expo.Sparse.Kernels;

/// <summary>Clears a front, and adds packed contributions to it.</summary>
internal sealed class ExtendAdd<T>(Front<T> front)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Tiles spill this far above the diagonal. What they meet there is never used, but subnormal leftovers would be slow.
    private const int Spill = 24;

    // Runs of consecutive rows shorter than this on average are added one value at a time.
    private const int LongRun = 6;

    // The columns in one thread's task, and the order from which threads pay.
    private const int TaskColumns = 32;
    private const int ParallelOrder = 384;

    private int[] runs = [];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Clear(Team? team)
    {
        if (front.Order <= 2 * Spill)
            CacheLine.Clear(ref front[0, 0], front.Order * front.Stride);
        else if (team is null || front.Order < ParallelOrder)
            ClearColumns(0, front.Order);
        else
            team.For(Tasks(front.Order), ClearTask);
    }

    /// <summary>Adds a packed lower triangle, whose rows go to ascending places, each moved by <paramref name="shift"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddScalar(ref T packed, ReadOnlySpan<int> places, int shift)
    {
        ref T origin = ref front[shift, shift];
        ref int place = ref MemoryMarshal.GetReference(places);
        nint stride = front.Stride, count = places.Length, next = 0;
        for (nint j = 0; j < count; j++)
        {
            ref T column = ref Unsafe.Add(ref origin, Unsafe.Add(ref place, j) * stride);
            for (nint i = j; i < count; i++)
                Unsafe.Add(ref column, Unsafe.Add(ref place, i)) += Unsafe.Add(ref packed, next++);
        }
    }

    /// <summary>Adds the packed lower triangle at <paramref name="start"/>, by vectors where its rows stay consecutive.</summary>
    public void Add(in LongBuffer<T> values, long start, int[] places, int count, DenseKernels<T> kernels, Team? team)
    {
        if (runs.Length < count)
            runs = new int[places.Length];

        int runCount = 0;
        for (int i = count - 1; i >= 0; i--)
        {
            runs[i] = i + 1 < count && places[i + 1] == places[i] + 1 ? runs[i + 1] + 1 : 1;
            runCount += runs[i] == 1 ? 1 : 0;
        }

        if (team is not null && count >= ParallelOrder)
            AddTogether(values, start, places, count, kernels, team);
        else if (runCount * LongRun > count)
            AddScalar(ref values[start], places.AsSpan(0, count), 0);
        else
            AddColumns(values, start, places, count, 0, count, kernels);
    }

    private static int Tasks(int columns) => (columns + TaskColumns - 1) / TaskColumns;

    private void AddTogether(LongBuffer<T> values, long start, int[] places, int count, DenseKernels<T> kernels, Team team) =>
        team.For(Tasks(count), (task, _) => AddColumns(values, start, places, count, task * TaskColumns, Math.Min(count, (task + 1) * TaskColumns), kernels));

    private void AddColumns(in LongBuffer<T> values, long start, int[] places, int count, int first, int end, DenseKernels<T> kernels)
    {
        start += ((long)first * count) - ((long)first * (first - 1) / 2);
        for (int j = first; j < end; start += count - j++)
            kernels.ScatterAdd(ref front[0, places[j]], ref values[start], ref places[j], ref runs[j], count - j);
    }

    private void ClearTask(int task, int member) => ClearColumns(task * TaskColumns, Math.Min(front.Order, (task + 1) * TaskColumns));

    private void ClearColumns(int first, int end)
    {
        int perLine = CacheLine.Bytes / Unsafe.SizeOf<T>();
        for (int column = first; column < end; column++)
        {
            int top = Math.Max(0, column - Spill) & -perLine, whole = (front.Stride - top) & -perLine;
            CacheLine.Clear(ref front[top, column], whole);
            for (int row = top + whole; row < front.Stride; row++)
                front[row, column] = T.Zero;
        }
    }
}
