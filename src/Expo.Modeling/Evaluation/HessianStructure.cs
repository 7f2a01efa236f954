namespace Expo.Modeling.Evaluation;

/// <summary>Merges single terms and dense blocks into one lower triangle, sorted by rows and free of duplicates.</summary>
/// <param name="order">The number of variables.</param>
/// <param name="output">The list that will hold the single terms.</param>
internal sealed class HessianStructure<T>(int order, TermList<T> output)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int None = Scaled<T>.None;

    // A dense matrix of order 11,500: with its factors, several gigabytes.
    private const long MostEntries = 1 << 26;

    // The entries of all blocks, overlaps included: seconds for each evaluation.
    private const long MostBlockEntries = 1L << 31;

    private readonly Segments<int> termRows = new();

    // Each term's column, until it gives way to the term's position in the pattern.
    private readonly Segments<int> termPlaces = new();
    private readonly Segments<int> constantTerms = new();
    private readonly Segments<T> constantValues = new();
    private long blockEntries;

    public List<DenseBlock<T>> Blocks { get; } = [];

    public void Add(int row, int column, T weight, int a, int b)
    {
        if (a == None && b == None)
        {
            constantTerms.Add(termRows.Count);
            constantValues.Add(weight);
        }
        else
        {
            output.Add(termRows.Count, weight, a, b);
        }

        termRows.Add(row);
        termPlaces.Add(column);
    }

    public void Add(DenseBlock<T> block)
    {
        if (block.EntryCount > MostEntries || (blockEntries += block.EntryCount) > MostBlockEntries)
            throw TooDense(block);
        Blocks.Add(block);
    }

    /// <summary>Finds the pattern, and gives each term and each row of a block its position in it.</summary>
    public (int[] Rows, int[] Columns) Resolve()
    {
        (Segments<int> columns, int[] rowEnds) = MergeRows();
        output.Retarget(termPlaces);
        for (int k = 0; k < constantTerms.Count; k++)
            output.Add(termPlaces[constantTerms[k]], constantValues[k], None, None);

        return (Buckets.Owners(rowEnds), columns.ToArray());
    }

    private static TooDenseException TooDense(DenseBlock<T> block) => new(block.Rows);

    private (Segments<int> Columns, int[] RowEnds) MergeRows()
    {
        // A strip is one row of one block.
        Segments<int> stripRows = new(), stripBlocks = new(), columns = new();
        for (int block = 0; block < Blocks.Count; block++)
        {
            foreach (int row in Blocks[block].Rows)
            {
                stripRows.Add(row);
                stripBlocks.Add(block);
            }
        }

        (Buckets termsOf, Buckets stripsOf, int[] rowEnds) = (new(termRows, order), new(stripRows, order), new int[order]);
        List<int> found = [];

        // One more than the position of a column's latest entry.
        var after = new int[order];
        void Include(int column)
        {
            if (after[column] <= columns.Count)
                found.Add(column);
            after[column] = columns.Count + 1;
        }

        for (int row = 0; row < order; row++)
        {
            found.Clear();
            foreach (int term in termsOf[row])
                Include(termPlaces[term]);
            foreach (int strip in stripsOf[row])
            {
                foreach (int column in Blocks[stripBlocks[strip]].ColumnsOfNextRow)
                    Include(column);
                if (columns.Count > MostEntries + termRows.Count)
                    throw TooDense(Blocks[stripBlocks[strip]]);
            }

            CollectionsMarshal.AsSpan(found).Sort();
            foreach (int column in found)
            {
                columns.Add(column);
                after[column] = columns.Count;
            }

            foreach (int term in termsOf[row])
                termPlaces[term] = after[termPlaces[term]] - 1;
            foreach (int strip in stripsOf[row])
                Blocks[stripBlocks[strip]].PlaceNextRow(after);
            rowEnds[row] = columns.Count;
        }

        return (columns, rowEnds);
    }
}
