using Spectre.Console;

namespace Expo.Cli.Display;

/// <summary>What is being done, and the fraction of the work that is behind; null if that is unknown.</summary>
internal sealed record Activity(string Text, double? Fraction);

/// <summary>A progress bar at the foot of a terminal, from its creation to its disposal.</summary>
internal sealed class LiveProgress : IDisposable
{
    private const int UsualColumns = 80, BarLength = 20;
    private const string EraseBelow = "\u001B[J";

    private readonly IAnsiConsole console;
    private readonly TaskCompletionSource finished = new();
    private readonly Task display;
    private ProgressTask? task;

    public LiveProgress(Host host, Activity activity)
    {
        console = AnsiConsole.Create(new()
        {
            Out = new AnsiConsoleOutput(host.Error),
            Ansi = AnsiSupport.Yes,
            Interactive = InteractionSupport.Yes,
            ColorSystem = host.UsesColour ? ColorSystemSupport.Standard : ColorSystemSupport.NoColors,
            Enrichment = new() { UseDefaultEnrichers = false },
        });
        console.Profile.Width = host.Columns() is > 1 and int columns ? columns : UsualColumns;
        display = console.Progress().AutoClear(true)
            .Columns(new ProgressBarColumn { Width = BarLength }, new ElapsedTimeColumn(), new TaskDescriptionColumn { Alignment = Justify.Left })
            .StartAsync(context =>
            {
                // A second Ctrl-C would leave the cursor hidden.
                console.Cursor.Show();
                task = context.AddTask("starting", maxValue: 1);
                Show(activity);
                return finished.Task;
            });
    }

    public void Show(Activity activity) =>
        (task!.Description, task.IsIndeterminate, task.Value) =
            (Markup.Escape(Printable.Escape(activity.Text)), activity.Fraction is null, Math.Min(activity.Fraction ?? 0, Math.BitDecrement(1.0)));

    /// <summary>Prints whole lines above the bar, as they are.</summary>
    public void Print(string lines) => console.Write(new ControlCode(EraseBelow + lines));

    public void Dispose()
    {
        finished.SetResult();
        display.GetAwaiter().GetResult();
    }
}
