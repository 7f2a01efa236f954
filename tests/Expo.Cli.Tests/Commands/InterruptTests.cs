using System.Diagnostics;
using System.Globalization;
using System.Text.Json;

namespace Expo.Cli.Tests.Commands;

public sealed class InterruptTests : CommandTest
{
    [Fact]
    public void An_interrupt_saves_the_best_point_and_skips_the_other_files()
    {
        using var interrupt = new CancellationTokenSource();
        using var output = new InterruptingWriter(interrupt);
        string saved = Folder.PathOf("best.json");

        ExitCode code = ExpoCommand.Run(["solve", Rosenbrock, Hs71, "--output", saved], new Host(output, TextWriter.Null, _ => null) { Interrupt = interrupt });

        JsonElement[] results = new Outcome(0, File.ReadAllText(saved), "").Json;
        Assert.Equal(ExitCode.NotSolved, code);
        Assert.Equal([-82, -82], results.Select(json => (int)json.Number("status")));
        Assert.InRange(results[0].Number("objective"), 1e-6, 24);
    }

    [UnixFact]
    public async Task The_real_process_survives_a_signal_and_reports_it()
    {
        string program = Path.Combine(AppContext.BaseDirectory, "expo.dll");
        using Process expo = Process.Start(
            new ProcessStartInfo("dotnet", [program, "solve", "--json", .. Enumerable.Repeat(Chain, 2000)]) { RedirectStandardOutput = true })!;

        // The first line shows that the handler is in place. The pipe then fills, so the process cannot finish first.
        await expo.StandardOutput.ReadLineAsync();
        using (Process kill = Process.Start("sh", ["-c", $"kill -TERM {expo.Id.ToString(CultureInfo.InvariantCulture)}"]))
            await kill.WaitForExitAsync();
        string rest = await expo.StandardOutput.ReadToEndAsync();
        await expo.WaitForExitAsync();

        JsonElement[] results = new Outcome(0, rest, "").Json;
        Assert.Equal((1, 1999, -82), (expo.ExitCode, results.Length, (int)results[^1].Number("status")));
    }

    private sealed class InterruptingWriter(CancellationTokenSource interrupt) : StringWriter(CultureInfo.InvariantCulture)
    {
        public override void WriteLine(string? value)
        {
            if (value?.StartsWith("     3 ", StringComparison.Ordinal) == true)
                interrupt.Cancel();
        }
    }
}
