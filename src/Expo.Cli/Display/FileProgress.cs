namespace Expo.Cli.Display;

/// <summary>Moves the progress bar: over the files if there are many, and otherwise over the reading of the one.</summary>
internal sealed class FileProgress(Screen screen, string path, int index, int count) : IProgress<double>
{
    public void Report(double value) => Show("reading", value);

    public void Show(string activity, double? fraction = null) => screen.Show(count > 1
        ? new Activity(Invariant($"{index + 1}/{count} {activity} {Path.GetFileName(path)}"), (double)index / count)
        : new Activity($"{activity} {Path.GetFileName(path)}", fraction));
}
