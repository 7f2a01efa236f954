namespace Expo.Modeling.Formats.Ampl;

/// <summary>The items of a .nl file, which are the same in its text and its binary form.</summary>
internal abstract class NlSource
{
    /// <summary>A bound on the number of items that are left.</summary>
    public abstract int Remaining { get; }

    /// <summary>Starts a line, and reads its key letter; false at the end of the file.</summary>
    public abstract bool TryReadKey(out char key);

    /// <summary>Starts a line that has no key letter.</summary>
    public abstract void StartLine();

    public abstract int Integer();

    /// <summary>The constant after the key 's', which has two bytes in a binary file.</summary>
    public abstract int ShortInteger();

    public abstract T Real<T>()
        where T : unmanaged, IFloatingPointIeee754<T>;

    public abstract string Name();

    /// <summary>An error at the item last read.</summary>
    public abstract InputException Error(string cause);

    public char Key(string expected) => TryReadKey(out char key) ? key : throw Error($"The file ends early. Expected {expected}.");

    /// <summary>An index from 0 up to, but not including, a count.</summary>
    public int Index(int count, string what) => Integer() is var index && (uint)index < (uint)count
        ? index
        : throw Error(Invariant(
            $"Expected the number of {what}, {(count > 0 ? $"from 0 to {count - 1}" : "of which the header has none")}, but found {index}."));

    /// <summary>The number of items that follow.</summary>
    public int Count() => Integer() is var count && (uint)count <= (uint)Remaining
        ? count
        : throw Error(Invariant($"Expected a count that the rest of the file can hold, but found {count}. Is the file cut short?"));
}
