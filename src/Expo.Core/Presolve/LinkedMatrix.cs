namespace Expo.Presolve;

/// <summary>A nonzero of a row or a column, and the line that crosses it there.</summary>
internal readonly record struct Term<T>(int Line, T Value);

/// <summary>A sparse matrix that can be edited. Its lines are numbered as the entries of (x, c) are: first the columns, and then the rows.</summary>
internal sealed class LinkedMatrix<T>(int n, int m)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int None = -1;

    private readonly int[] first = new int[n + m];

    // An entry that is removed stays in its lists as a zero, until a walk meets it.
    private readonly List<Entry> entries = [];

    /// <summary>The nonzeros in each line.</summary>
    public int[] Lengths { get; } = new int[n + m];

    /// <summary>The entries visited since the matrix was cleared.</summary>
    public long Work { get; private set; }

    public void Clear(int room)
    {
        Array.Fill(first, None);
        Array.Clear(Lengths);
        entries.Clear();
        entries.EnsureCapacity(room);
        Work = 0;
    }

    /// <summary>Puts an entry, at a place that has none, first in its row and its column.</summary>
    public void Insert(int row, int column, T value)
    {
        if (value == T.Zero)
            return;

        entries.Add(new() { Row = row, Column = column, NextInRow = first[row], NextInColumn = first[column], Value = value });
        first[row] = first[column] = entries.Count - 1;
        (Lengths[row], Lengths[column]) = (Lengths[row] + 1, Lengths[column] + 1);
    }

    /// <summary>Adds to an entry. What is left of a cancellation counts as zero.</summary>
    public void Add(int row, int column, T value)
    {
        Span<Entry> all = CollectionsMarshal.AsSpan(entries);
        bool isByRow = Lengths[row] < Lengths[column];
        for (int e = first[isByRow ? row : column]; e != None; e = isByRow ? all[e].NextInRow : all[e].NextInColumn, Work++)
        {
            if (all[e].Row != row || all[e].Column != column || all[e].Value == T.Zero)
                continue;

            if (T.Abs(all[e].Value += value) <= Judge<T>.RoundingShare * T.Abs(value))
                Remove(ref all[e]);
            return;
        }

        Insert(row, column, value);
    }

    /// <summary>Copies a line's nonzeros to the start of a buffer, and removes them if asked to.</summary>
    public ReadOnlySpan<Term<T>> Read(int line, Term<T>[] buffer, bool removes = false)
    {
        Span<Entry> all = CollectionsMarshal.AsSpan(entries);
        (int count, bool isRow) = (0, line >= n);
        for (ref int link = ref first[line]; link != None;)
        {
            ref Entry entry = ref all[link];
            ref int next = ref isRow ? ref entry.NextInRow : ref entry.NextInColumn;
            if (entry.Value == T.Zero)
            {
                link = next;
                continue;
            }

            buffer[count++] = new(isRow ? entry.Column : entry.Row, entry.Value);
            if (removes)
                Remove(ref entry);
            link = ref next;
        }

        Work += count;
        return buffer.AsSpan(0, count);
    }

    private void Remove(ref Entry entry)
    {
        entry.Value = T.Zero;
        (Lengths[entry.Row], Lengths[entry.Column]) = (Lengths[entry.Row] - 1, Lengths[entry.Column] - 1);
    }

    private struct Entry
    {
        public int Row, Column, NextInRow, NextInColumn;
        public T Value;
    }
}
