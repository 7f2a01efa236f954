using System.Diagnostics;

namespace Expo.Cli.Display;

/// <summary>Prints lines, and on a terminal keeps a progress bar below them.</summary>
internal sealed class Screen : IDisposable
{
    // Work that ends sooner than this shows no bar, so nothing flickers.
    private static readonly TimeSpan FirstPaint = TimeSpan.FromSeconds(0.25), Repaint = TimeSpan.FromSeconds(0.1);

    private const int UsualColumns = 80;

    private readonly Host host;
    private readonly Lock gate = new();
    private readonly Timer? timer;
    private readonly long started = Stopwatch.GetTimestamp();
    private ProgressBar? bar;
    private int painted;

    public Screen(Host host, bool showsProgress)
    {
        this.host = host;
        timer = showsProgress && host.CanRedraw ? new Timer(_ => Paint(), null, FirstPaint, Repaint) : null;
    }

    public bool IsTerminal => host.OutputIsTerminal;

    /// <summary>Changes the bar; null removes it.</summary>
    public void Show(ProgressBar? progress)
    {
        lock (gate)
        {
            bar = progress;
            if (bar is null)
                Erase();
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
            bool wasPainted = painted > 0;
            Erase();
            write(writer);
            writer.Flush();
            if (wasPainted)
                Paint();
        }
    }

    // Only carriage returns and blanks are used, which every terminal knows.
    private void Paint()
    {
        lock (gate)
        {
            if (bar is null)
                return;

            string text = bar.Draw(Stopwatch.GetElapsedTime(started), (host.Columns() is > 1 and int columns ? columns : UsualColumns) - 1);
            host.Error.Write($"\r{text.PadRight(painted)}");
            painted = text.Length;
        }
    }

    private void Erase()
    {
        // Two more columns cover the "^C" that the terminal echoes.
        if (painted > 0)
            host.Error.Write($"\r{new string(' ', painted + (host.Interrupt.IsCancellationRequested ? 2 : 0))}\r");
        painted = 0;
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
