using System.Text;
using System.Text.Unicode;

namespace Expo;

/// <summary>A file's content, decompressed if it is gzip, as bytes or as text in whichever encoding it was saved.</summary>
internal sealed class TextInput
{
    // DOS editors end a file with Ctrl-Z.
    private const char EndOfFileMark = '\u001A';

    /// <summary>Wraps content that is already in memory and is not compressed.</summary>
    public TextInput(string name, byte[] bytes) => (Name, Bytes) = (name, bytes);

    /// <summary>The file's name, for messages.</summary>
    public string Name { get; }

    /// <summary>The content, with no decoding.</summary>
    public byte[] Bytes { get; }

    /// <summary>Reads a file. Every failure is an <see cref="InputException"/>.</summary>
    public static TextInput Open(string path, ReadLimits? limits = null)
    {
        using FileStream stream = InputFile.Open(path);
        return Open(stream, path, limits);
    }

    /// <summary>Reads the rest of a stream, and leaves it open.</summary>
    public static TextInput Open(Stream stream, string name, ReadLimits? limits = null) =>
        new(name, new LimitedReader(name, limits ?? ReadLimits.Default).ReadAll(stream));

    /// <summary>The extension in lower case, looking past ".gz": ".sif" for "A.SIF.GZ".</summary>
    public static string Extension(string path) => Path.GetExtension(WithoutGzip(path)).ToLowerInvariant();

    /// <summary>The name without its folder and extension: "A" for "in/A.SIF.GZ".</summary>
    public static string Stem(string path) => Path.GetFileNameWithoutExtension(WithoutGzip(path));

    /// <summary>Decodes the content: UTF-8, UTF-16 or UTF-32 with or without a byte-order mark, and otherwise Latin-1.</summary>
    public string Text()
    {
        (Encoding encoding, int mark) = Bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
            [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
            [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
            [0xEF, 0xBB, 0xBF, ..] => (Encoding.UTF8, 3),
            [not 0, 0, not 0, 0, ..] => (Encoding.Unicode, 0),
            [0, not 0, 0, not 0, ..] => (Encoding.BigEndianUnicode, 0),
            _ => (Utf8.IsValid(Bytes) ? Encoding.UTF8 : Encoding.Latin1, 0),
        };
        return encoding.GetString(Bytes.AsSpan(mark)).TrimStart('\uFEFF').TrimEnd(EndOfFileMark);
    }

    /// <summary>The lines of <see cref="Text"/>.</summary>
    public LineReader Lines() => new(Name, Text());

    /// <summary>An error in this file; line 0 means the whole file.</summary>
    public InputException Error(int line, string cause) => new(Name, line, cause);

    private static string WithoutGzip(string path) => path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? path[..^3] : path;
}
