namespace Expo;

/// <summary>One matrix's arguments of an import: a typed pattern, or a scheme's name with its indices.</summary>
internal readonly ref struct NamedPattern<TInt>(string? name, TInt count, ReadOnlySpan<TInt> rows, ReadOnlySpan<TInt> columns, ReadOnlySpan<TInt> pointers)
    where TInt : unmanaged, IBinaryInteger<TInt>
{
    public NamedPattern(StatedPattern<TInt> stated)
        : this(null, TInt.Zero, [], [], []) => Stated = stated;

    public StatedPattern<TInt>? Stated { get; }

    public string? Name { get; } = name;

    public TInt Count { get; } = count;

    public ReadOnlySpan<TInt> Rows { get; } = rows;

    public ReadOnlySpan<TInt> Columns { get; } = columns;

    public ReadOnlySpan<TInt> Pointers { get; } = pointers;
}
