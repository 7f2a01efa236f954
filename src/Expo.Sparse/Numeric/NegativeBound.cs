namespace Expo.Sparse.Numeric;

/// <summary>
/// Counts negative eigenvalues before their pivots are reached. Take rows with negative diagonals and no entries among them, as the
/// constraints of a Newton system are. Those that no front has touched yet are a negative definite block of the Schur complement,
/// so by interlacing each is sure to add one. This lets a factorisation with the wrong inertia stop long before its end.
/// </summary>
internal sealed class NegativeBound<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // For each row, the first front that holds it; None if the row is not among those counted.
    private readonly int[] firstFront;

    public NegativeBound(AssemblyTree tree)
    {
        firstFront = Indices.Uninitialized(tree.Position.Length);
        Untouched = new int[tree.Count];
        for (int front = tree.Count - 1; front >= 0; front--)
        {
            firstFront.AsSpan(tree.Fronts[front].FirstPivot, tree.PivotCount(front)).Fill(front);
            foreach (int row in tree.BorderOf(front))
                firstFront[row] = front;
        }

        // Of the two rows that an entry joins, the one that the caller numbered last may stay, because constraints come last by custom.
        int[] callers = Indices.Inverse(tree.Position), start = tree.Pattern.ColumnStart, rows = tree.Pattern.Rows;
        for (int column = 0; column < callers.Length; column++)
        {
            for (int entry = start[column]; entry < start[column + 1]; entry++)
                firstFront[callers[column] < callers[rows[entry]] ? column : rows[entry]] = Indices.None;
        }
    }

    /// <summary>For each front, how many negative eigenvalues are sure to follow it.</summary>
    public int[] Untouched { get; }

    public void Update(ReadOnlySpan<T> diagonal)
    {
        int[] counts = Untouched, first = firstFront;
        Array.Clear(counts);
        for (int row = 0; row < diagonal.Length; row++)
        {
            if (first[row] > 0 && diagonal[row] < T.Zero)
                counts[first[row] - 1]++;
        }

        for (int front = counts.Length - 2; front >= 0; front--)
            counts[front] += counts[front + 1];
    }
}
