namespace Expo;

/// <summary>A file cannot be read. The message names the file, the line and the cause.</summary>
public sealed class InputException : Exception
{
    /// <summary>Creates the exception.</summary>
    /// <param name="fileName">The file, as the user named it.</param>
    /// <param name="line">The line, from 1, or 0 if the fault is not on one line.</param>
    /// <param name="cause">What is wrong, and what was expected.</param>
    /// <param name="innerException">The error behind it, if any.</param>
    public InputException(string fileName, int line, string cause, Exception? innerException = null)
        : base(Describe(fileName, line, cause), innerException)
    {
        FileName = fileName;
        Line = line;
        Cause = Printable.Escape(cause);
    }

    /// <summary>The file, as the user named it.</summary>
    public string FileName { get; }

    /// <summary>The line, from 1, or 0 if the fault is not on one line.</summary>
    public int Line { get; }

    /// <summary>What is wrong, without the place.</summary>
    public string Cause { get; }

    /// <summary>The form of every error and warning about a file.</summary>
    internal static string Describe(string fileName, int line, string cause) =>
        Printable.Escape(line > 0 ? $"{fileName}, line {line}: {cause}" : $"{fileName}: {cause}");
}
