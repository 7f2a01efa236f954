namespace Expo;

/// <summary>The lines of a text, ended by LF, CRLF or CR, without their trailing blanks.</summary>
internal sealed class LineReader(string fileName, string text)
{
    private int position;

    /// <summary>The number of the line last read, from 1.</summary>
    public int Number { get; private set; }

    /// <summary>The count of characters not yet read: a bound on what a header may claim.</summary>
    public int Remaining => text.Length - position;

    /// <summary>Reads the next line, which may be empty. False at the end.</summary>
    public bool TryRead(out ReadOnlySpan<char> line)
    {
        line = text.AsSpan(position);
        if (line.IsEmpty)
            return false;

        int end = line.IndexOfAny('\r', '\n');
        position += end < 0 ? line.Length : line[end..] is ['\r', '\n', ..] ? end + 2 : end + 1;
        line = (end < 0 ? line : line[..end]).TrimEnd();
        Number++;
        return true;
    }

    /// <summary>An error on the line last read.</summary>
    public InputException Error(string cause) => new(fileName, Number, cause);
}
