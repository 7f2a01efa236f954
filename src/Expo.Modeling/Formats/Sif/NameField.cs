namespace Expo.Modeling.Formats.Sif;

/// <summary>A name on a card. An array name such as X(I,J) stands for X3,4 when I is 3 and J is 4, and ends at its closing bracket.</summary>
internal sealed class NameField
{
    public NameField(ReadOnlySpan<char> text, bool mayBeArray)
    {
        Prefix = Text = text.ToString();
        int open = text.IndexOf('('), close = text.IndexOf(')');
        if (!mayBeArray || open < 0 || close < open)
            return;

        Prefix = Text[..open];
        IndexNames = Text[(open + 1)..close].Split(',', StringSplitOptions.RemoveEmptyEntries);
    }

    public string Text { get; }

    public string Prefix { get; }

    /// <summary>The integer parameters between the brackets; null for a plain name.</summary>
    public string[]? IndexNames { get; }

    /// <summary>The numbers of those parameters, once they have been looked up.</summary>
    public int[]? Indices { get; set; }

    /// <summary>The table in which the name was last found.</summary>
    public NameTable? LastTable { get; private set; }

    /// <summary>The number that it had there.</summary>
    public int Last { get; private set; }

    /// <summary>The number that it will probably have next, as loops walk through arrays in even steps.</summary>
    public int Guess { get; private set; }

    public bool IsEmpty => Text.Length == 0;

    public bool IsDefault => Text == "'DEFAULT'";

    public bool IsScale => Text == "'SCALE'";

    public void Remember(NameTable table, int number) => (LastTable, Guess, Last) = (table, (2 * number) - Last, number);
}
