using System.IO.Compression;
using System.Text;

namespace Expo.Tests;

/// <summary>One text, as editors and archivers really save it.</summary>
internal static class SavedForms
{
    private static readonly Dictionary<string, Func<string, byte[]>> Forms = new()
    {
        ["plain"] = Encoding.UTF8.GetBytes,
        ["byte-order mark"] = text => Encoding.UTF8.GetBytes('\uFEFF' + text),
        ["UTF-16"] = text => Encoding.Unicode.GetBytes('\uFEFF' + text),
        ["UTF-16, big-endian"] = text => Encoding.BigEndianUnicode.GetBytes('\uFEFF' + text),
        ["UTF-16, unmarked"] = Encoding.Unicode.GetBytes,
        ["UTF-32"] = text => Encoding.UTF32.GetBytes('\uFEFF' + text),
        ["Latin-1"] = Encoding.Latin1.GetBytes,
        ["CRLF"] = text => Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\r\n")),
        ["CR"] = text => Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\r")),
        ["trailing blanks"] = text => Encoding.UTF8.GetBytes(text.ReplaceLineEndings(" \t \n")),
        ["empty lines"] = text => Encoding.UTF8.GetBytes('\n' + text.ReplaceLineEndings("\n\n")),
        ["no final newline"] = text => Encoding.UTF8.GetBytes(text.TrimEnd()),
        ["Ctrl-Z"] = text => Encoding.UTF8.GetBytes(text + '\u001A'),
        ["gzip"] = text => Gzip(Encoding.UTF8.GetBytes(text)),
    };

    public static TheoryData<string> Names => [.. Forms.Keys];

    public static byte[] Save(string text, string form) => Forms[form](text);

    public static byte[] Gzip(byte[] content)
    {
        using var memory = new MemoryStream();
        using (var gzip = new GZipStream(memory, CompressionLevel.Optimal))
            gzip.Write(content);
        return memory.ToArray();
    }
}
