using System.Text.Json;

namespace Expo.Cli.Tests;

/// <summary>Runs the command in this process, with a folder of its own to write in.</summary>
public abstract class CommandTest : IDisposable
{
    private protected const double Hs71Minimum = 17.0140172891563;

    private protected static readonly string Hs71 = Sample("hs71.sif"), Rosenbrock = Sample("rosenbrock.sif");
    private protected static readonly string Chain = Sample("chain.sif"), Garden = Sample("garden.nl");

    private protected ScratchFolder Folder { get; } = new();

    private protected Dictionary<string, string> Variables { get; } = [];

    private protected bool OnTerminal { get; set; }

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected static string Sample(string name) => Path.Combine(AppContext.BaseDirectory, "Files", name);

    private protected string Copy(string sample) => Folder.Write(Path.GetFileName(sample), File.ReadAllBytes(sample));

    private protected string Specification(string lines) => Folder.Write("expo.spc", $"BEGIN EXPO\n{lines}\nEND\n");

    private protected Outcome Run(params string[] arguments)
    {
        using StringWriter output = new() { NewLine = "\n" }, error = new() { NewLine = "\n" };
        ExitCode code = ExpoCommand.Run(arguments, new Host(output, error, Variables.GetValueOrDefault) { OutputIsTerminal = OnTerminal });
        return new((int)code, output.ToString(), error.ToString());
    }

    /// <summary>The one JSON line of a solve.</summary>
    private protected JsonElement Solve(params string[] arguments) => Assert.Single(Run(["solve", "--json", .. arguments]).Json);
}

internal sealed record Outcome(int Code, string Output, string Error)
{
    public JsonElement[] Json => [.. Output.Split('\n')[..^1].Select(line => JsonElement.Parse(line))];
}

internal static class JsonFields
{
    public static double Number(this JsonElement json, string key) => json.GetProperty(key).GetDouble();

    public static string Text(this JsonElement json, string key) => json.GetProperty(key).ToString();

    public static double[] Vector(this JsonElement json, string key) => [.. json.GetProperty(key).EnumerateArray().Select(entry => entry.GetDouble())];
}
