namespace Expo.Sparse.Kernels;

/// <summary>
/// Subtracts L·D·Lᵀ from columns of a front: the matrix product in which large factorisations spend their time.
/// It is blocked for the caches as in Goto and van de Geijn (2008). Threads share out blocks of rows.
/// </summary>
internal sealed class SchurUpdate<T>(DenseKernels<T> kernels, Action? poll = null)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A strip of the right operand stays in the first-level cache, and a block of the left in the second.
    private const int MaxDepth = 256;
    private const int BlockStrips = 6;

    // The packed operands of a middling front would be a large part of its memory, so their depth is held to a share of its order.
    private const int LeastMaxDepth = 64;
    private const int OrderPerDepth = 6;

    // The left operand is used where it lies unless so many columns reuse it that packing pays.
    private const int PackingColumns = 48;

    // The right operand is packed for so many columns at a time, so that its writes stay on a few pages.
    private const int PartColumns = 128;

    // Fewer multiply-adds than this take less time than sharing them out.
    private const double ParallelWork = 2e5;

    // Reading the process's CPU time costs as much as a shallow block.
    private const int BlocksPerPoll = 4;

    private LongBuffer<T> right;
    private LongBuffer<T>[] left = new LongBuffer<T>[1];

    private int BlockRows => BlockStrips * kernels.TileRows;

    /// <summary>
    /// Applies pivots [firstPivot, endPivot), which split no 2×2 block, to columns [firstColumn, endColumn) of the front, which holds L.
    /// Each pivot has two values: the diagonal of D, and the entry below it, which is nonzero where a 2×2 block starts.
    /// </summary>
    public void Apply(Front<T> front, T[] pivots, int firstPivot, int endPivot, int firstColumn, int endColumn, Team? team)
    {
        if (firstPivot == endPivot || firstColumn == endColumn)
            return;

        int deepest = Math.Clamp(front.Order / OrderPerDepth, LeastMaxDepth, MaxDepth);
        int passes = (endPivot - firstPivot + deepest - 1) / deepest, step = (endPivot - firstPivot + passes - 1) / passes;
        int blocks = (front.Order - kernels.RoundDown(firstColumn) + BlockRows - 1) / BlockRows;
        for (int pivot = firstPivot; pivot < endPivot; pivot += step)
        {
            var pass = new Pass(front, pivots, pivot, Math.Min(step, endPivot - pivot), firstColumn, endColumn);
            right.Reserve((long)(endColumn - firstColumn + kernels.TileColumns) * (pass.Depth + 1));
            if (team is not null && (double)pass.Depth * (endColumn - firstColumn) * (front.Order - firstColumn) >= 2 * ParallelWork)
            {
                RunTogether(pass, blocks, team);
                continue;
            }

            for (int part = 0; part < pass.Parts; part++)
                PackRight(pass, part);
            for (int block = 0; block < blocks; block++)
                UpdateBlock(pass, block, ref left[0]);
        }
    }

    private void RunTogether(Pass pass, int blocks, Team team)
    {
        if (left.Length < team.Size)
            Array.Resize(ref left, team.Size);

        team.For(pass.Parts, (part, _) => PackRight(pass, part));

        // The lowest blocks are the widest, so they go first.
        team.For(blocks, (block, member) => UpdateBlock(pass, blocks - 1 - block, ref left[member]));
    }

    /// <summary>Packs the rows of −L·D that belong to one part of the columns.</summary>
    private void PackRight(in Pass pass, int part)
    {
        int firstColumn = pass.FirstColumn + (part * PartColumns), endColumn = Math.Min(pass.EndColumn, firstColumn + PartColumns);
        long start = (long)(firstColumn - pass.FirstColumn) * (pass.Depth + 1);
        for (int k = 0; k < pass.Depth; k++)
        {
            int pivot = pass.FirstPivot + k;
            (int mate, T coupling) = pivot > 0 && pass.Pivots[(2 * pivot) - 1] != T.Zero ? (pivot - 1, pass.Pivots[(2 * pivot) - 1])
                : pass.Pivots[(2 * pivot) + 1] != T.Zero ? (pivot + 1, pass.Pivots[(2 * pivot) + 1])
                : (pivot, T.Zero);
            kernels.PackColumn(
                ref right[start + (k * kernels.TileColumns)], pass.Depth,
                ref pass.Front[firstColumn, pivot], -pass.Pivots[2 * pivot], ref pass.Front[firstColumn, mate], -coupling, endColumn - firstColumn);
        }
    }

    private void UpdateBlock(in Pass pass, int block, ref LongBuffer<T> packed)
    {
        Front<T> front = pass.Front;
        if (block % BlocksPerPoll == BlocksPerPoll - 1 || (block == 0 && pass.Depth >= LeastMaxDepth))
            poll?.Invoke();
        int top = kernels.RoundDown(pass.FirstColumn) + (block * BlockRows), bottom = Math.Min(top + BlockRows, kernels.RoundUp(front.Order));
        int endColumn = Math.Min(pass.EndColumn, bottom), height = kernels.TileRows, depth = pass.Depth;
        bool packs = pass.EndColumn - pass.FirstColumn >= PackingColumns;
        if (packs)
        {
            packed.Reserve(BlockRows * depth);
            kernels.PackRows(ref packed.Start, ref front[top, pass.FirstPivot], front.Stride, bottom - top, depth);
        }

        for (int column = pass.FirstColumn; column < endColumn; column += kernels.TileColumns)
        {
            ref T strip = ref right[(long)(column - pass.FirstColumn) * (depth + 1)];
            int row = Math.Max(top, kernels.RoundDown(column));
            if (!packs)
            {
                kernels.MultiplyStrip(
                    ref front[row, column], front.Stride, bottom - row, ref front[row, pass.FirstPivot], front.Stride, height, ref strip, depth);
                continue;
            }

            // The diagonal may cut a packed strip, whose lower part then goes first.
            (int whole, int cut) = Math.DivRem(row - top, height);
            ref T operand = ref packed[(whole * height * depth) + cut];
            if (cut > 0)
            {
                int rows = Math.Min(height - cut, bottom - row);
                kernels.MultiplyStrip(ref front[row, column], front.Stride, rows, ref operand, height, 0, ref strip, depth);
                if ((row += rows) == bottom)
                    continue;
                operand = ref Unsafe.Add(ref operand, (height * depth) - cut);
            }

            kernels.MultiplyStrip(ref front[row, column], front.Stride, bottom - row, ref operand, height, height * depth, ref strip, depth);
        }
    }

    private readonly record struct Pass(Front<T> Front, T[] Pivots, int FirstPivot, int Depth, int FirstColumn, int EndColumn)
    {
        public int Parts => (EndColumn - FirstColumn + PartColumns - 1) / PartColumns;
    }
}
