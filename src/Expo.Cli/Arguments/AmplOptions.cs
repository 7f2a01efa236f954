using System.Text;
using Expo.Specification;

namespace Expo.Cli.Arguments;

/// <summary>Reads "STUB -AMPL name=value ..." and the options that AMPL passes in the environment.</summary>
internal static class AmplOptions
{
    public const string Variable = "expo_options";

    // Callers pass this to any AMPL solver, to ask for the .sol file that is written anyway.
    private const string WantSolution = "wantsol";

    /// <summary>The flags and the specification keywords, with underscores as AMPL's users expect.</summary>
    public static IEnumerable<string> Names =>
        Flag.All.Where(flag => flag.Scope.HasFlag(Scope.Ampl)).Select(flag => flag.Name).Concat(Keywords<double>.Names).Select(name => name.Replace('-', '_'));

    public static Options Parse(string[] arguments, string? environment)
    {
        var options = new Options { Command = Command.Ampl };
        string[] words = [.. arguments.Where(argument => argument is not ("-AMPL" or "-s"))];
        options.Files.Add(words.FirstOrDefault() ?? throw new UsageException("Name a stub, as in 'expo problem -AMPL'."));
        Apply(options, Words(environment ?? ""), Variable);
        Apply(options, new Queue<string>(words[1..]), CommandLine.Source);
        return options;
    }

    // An option is "name=value", "name value", "name = value", or the name of a switch.
    private static void Apply(Options options, Queue<string> words, string source)
    {
        while (words.TryDequeue(out string? word))
        {
            string[] parts = word.Split('=', 2);
            string? next;
            string value = parts.Length > 1 ? parts[1] : words.TryPeek(out next) && next.StartsWith('=') ? words.Dequeue()[1..] : "";
            if (value.Length == 0 && words.TryPeek(out next) && !next.Contains('=') && !IsKnown(next))
                value = words.Dequeue();

            var setting = new Setting(parts[0], value, source) { DigitsAreLogical = true };
            if (!IsKnown(parts[0]))
                throw setting.Error($"There is no option {Printable.Quote(parts[0])}. Did you mean '{Spelling.Nearest(parts[0], Names)}'? 'expo -=' lists them all.");

            string name = Canonical(parts[0]);
            if (Flag.Find(name) is { } flag)
                flag.Apply(options, setting);
            else if (name != WantSolution)
                options.Keywords.Add(setting with { Keyword = name });
        }
    }

    private static bool IsKnown(string name) => Canonical(name) == WantSolution || Names.Contains(Canonical(name).Replace('-', '_'));

    private static string Canonical(string name) => name.TrimStart('-').Replace('_', '-').ToLowerInvariant() switch
    {
        // Ipopt's names for the two commonest options.
        "tol" => "tolerance",
        "max-iter" => "max-iterations",
        var other => other,
    };

    private static Queue<string> Words(string text)
    {
        Queue<string> words = [];
        var word = new StringBuilder();
        char? quote = null;
        foreach (char character in text + ' ')
        {
            if (character == quote || (quote is null && character is '"' or '\''))
                quote = quote is null ? character : null;
            else if (quote is not null || !char.IsWhiteSpace(character))
                word.Append(character);
            else if (word.Length > 0)
            {
                words.Enqueue(word.ToString());
                word.Clear();
            }
        }

        return quote is null ? words : throw new UsageException($"{Variable} has a {quote} that is not closed.");
    }
}
