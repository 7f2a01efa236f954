namespace Expo.Modeling.Formats.Mps;

/// <summary>The names of the rows or of the columns, numbered in the order of their definition.</summary>
internal sealed class MpsNames(string noun)
{
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> indices =
        new Dictionary<string, int>(StringComparer.Ordinal).GetAlternateLookup<ReadOnlySpan<char>>();

    public List<string> All { get; } = [];

    public string Describe(int index) => $"{noun} {Printable.Quote(All[index])}";

    public bool Contains(ReadOnlySpan<char> name) => indices.ContainsKey(name);

    /// <summary>The number of a name, which is the next one if the name is new.</summary>
    public int Intern(ReadOnlySpan<char> name, LineReader lines, ReadLimits limits)
    {
        if (indices.TryGetValue(name, out int index))
            return index;
        if (All.Count >= limits.MaxDimension)
            throw lines.Error(limits.Exceeded($"The file has too many {noun}s", nameof(limits.MaxDimension)));

        All.Add(name.ToString());
        return indices.Dictionary[All[^1]] = All.Count - 1;
    }

    public int Require(ReadOnlySpan<char> name, LineReader lines) => indices.TryGetValue(name, out int index)
        ? index
        : throw lines.Error($"There is no {noun} {Printable.Quote(name)}.{Spelling.Hint(name.ToString(), All.Take(Spelling.MostCandidates))}");
}
