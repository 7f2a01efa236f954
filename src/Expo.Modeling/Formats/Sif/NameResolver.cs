namespace Expo.Modeling.Formats.Sif;

/// <summary>Holds the parameters, and with them turns the names on cards into numbers in tables.</summary>
internal sealed class NameResolver<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A field has ten columns, so at most four indices, each of at most 20 characters.
    private const int LongestName = 128;

    // Looking for a near name among more than these would delay the error.
    private const int MostCandidates = 100_000;

    private readonly NameTable integerNames = new(), realNames = new();
    private readonly List<long> integers = [];
    private readonly List<T> reals = [];
    private readonly char[] buffer = new char[LongestName];

    public int RealCount => reals.Count;

    public long Integer(Card<T> card, NameField name) => integers[Require(integerNames, card, name, "an integer parameter")];

    public T Real(Card<T> card, NameField name) => reals[Require(realNames, card, name, "a real parameter")];

    /// <summary>The number that goes with field 3: field 4, or on a Z card the parameter in field 5.</summary>
    public T Value(Card<T> card) => card.Lead != 'Z' ? card.Fourth
        : Real(card, card.Fifth) is var value && !T.IsNaN(value) ? value
        : throw card.Error($"The parameter {Printable.Quote(card.Fifth.Text)} is not a number: it comes from 0/0, or from arithmetic that overflowed.");

    public void SetInteger(Card<T> card, long value) => Set(integers, Intern(integerNames, card, card.Second), value);

    public void SetReal(Card<T> card, T value) => Set(reals, Intern(realNames, card, card.Second), value);

    /// <summary>The number of a name, or <see cref="NameTable.Missing"/>.</summary>
    public int Find(NameTable table, Card<T> card, NameField name) => Resolve(table, card, name, add: false);

    public int Intern(NameTable table, Card<T> card, NameField name) =>
        name.IsEmpty ? throw Unknown(table, card, name, "something") : Resolve(table, card, name, add: true);

    public int Require(NameTable table, Card<T> card, NameField name, string what) =>
        Find(table, card, name) is >= 0 and var found ? found : throw Unknown(table, card, name, what);

    public InputException Unknown(NameTable table, Card<T> card, NameField name, string what)
    {
        string columns = name == card.Second ? "5 to 14" : name == card.Third ? "15 to 24" : "40 to 49";
        return name.IsEmpty
            ? card.Error($"Expected the name of {what} in columns {columns}, but found nothing.")
            : Unknown(table, card, Expand(card, name).ToString(), $"{what} in columns {columns}");
    }

    private static InputException Unknown(NameTable table, Card<T> card, string name, string what) =>
        card.Error($"Expected the name of {what}, but {Printable.Quote(name)} has not been defined as one.{Spelling.Hint(name, table.Take(MostCandidates))}");

    private static void Set<TValue>(List<TValue> values, int index, TValue value)
    {
        if (index == values.Count)
            values.Add(value);
        else
            values[index] = value;
    }

    private int Resolve(NameTable table, Card<T> card, NameField name, bool add)
    {
        if (name.IndexNames is null && name.LastTable == table)
            return name.Last;

        ReadOnlySpan<char> text = Expand(card, name);
        int found = (uint)name.Guess < (uint)table.Count && text.SequenceEqual(table.Span(name.Guess)) ? name.Guess
            : add ? table.Intern(text)
            : table.Find(text);
        if (found != NameTable.Missing)
            name.Remember(table, found);
        return found;
    }

    private ReadOnlySpan<char> Expand(Card<T> card, NameField name)
    {
        if (name.IndexNames is null)
            return name.Text;

        int[] indices = name.Indices ??= FindIndices(card, name.IndexNames);
        name.Prefix.CopyTo(buffer);
        int length = name.Prefix.Length;
        for (int k = 0; k < indices.Length; k++)
        {
            if (k > 0)
                buffer[length++] = ',';
            integers[indices[k]].TryFormat(buffer.AsSpan(length), out int written, provider: CultureInfo.InvariantCulture);
            length += written;
        }

        return buffer.AsSpan(0, length);
    }

    private int[] FindIndices(Card<T> card, string[] names)
    {
        var indices = new int[names.Length];
        for (int k = 0; k < names.Length; k++)
        {
            if ((indices[k] = integerNames.Find(names[k].AsSpan().TrimEnd())) == NameTable.Missing)
                throw Unknown(integerNames, card, names[k], "an integer parameter as an index");
        }

        return indices;
    }
}
