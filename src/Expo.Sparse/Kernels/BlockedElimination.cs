namespace Expo.Sparse.Kernels;

/// <summary>
/// Eliminates the pivots of a large front, at three levels. Pivots are sought in a window of the fully summed columns.
/// Within a narrow panel, a candidate is brought up to date only when it is examined, so a rejected one is left as it was.
/// A full panel updates the window, a spent window the other fully summed columns, and all pivots at once the contribution.
/// </summary>
internal sealed class BlockedElimination<T>(Front<T> front, DenseKernels<T> kernels, Action? poll = null)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int PanelWidth = 16;
    private const int WindowWidth = 128;

    private readonly SchurUpdate<T> update = new(kernels, poll);
    private readonly T[] coefficients = new T[PanelWidth + 1];
    // The swaps of rows that the columns before each one's panel still lack.
    private readonly List<(int First, int Second, int Columns)> swaps = [];
    private T[] pivots = [];
    private LongBuffer<T> candidateColumn;
    private LongBuffer<T> partnerColumn;
    private int panelStart;
    private int windowEnd;
    private bool finite;

    private int Top => kernels.RoundDown(front.Eliminated);

    private int Height => kernels.RoundUp(front.Order) - Top;

    /// <summary>Eliminates every pivot that the rule accepts, or stops once too many are negative. False if the front is not finite.</summary>
    public bool Run(in PivotRule<T> rule, int maxNegative, Team? team)
    {
        candidateColumn.Reserve(front.Stride);
        partnerColumn.Reserve(front.Stride);
        if (pivots.Length < 2 * front.Order)
            pivots = new T[2 * front.Rows.Length];

        (panelStart, windowEnd, finite) = (0, 0, true);
        swaps.Clear();
        while (windowEnd < front.Candidates)
        {
            int windowStart = front.Eliminated;
            windowEnd = Math.Min(front.Candidates, windowEnd + Math.Max(WindowWidth, windowEnd - windowStart));
            EliminateWindow(rule, maxNegative, team);
            if (!finite || front.Negative > maxNegative)
                return finite;
            update.Apply(front, pivots, windowStart, front.Eliminated, windowEnd, front.Candidates, team);
        }

        update.Apply(front, pivots, 0, front.Eliminated, front.Candidates, front.Order, team);
        CompleteSwaps();
        return true;
    }

    /// <summary>No update reads the swapped rows of earlier panels, and column by column their swaps stay in the cache.</summary>
    private void CompleteSwaps()
    {
        ReadOnlySpan<(int First, int Second, int Columns)> lacking = CollectionsMarshal.AsSpan(swaps);
        for (int column = 0; !lacking.IsEmpty; column++)
        {
            while (!lacking.IsEmpty && lacking[0].Columns <= column)
                lacking = lacking[1..];
            Unchecked<T> entries = new(front.Slice(0, column, front.Order));
            foreach ((int first, int second, _) in lacking)
                (entries[first], entries[second]) = (entries[second], entries[first]);
        }
    }

    /// <summary>Goes round the window until every column left in it has been rejected since the last pivot.</summary>
    private void EliminateWindow(in PivotRule<T> rule, int maxNegative, Team? team)
    {
        T required = windowEnd < front.Candidates || front.Candidates == front.Order ? rule.Choosy : rule.Acceptable;
        for (int candidate = 0, rejected = 0; rejected < windowEnd - front.Eliminated; candidate++)
        {
            if (candidate < front.Eliminated || candidate >= windowEnd)
                candidate = front.Eliminated;

            rejected = TryEliminate(candidate, rule, required) ? 0 : rejected + 1;
            if (!finite || front.Negative > maxNegative)
                return;
            if (front.Eliminated - panelStart >= PanelWidth)
                FlushPanel(team);
        }

        FlushPanel(team);
    }

    private void FlushPanel(Team? team)
    {
        update.Apply(front, pivots, panelStart, front.Eliminated, front.Eliminated, windowEnd, team);
        panelStart = front.Eliminated;
    }

    private bool TryEliminate(int candidate, in PivotRule<T> rule, T required)
    {
        T diagonal = Load(candidate, candidateColumn), largest = Largest(candidateColumn);
        if (!T.IsFinite(diagonal + largest))
            return finite = false;
        if (rule.IsZero(diagonal, largest))
            return EliminateOne(candidate, T.Zero, candidateColumn);
        if (rule.IsGood(diagonal, largest))
            return EliminateOne(candidate, diagonal, candidateColumn);

        int partner = StrongestInWindow();
        T coupling = candidateColumn[partner];
        if (T.Abs(coupling) <= rule.Negligible)
            return T.Abs(diagonal) >= required * largest && EliminateOne(candidate, diagonal, candidateColumn);

        var block = new PivotBlock<T>(diagonal, coupling, Load(partner, partnerColumn));
        candidateColumn[partner] = partnerColumn[candidate] = T.Zero;
        PivotChoice choice = PivotRule<T>.Choose(block, Largest(candidateColumn), Largest(partnerColumn), required);
        if (choice == PivotChoice.Both)
            return EliminateTwo(candidate, partner, block);

        candidateColumn[partner] = partnerColumn[candidate] = coupling;
        return choice == PivotChoice.Candidate ? EliminateOne(candidate, diagonal, candidateColumn)
            : choice == PivotChoice.Partner && EliminateOne(partner, block.Second, partnerColumn);
    }

    /// <summary>Copies the active part of a column, updated by the panel, with zeros around it. Its diagonal is returned instead.</summary>
    private T Load(int column, in LongBuffer<T> target)
    {
        int next = front.Eliminated, top = Top;
        Span<T> factors = coefficients.AsSpan(0, next - panelStart);
        for (int k = 0; k < factors.Length; k++)
        {
            int pivot = panelStart + k;
            T entry = front[column, pivot], coupling = pivots[(2 * pivot) + 1];
            factors[k] = -(entry * pivots[2 * pivot]);
            if (coupling != T.Zero)
            {
                T mate = front[column, pivot + 1];
                factors[k] -= mate * coupling;
                factors[++k] = -((entry * coupling) + (mate * pivots[(2 * pivot) + 2]));
            }
        }

        ref T source = ref front[top, column];
        if (column > next)
        {
            ref T across = ref front[column, 0], to = ref target.Start;
            for (nint row = next, stride = front.Stride; row < column; row++)
                Unsafe.Add(ref to, row) = Unsafe.Add(ref across, row * stride);
            front.Slice(column, column, top + Height - column).CopyTo(target.Slice(column, top + Height - column));
            source = ref target[top];
        }

        kernels.AddProduct(ref target[top], ref source, Height, ref front[top, panelStart], front.Stride, factors);
        T diagonal = target[column];
        target[column] = T.Zero;
        for (int row = top; row < next; row++)
            target[row] = T.Zero;
        return diagonal;
    }

    private T Largest(in LongBuffer<T> column) => kernels.MaxAbs(ref column[Top], Height);

    private int StrongestInWindow()
    {
        (int strongest, T largest) = (0, T.Zero);
        ReadOnlySpan<T> window = candidateColumn.Slice(front.Eliminated, windowEnd - front.Eliminated);
        for (int row = 0; row < window.Length; row++)
        {
            if (T.Abs(window[row]) > largest)
                (strongest, largest) = (row, T.Abs(window[row]));
        }

        return front.Eliminated + strongest;
    }

    private bool EliminateOne(int place, T pivot, in LongBuffer<T> column)
    {
        int next = front.Eliminated, top = Top, height = Height;
        Swap(next, place);
        (pivots[2 * next], pivots[(2 * next) + 1]) = (pivot, T.Zero);
        kernels.Scale(ref front[top, next], ref column[top], front.Record(pivot), height);
        return true;
    }

    private bool EliminateTwo(int candidate, int partner, in PivotBlock<T> block)
    {
        int next = front.Eliminated, top = Top, height = Height;
        Swap(next, candidate);
        Swap(next + 1, partner == next ? candidate : partner);
        (pivots[2 * next], pivots[(2 * next) + 1], pivots[(2 * next) + 2], pivots[(2 * next) + 3]) = (block.First, block.Coupling, block.Second, T.Zero);
        PivotBlock<T> inverse = front.Record(block);
        kernels.Combine(ref front[top, next], ref candidateColumn[top], inverse.First, ref partnerColumn[top], inverse.Coupling, height);
        kernels.Combine(ref front[top, next + 1], ref candidateColumn[top], inverse.Coupling, ref partnerColumn[top], inverse.Second, height);
        return true;
    }

    private void Swap(int first, int second)
    {
        if (first == second)
            return;

        front.Swap(first, second, panelStart);
        swaps.Add((first, second, panelStart));
        (candidateColumn[first], candidateColumn[second]) = (candidateColumn[second], candidateColumn[first]);
        (partnerColumn[first], partnerColumn[second]) = (partnerColumn[second], partnerColumn[first]);
    }
}
