using System.Collections;

namespace Expo.Modeling;

/// <summary>Names that are spelt out only when somebody asks for one.</summary>
internal sealed class NameList(int count, Func<int, string> nameOf) : IReadOnlyList<string>
{
    public int Count { get; } = count;

    public string this[int index] => (uint)index < (uint)Count ? nameOf(index) : throw new ArgumentOutOfRangeException(nameof(index));

    /// <summary>The prefix followed by 0, 1, 2 and so on.</summary>
    public static NameList Numbered(string prefix, int count) => new(count, index => prefix + NumberText.Format(index));

    public IEnumerator<string> GetEnumerator()
    {
        for (int index = 0; index < Count; index++)
            yield return nameOf(index);
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
