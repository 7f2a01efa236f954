namespace Expo.Cli.Arguments;

/// <summary>What the arguments of a fit ask for. Numbers are kept as text until the precision is known.</summary>
internal sealed class FitRequest
{
    public string Formula { get; set; } = "";

    public Dictionary<string, Setting> Start { get; } = [];

    public Dictionary<string, Setting> Lower { get; } = [];

    public Dictionary<string, Setting> Upper { get; } = [];

    /// <summary>The column of the weights, or of the standard deviations.</summary>
    public string? Weights { get; set; }

    public string? Sigma { get; set; }

    public Loss Loss { get; set; }

    public Setting? LossScale { get; set; }

    public char? DecimalMark { get; set; }

    /// <summary>Reads NAME=VALUE, or several with commas between them, into each of the lists.</summary>
    public static void Assign(Setting setting, params Dictionary<string, Setting>[] lists)
    {
        foreach (string pair in setting.Value.Split(','))
        {
            if (pair.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } name, { Length: > 0 } value])
                throw setting.Error($"Expected NAME=VALUE for {setting.Keyword}, as in k=0.5, but found {Printable.Quote(setting.Value)}.");
            Array.ForEach(lists, list => list[name] = setting with { Keyword = $"{setting.Keyword} {name}", Value = value });
        }
    }
}
