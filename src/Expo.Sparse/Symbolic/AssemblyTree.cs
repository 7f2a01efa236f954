namespace Expo.Sparse.Symbolic;

/// <summary>The result of analysis: the fronts in postorder, and where every entry and contribution goes in them.</summary>
internal sealed class AssemblyTree
{
    /// <summary>Up to this order a front skips its zeros, and lists the other entries of L one by one, at twice the memory for each.</summary>
    public const int TinyOrder = 16;

    // A crowd is at least so many children, each with at most so many pivots.
    private const int CrowdChildren = 8;
    private const int CrowdPivots = 64;

    private readonly bool lists;

    /// <summary>
    /// Completes <paramref name="fronts"/>, whose pivots and children are known, with their borders. It may take over the <paramref name="spare"/> array.
    /// </summary>
    public AssemblyTree(int[] position, LowerPattern pattern, FrontPlan[] fronts, long borderBound, bool lists, int[]? spare = null)
    {
        this.lists = lists;
        Position = position;
        Pattern = pattern;
        Fronts = fronts;
        if (Count == 1)
        {
            Border = PlaceInParent = [];
            PlaceOfEntry = pattern.Rows;
            return;
        }

        Border = Indices.Uninitialized(Indices.CheckedLength(borderBound));
        PlaceInParent = Indices.Uninitialized(Border.Length);
        PlaceOfEntry = spare?.Length >= pattern.Count ? spare : Indices.Uninitialized(pattern.Count);
        FindBorders();
    }

    /// <summary>Where each of the caller's rows comes in the planned order of elimination.</summary>
    public int[] Position { get; }

    /// <summary>The matrix's pattern, in that order.</summary>
    public LowerPattern Pattern { get; }

    /// <summary>The fronts, and one more that marks their end.</summary>
    public FrontPlan[] Fronts { get; }

    /// <summary>The rows of each front below its pivots, ascending.</summary>
    public int[] Border { get; }

    /// <summary>The place of each border row in the parent's front.</summary>
    public int[] PlaceInParent { get; }

    /// <summary>The place of each entry's row in the front of its column.</summary>
    public int[] PlaceOfEntry { get; }

    /// <summary>The most values that wait on the stack at once, if no pivot is delayed.</summary>
    public long PeakStack { get; private set; }

    public int Count => Fronts.Length - 1;

    public int PivotCount(int front) => Fronts[front + 1].FirstPivot - Fronts[front].FirstPivot;

    public int BorderCount(int front) => Fronts[front + 1].BorderStart - Fronts[front].BorderStart;

    public ReadOnlySpan<int> BorderOf(int front) => Border.AsSpan(Fronts[front].BorderStart, BorderCount(front));

    public bool IsListed(int order) => lists && order <= TinyOrder;

    /// <summary>The entries of L and the diagonal of D, if no pivot is delayed.</summary>
    public long CountEntries()
    {
        long entries = 0;
        for (int front = 0; front < Count; front++)
        {
            long pivots = PivotCount(front);
            entries += Triangle(pivots) + (pivots * BorderCount(front));
        }

        return entries;
    }

    /// <summary>Whether these are the entries that were analysed, in the same order.</summary>
    public bool Matches<TInt>(Coordinates<TInt> entries)
        where TInt : unmanaged, IBinaryInteger<TInt>
    {
        bool same = entries.Order == Pattern.Order && entries.Count == Pattern.Slots.Length;
        for (int entry = 0; same && entry < entries.Count; entry++)
            same = Pattern.Holds(entry, Position[entries.Row(entry)], Position[entries.Column(entry)]);
        return same;
    }

    /// <summary>A front's border is the union of its columns' rows and its children's borders, less its own pivots.</summary>
    private void FindBorders()
    {
        int[] border = Border, rows = Pattern.Rows, columnStart = Pattern.ColumnStart;
        FrontPlan[] fronts = Fronts;

        // While a border is gathered, a negative place marks its rows.
        int[] place = new int[Pattern.Order], waiting = Indices.Uninitialized(Count);
        int length = 0, waitingCount = 0;
        long stacked = 0;
        for (int front = 0; front < Count; front++)
        {
            int first = fronts[front].FirstPivot, end = fronts[front + 1].FirstPivot, borderStart = length;
            waitingCount -= fronts[front].Children;
            ReadOnlySpan<int> children = waiting.AsSpan(waitingCount, fronts[front].Children);
            ReadOnlySpan<int> ownRows = rows.AsSpan(columnStart[first]..columnStart[end]);

            length = Gather(ownRows, end, place, length);
            foreach (int child in children)
                length = Gather(BorderOf(child), end, place, length);
            fronts[front + 1].BorderStart = length;

            border.AsSpan(borderStart..length).Sort();
            for (int row = first; row < end; row++)
                place[row] = row - first;
            for (int i = borderStart; i < length; i++)
                place[border[i]] = end - first + i - borderStart;

            Locate(ownRows, place, PlaceOfEntry.AsSpan(columnStart[first]));
            foreach (int child in children)
            {
                Locate(BorderOf(child), place, PlaceInParent.AsSpan(fronts[child].BorderStart));
                stacked -= Triangle(BorderCount(child));
                if (children.Length >= CrowdChildren && child != children[0] && PivotCount(child) <= CrowdPivots)
                    fronts[child].CrowdedParentOrder = end - first + length - borderStart;
            }

            PeakStack = Math.Max(PeakStack, stacked += Triangle(length - borderStart));
            if (length > borderStart)
                waiting[waitingCount++] = front;
        }
    }

    private static long Triangle(long order) => order * (order + 1) / 2;

    private int Gather(ReadOnlySpan<int> rows, int pivotEnd, int[] place, int length)
    {
        foreach (int row in rows)
        {
            if (row >= pivotEnd && place[row] >= 0)
            {
                place[row] = Indices.None;
                Border[length++] = row;
            }
        }

        return length;
    }

    private static void Locate(ReadOnlySpan<int> rows, int[] place, Span<int> places)
    {
        for (int i = 0; i < rows.Length; i++)
            places[i] = place[rows[i]];
    }
}
