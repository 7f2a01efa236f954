using static Expo.SolveFailureException;

namespace Expo;

/// <summary>Checks a stated pattern and turns any storage scheme into coordinates.</summary>
internal readonly struct PatternReader<TInt>
    where TInt : unmanaged, IBinaryInteger<TInt>
{
    private readonly bool symmetric;
    private readonly int rowCount;
    private readonly int columnCount;
    private readonly int origin;

    private PatternReader(bool symmetric, int rowCount, int columnCount, bool oneBased)
    {
        this.symmetric = symmetric;
        this.rowCount = rowCount;
        this.columnCount = columnCount;
        origin = oneBased ? 1 : 0;
    }

    private string Matrix => symmetric ? "Hessian" : "Jacobian";

    public static PatternReader<TInt> ForJacobian(int n, int m, bool oneBased) => new(symmetric: false, m, n, oneBased);

    public static PatternReader<TInt> ForHessian(int n, bool oneBased) => new(symmetric: true, n, n, oneBased);

    /// <summary>The pattern's coordinates, or null if it is absent.</summary>
    public Coordinates? Read(StatedPattern<TInt> pattern)
    {
        try
        {
            return pattern.Scheme switch
            {
                StorageScheme.Absent => null,
                StorageScheme.Dense => Dense(rowCount, columnCount),
                StorageScheme.DenseByColumns => Transposed(Dense(columnCount, rowCount)),
                StorageScheme.Diagonal => Diagonal(),
                StorageScheme.SparseByRows => ByRows(pattern),
                StorageScheme.SparseByColumns => ByColumns(pattern),
                _ => Listed(pattern),
            };
        }
        catch (OutOfMemoryException)
        {
            throw OutOfMemory($"the {Matrix}'s pattern");
        }
    }

    public Coordinates? Read(NamedPattern<TInt> named) => Read(named.Stated ?? Resolve(named));

    /// <summary>The pattern that the arguments of GALAHAD's C call describe.</summary>
    private StatedPattern<TInt> Resolve(NamedPattern<TInt> named) =>
        named.Name?.Trim().ToUpperInvariant() switch
        {
            "DENSE" => new(StorageScheme.Dense),
            "ABSENT" => new(StorageScheme.Absent),
            "DIAGONAL" when symmetric => new(StorageScheme.Diagonal),
            "DENSE_BY_COLUMNS" when !symmetric => new(StorageScheme.DenseByColumns),
            "COORDINATE" => new(StorageScheme.Coordinate, First(named.Count, named.Rows, "rows"), First(named.Count, named.Columns, "columns"), []),
            "SPARSE_BY_ROWS" => new(StorageScheme.SparseByRows, [], named.Columns.ToArray(), named.Pointers.ToArray()),
            "SPARSE_BY_COLUMNS" when !symmetric => new(StorageScheme.SparseByColumns, named.Rows.ToArray(), [], named.Pointers.ToArray()),
            _ => throw BadInput($"'{named.Name}' is not a storage scheme of the {Matrix}; ",
                $"use dense, coordinate, sparse_by_rows, {(symmetric ? "diagonal" : "dense_by_columns, sparse_by_columns")} or absent."),
        };

    private static Coordinates Transposed(Coordinates entries) => new(entries.Columns, entries.Rows);

    private TInt[] First(TInt count, ReadOnlySpan<TInt> indices, string what) =>
        TInt.IsNegative(count) || long.CreateSaturating(count) > indices.Length
            ? throw BadInput($"The {Matrix} is said to have {count} entries, but {indices.Length} {what} are given.")
            : indices[..int.CreateChecked(count)].ToArray();

    private Coordinates Dense(int outer, int inner)
    {
        long count = symmetric ? outer * (outer + 1L) / 2 : (long)outer * inner;
        if (count > Array.MaxLength)
            throw OutOfMemory($"the dense {Matrix}");

        var entries = new Coordinates(new int[count], new int[count]);
        for (int i = 0, k = 0; i < outer; i++)
        {
            for (int j = 0; j < (symmetric ? i + 1 : inner); j++, k++)
                (entries.Rows[k], entries.Columns[k]) = (i, j);
        }

        return entries;
    }

    private Coordinates Diagonal()
    {
        int[] indices = [.. Enumerable.Range(0, rowCount)];
        return new(indices, indices);
    }

    private Coordinates Listed(StatedPattern<TInt> pattern) =>
        pattern.Rows.Length != pattern.Columns.Length
            ? throw BadInput($"The {Matrix} has {pattern.Rows.Length} row indices but {pattern.Columns.Length} column indices; give one of each per entry.")
            : new(Shared(pattern.Rows, rowCount, "row"), Shared(pattern.Columns, columnCount, "column"));

    private Coordinates ByRows(StatedPattern<TInt> pattern)
    {
        int[] rows = Owners(pattern.Pointers, rowCount, pattern.Columns.Length, "row");
        return new(rows, Indices(pattern.Columns.AsSpan(0, rows.Length), columnCount, "column"));
    }

    private Coordinates ByColumns(StatedPattern<TInt> pattern)
    {
        int[] columns = Owners(pattern.Pointers, columnCount, pattern.Rows.Length, "column");
        return new(Indices(pattern.Rows.AsSpan(0, columns.Length), rowCount, "row"), columns);
    }

    /// <summary>A stated pattern never changes, so its indices need no copy if they are right as they are.</summary>
    private int[] Shared(TInt[] stated, int limit, string what) =>
        origin == 0 && limit > 0 && typeof(TInt) == typeof(int) && (int[])(object)stated is var indices
            && !indices.AsSpan().ContainsAnyExceptInRange(0, limit - 1) ? indices : Indices(stated, limit, what);

    private int[] Indices(ReadOnlySpan<TInt> stated, int limit, string what)
    {
        int[] indices = new int[stated.Length];
        for (int k = 0; k < indices.Length; k++)
        {
            long index = long.CreateSaturating(stated[k]);
            if (index < origin || index - origin >= limit)
            {
                string things = symmetric || what == "column" ? "variables" : "constraints";
                string range = limit > 0 ? $" ({origin} to {limit - 1 + origin})" : "";
                throw BadInput($"{Matrix} entry {k + origin} has {what} {stated[k]}, but there are only {limit} {things}{range}.",
                    OriginHint(index == (origin == 0 ? limit : 0)));
            }

            indices[k] = (int)(index - origin);
        }

        return indices;
    }

    /// <summary>The row (or column) that each entry lies in.</summary>
    private int[] Owners(ReadOnlySpan<TInt> pointers, int count, int available, string what)
    {
        if (count == 0 && pointers.IsEmpty)
            return [];
        if (pointers.Length != count + 1)
            throw BadInput($"The {Matrix} has {pointers.Length} pointers, but needs {count + 1}: one per {what} and one for the end.");

        long first = long.CreateSaturating(pointers[0]);
        if (first != origin)
            throw BadInput($"The {Matrix}'s first pointer is {pointers[0]}, but must be {origin}.{OriginHint(first == 1 - origin)}");

        for (int i = 0; i < count; i++)
        {
            if (pointers[i + 1] < pointers[i])
                throw BadInput($"The {Matrix}'s pointers fall from {pointers[i]} to {pointers[i + 1]} at {what} {i + origin}; they must never decrease.");
        }

        long entries = long.CreateSaturating(pointers[count]) - origin;
        if (entries > available)
            throw BadInput($"The {Matrix}'s pointers count {entries} entries, but only {available} indices are given.");

        int[] owners = new int[entries];
        for (int i = 0; i < count; i++)
            owners.AsSpan(int.CreateChecked(pointers[i]) - origin, int.CreateChecked(pointers[i + 1] - pointers[i])).Fill(i);
        return owners;
    }

    private string OriginHint(bool likely) =>
        !likely ? ""
            : origin == 0 ? " If your indices start at 1, set Control.OneBasedIndexing." : " If your indices start at 0, clear Control.OneBasedIndexing.";
}
