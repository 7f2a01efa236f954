using System.Text;

namespace Expo.Cli;

/// <summary>What the command sees of the process that runs it.</summary>
internal sealed record Host(TextWriter Output, TextWriter Error, Func<string, string?> Variable)
{
    private const int BufferLength = 1 << 14;

    public bool OutputIsTerminal { get; init; }

    public bool ErrorIsTerminal { get; init; }

    /// <summary>The width of the terminal; 0 if it is unknown.</summary>
    public Func<int> Columns { get; init; } = () => 0;

    /// <summary>Cancelled when the user asks the command to stop.</summary>
    public CancellationTokenSource Interrupt { get; init; } = new();

    public bool CanRedraw => ErrorIsTerminal && KnowsEscapes;

    public bool UsesColour => OutputIsTerminal && string.IsNullOrEmpty(Variable("NO_COLOR")) && KnowsEscapes;

    // Windows' old console prints escape sequences as text; Windows Terminal sets WT_SESSION.
    private bool KnowsEscapes => Variable("TERM") != "dumb" && (!OperatingSystem.IsWindows() || Variable("WT_SESSION") is not null);

    public static Host OfProcess() => new(
        Console.IsOutputRedirected ? Utf8(Console.OpenStandardOutput(), autoFlush: false) : Console.Out,
        Console.IsErrorRedirected ? Utf8(Console.OpenStandardError(), autoFlush: true) : Console.Error,
        Environment.GetEnvironmentVariable)
    {
        OutputIsTerminal = !Console.IsOutputRedirected,
        ErrorIsTerminal = !Console.IsErrorRedirected,
        Columns = () => OperatingSystem.IsWindows() && Console.IsOutputRedirected ? 0 : Console.WindowWidth,
    };

    /// <summary>Files and pipes get UTF-8, whatever the locale.</summary>
    public static StreamWriter Utf8(Stream stream, bool autoFlush) => new(stream, new UTF8Encoding(false), BufferLength, leaveOpen: true) { AutoFlush = autoFlush };
}
