namespace Expo.Sparse.Storage;

/// <summary>Parses the Matrix Market format: a banner, comments, the sizes, and the entries.</summary>
internal sealed class MatrixMarketReader<T>(TextInput input, ReadLimits limits)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Banner = "%%MatrixMarket matrix coordinate real symmetric";

    private readonly LineReader lines = input.Lines();

    /// <summary>The entries, with no place given on both sides of the diagonal.</summary>
    public EntryList<T> Read()
    {
        (bool isArray, bool isGeneral) = ReadBanner();
        ReadOnlySpan<char> sizes = NextDataLine();
        if (sizes.IsEmpty)
            throw input.Error(0, "The file ends before the line with the matrix's sizes.");

        int order = ReadOrder(ref sizes);
        long count = !isArray ? ReadInteger(ref sizes, "the number of entries") : isGeneral ? (long)order * order : (long)order * (order + 1L) / 2;
        ExpectEnd(sizes);

        EntryList<T> entries = ReadEntries(order, count, isArray, isGeneral);
        if (isGeneral)
        {
            if (entries.FindAsymmetry() is (int row, int column))
                throw input.Error(0, $"Entries ({row + 1}, {column + 1}) and ({column + 1}, {row + 1}) differ. "
                    + "If the file holds one triangle, write 'symmetric' for 'general' in its first line.");
            entries.DropUpper();
        }
        else if (entries.HasLower && entries.HasUpper && entries.FindMirroredPair() is (int row, int column))
        {
            throw input.Error(0, $"Both ({row + 1}, {column + 1}) and ({column + 1}, {row + 1}) are listed. "
                + "If the file holds both triangles, write 'general' for 'symmetric' in its first line.");
        }

        return entries;
    }

    private (bool IsArray, bool IsGeneral) ReadBanner()
    {
        ReadOnlySpan<char> line;
        while (lines.TryRead(out line) && line.IsWhiteSpace())
            continue;
        if (!Words.Next(ref line).TrimStart('%').Equals("MatrixMarket", StringComparison.OrdinalIgnoreCase))
            throw lines.Error($"Expected a first line like '{Banner}'.");

        ReadKeyword(ref line, "matrix");
        bool isArray = ReadKeyword(ref line, "coordinate", "array") == "array";
        ReadKeyword(ref line, "real", "double", "integer");
        bool isGeneral = ReadKeyword(ref line, "symmetric", "general") == "general";
        return (isArray, isGeneral);
    }

    private string ReadKeyword(ref ReadOnlySpan<char> line, params string[] allowed)
    {
        string word = Words.Next(ref line).ToString();
        return Array.Find(allowed, keyword => keyword.Equals(word, StringComparison.OrdinalIgnoreCase))
            ?? throw lines.Error($"Expected '{string.Join("' or '", allowed)}', but found {(word.Length == 0 ? "nothing" : Printable.Quote(word))}. "
                + "Only real symmetric matrices with values can be factorised.");
    }

    private int ReadOrder(ref ReadOnlySpan<char> line)
    {
        long rows = ReadInteger(ref line, "the number of rows"), columns = ReadInteger(ref line, "the number of columns");
        if (rows != columns)
            throw lines.Error($"The matrix has {rows} rows and {columns} columns; it must be square.");
        if (rows > limits.MaxDimension)
            throw lines.Error(limits.Exceeded($"The header claims {rows} rows", nameof(limits.MaxDimension)));
        return (int)rows;
    }

    /// <summary>Nothing is allocated on the header's word: the list grows with the lines that are really there.</summary>
    private EntryList<T> ReadEntries(int order, long count, bool isArray, bool isGeneral)
    {
        var entries = new EntryList<T>(order);
        int row = 0, column = 0;
        for (long read = 0; read < count; read++)
        {
            ReadOnlySpan<char> line = NextDataLine();
            if (line.IsEmpty)
                throw input.Error(0, $"The file ends after {read} of the {count} entries that its header promises.");
            if (!isArray)
                (row, column) = (ReadIndex(ref line, "row", order), ReadIndex(ref line, "column", order));

            T value = ReadValue(ref line);
            ExpectEnd(line);
            if (!isArray || value != T.Zero)
                entries.Add(row, column, value);
            if (isArray && ++row == order)
                (row, column) = (isGeneral ? 0 : column + 1, column + 1);
        }

        return NextDataLine().IsEmpty ? entries : throw lines.Error($"The header promises {count} entries, but there are more.");
    }

    private int ReadIndex(ref ReadOnlySpan<char> line, string kind, int order)
    {
        long index = ReadInteger(ref line, kind == "row" ? "a row index" : "a column index");
        return index >= 1 && index <= order ? (int)index - 1 : throw lines.Error($"The {kind} is {index}, but indices run from 1 to {order}.");
    }

    private long ReadInteger(ref ReadOnlySpan<char> line, string expected)
    {
        ReadOnlySpan<char> word = Words.Next(ref line);
        return NumberText.TryParseInteger(word, out long value) && value >= 0 ? value : throw lines.Error(NumberText.NotANumber(word, expected));
    }

    private T ReadValue(ref ReadOnlySpan<char> line)
    {
        ReadOnlySpan<char> word = Words.Next(ref line);
        if (!NumberText.TryParseFortran(word, out T value))
            throw lines.Error(NumberText.NotANumber(word, "a value"));
        return T.IsFinite(value) ? value : throw lines.Error($"The value {Printable.Quote(word)} is not finite in {typeof(T).Name}.");
    }

    private void ExpectEnd(ReadOnlySpan<char> rest)
    {
        if (rest.TrimStart() is [not '%', ..])
            throw lines.Error($"Expected the end of the line, but found {Printable.Quote(rest.Trim())}.");
    }

    /// <summary>The next line that is neither blank nor a comment; empty at the end of the file.</summary>
    private ReadOnlySpan<char> NextDataLine()
    {
        while (lines.TryRead(out ReadOnlySpan<char> line))
        {
            if (line.TrimStart() is [not '%', ..])
                return line;
        }

        return [];
    }
}
