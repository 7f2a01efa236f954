namespace Expo.Cli.Display;

/// <summary>What is being done, and the fraction of the work that is behind; null if that is unknown.</summary>
internal sealed record ProgressBar(string Activity, double? Fraction)
{
    private const int Length = 20, Runner = 4, CellsPerSecond = 10;

    public string Draw(TimeSpan elapsed, int columns)
    {
        // With no fraction to show, a block runs to and fro.
        int track = Length - Runner, offset = Math.Abs((int)(elapsed.TotalSeconds * CellsPerSecond) % (2 * track) - track);
        string cells = Fraction is { } done ? new string('#', (int)(Length * Math.Clamp(done, 0, 1))) : new string('#', Runner).PadLeft(offset + Runner, '-');
        string text = FormattableString.Invariant($"[{cells.PadRight(Length, '-')}] {elapsed.TotalSeconds:0.0} s  {Activity}");

        // Other characters may be two columns wide, and a line that wraps cannot be redrawn.
        return string.Concat(text.Take(columns).Select(character => character is >= ' ' and <= '~' ? character : '?'));
    }
}
