namespace Expo;

/// <summary>The checked row and column, from 0, of each value that a callback fills. Spans are int-sized, so these are too.</summary>
internal sealed record Coordinates(int[] Rows, int[] Columns)
{
    public static Coordinates Empty { get; } = new([], []);

    public int Count => Rows.Length;
}
