namespace Expo.Modeling.Formats.Mps;

/// <summary>A problem in MPS's own terms. NaN marks a number that the file has not given.</summary>
internal sealed class MpsData<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public const int NoRow = -1;

    public MpsNames RowNames { get; } = new("row");

    public Segments<MpsRow<T>> Rows { get; } = new();

    public MpsNames ColumnNames { get; } = new("column");

    public Segments<MpsColumn<T>> Columns { get; } = new();

    public int Objective { get; set; } = NoRow;

    public bool Maximize { get; set; }

    public Triplets<T> Linear { get; } = new();

    /// <summary>The weights of products of two columns.</summary>
    public Triplets<T> Products { get; } = new();

    /// <summary>The row of each product.</summary>
    public Segments<int> ProductRows { get; } = new();
}

internal struct MpsRow<T>
{
    public T RightHandSide;
    public T Range;

    /// <summary>E, L or G; N for the objective, and for a row that is left out.</summary>
    public char Kind;
}

internal struct MpsColumn<T>
{
    public T Lower;
    public T Upper;

    /// <summary>Whether it stands between integer markers.</summary>
    public bool IsMarked;

    /// <summary>Whether it may also be 0.</summary>
    public bool IsSemicontinuous;
}
