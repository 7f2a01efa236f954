namespace Expo.Cli.Display;

/// <summary>Prints lines, and on a terminal keeps a progress bar below them.</summary>
internal sealed class Screen : IDisposable
{
    // Work that ends sooner than this shows no bar, so nothing flickers and a short run never loads the display.
    private static readonly TimeSpan FirstPaint = TimeSpan.FromSeconds(0.5);

    private readonly Host host;
    private readonly Lock gate = new();
    private readonly Timer? timer;
    private Activity? activity;
    private LiveProgress? live;

    public Screen(Host host, bool showsProgress)
    {
        this.host = host;
        timer = showsProgress && host.CanRedraw ? new Timer(_ => StartBar(), null, FirstPaint, FirstPaint) : null;
    }

    public bool IsTerminal => host.OutputIsTerminal;

    /// <summary>Changes the bar; null removes it.</summary>
    public void Show(Activity? current)
    {
        lock (gate)
        {
            activity = current;
            if (current is not null)
            {
                live?.Show(current);
                return;
            }

            live?.Dispose();
            live = null;
        }
    }

    /// <summary>Lets <paramref name="write"/> print whole lines to standard output.</summary>
    public void Print(Action<TextWriter> write) => Print(host.Output, write);

    public void Line(string text = "", Tone tone = Tone.Plain) =>
        Print(output => output.WriteLine(tone != Tone.Plain && host.UsesColour ? $"\u001B[{(int)tone}m{text}\u001B[0m" : text));

    public void Heading(string text)
    {
        Line();
        Line(text, Tone.Heading);
    }

    public void Error(string message) => Print(host.Error, error => error.WriteLine($"expo: {Printable.Escape(message)}"));

    public void Dispose()
    {
        timer?.Dispose();
        Show(null);
    }

    private void Print(TextWriter writer, Action<TextWriter> write)
    {
        lock (gate)
        {
            if (live is null || (writer != host.Error && !host.OutputIsTerminal))
            {
                write(writer);
                writer.Flush();
                return;
            }

            using var lines = new StringWriter(CultureInfo.InvariantCulture);
            write(lines);
            live.Print(lines.ToString());
        }
    }

    private void StartBar()
    {
        lock (gate)
        {
            if (activity is not null)
                live ??= new(host, activity);
        }
    }
}

/// <summary>The look of a line, as its ANSI code.</summary>
internal enum Tone
{
    Plain = 0,
    Heading = 1,
    Bad = 31,
    Good = 32,
}
