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

    /// <summary>The rank that an MPI launcher gave this process; null without one.</summary>
    public string? Rank => RankIn(Variable);

    public static Host OfProcess()
    {
        // mpirun gives each rank a pseudo-terminal, even when its own output is a file.
        bool isLaunched = RankIn(Environment.GetEnvironmentVariable) is not null;
        if (isLaunched)
        {
            // Otherwise .NET starts the output with the terminal's escape sequence for its keypad.
            Environment.SetEnvironmentVariable("TERM", "dumb");
        }

        (bool outputIsTerminal, bool errorIsTerminal) = (!isLaunched && !Console.IsOutputRedirected, !isLaunched && !Console.IsErrorRedirected);
        return new(
            outputIsTerminal ? Console.Out : Utf8(Console.OpenStandardOutput(), autoFlush: false),
            errorIsTerminal ? Console.Error : Utf8(Console.OpenStandardError(), autoFlush: true),
            Environment.GetEnvironmentVariable)
        {
            OutputIsTerminal = outputIsTerminal,
            ErrorIsTerminal = errorIsTerminal,
            Columns = () => OperatingSystem.IsWindows() && Console.IsOutputRedirected ? 0 : Console.WindowWidth,
        };
    }

    /// <summary>Files and pipes get UTF-8, whatever the locale.</summary>
    public static StreamWriter Utf8(Stream stream, bool autoFlush) =>
        new(stream, new UTF8Encoding(false), BufferLength, leaveOpen: true) { AutoFlush = autoFlush };

    private static string? RankIn(Func<string, string?> variable) => variable("OMPI_COMM_WORLD_RANK") ?? variable("PMIX_RANK") ?? variable("PMI_RANK");
}
