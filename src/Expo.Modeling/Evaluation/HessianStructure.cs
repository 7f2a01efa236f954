using System.Runtime.InteropServices;

namespace Expo.Modeling.Evaluation;

/// <summary>Merges single terms and dense blocks into one lower triangle, sorted by rows and free of duplicates.</summary>
internal sealed class HessianStructure<T>(int order)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A dense matrix of order 11,500: with its factors, several gigabytes.
    private const long MostEntries = 1 << 26;

    // The entries of all blocks, overlaps included: seconds for each evaluation.
    private const long MostBlockEntries = 1L << 31;

    private readonly List<int> termRows = [];
    private readonly List<int> termColumns = [];
    private readonly List<(T Weight, int A, int B)> terms = [];
    private long blockEntries;

    public List<DenseBlock<T>> Blocks { get; } = [];

    public void Add(int row, int column, T weight, int a, int b)
    {
        termRows.Add(row);
        termColumns.Add(column);
        terms.Add((weight, a, b));
    }

    public void Add(DenseBlock<T> block)
    {
        long entries = block.EntryCount;
        if (entries > MostEntries || (blockEntries += entries) > MostBlockEntries)
            throw TooDense(block);
        Blocks.Add(block);
    }

    /// <summary>Finds the pattern, and gives each term and each row of a block its position in it.</summary>
    public (int[] Rows, int[] Columns) Resolve(TermList<T> output)
    {
        List<int> stripRows = [], stripBlocks = [];
        for (int block = 0; block < Blocks.Count; block++)
        {
            foreach (int row in Blocks[block].Rows)
            {
                stripRows.Add(row);
                stripBlocks.Add(block);
            }
        }

        var termsOf = new Buckets(CollectionsMarshal.AsSpan(termRows), order);
        var stripsOf = new Buckets(CollectionsMarshal.AsSpan(stripRows), order);
        var rowEnds = new int[order];
        var columns = new List<int>();

        // One more than the position of a column's latest entry.
        var after = new int[order];
        for (int row = 0; row < order; row++)
        {
            int start = columns.Count;
            void Include(int column)
            {
                if (after[column] > start)
                    return;
                columns.Add(column);
                after[column] = columns.Count;
            }

            foreach (int term in termsOf[row])
                Include(termColumns[term]);
            foreach (int strip in stripsOf[row])
            {
                foreach (int column in Blocks[stripBlocks[strip]].ColumnsOfNextRow)
                    Include(column);
                if (columns.Count > MostEntries + terms.Count)
                    throw TooDense(Blocks[stripBlocks[strip]]);
            }

            CollectionsMarshal.AsSpan(columns)[start..].Sort();
            for (int position = start; position < columns.Count; position++)
                after[columns[position]] = position + 1;

            // A term's column gives way to its position.
            foreach (int term in termsOf[row])
                termColumns[term] = after[termColumns[term]] - 1;
            foreach (int strip in stripsOf[row])
                Blocks[stripBlocks[strip]].PlaceNextRow(after);
            rowEnds[row] = columns.Count;
        }

        for (int term = 0; term < terms.Count; term++)
            output.Add(termColumns[term], terms[term].Weight, terms[term].A, terms[term].B);

        var rows = new int[columns.Count];
        for (int row = 0, position = 0; row < order; row++)
        {
            while (position < rowEnds[row])
                rows[position++] = row;
        }

        return (rows, [.. columns]);
    }

    private static TooDenseException TooDense(DenseBlock<T> block) => new("The second derivatives", block.Rows);
}
