namespace Expo.Cli.Arguments;

/// <summary>Tells which form the arguments have, and has them read.</summary>
internal static class CommandLine
{
    /// <summary>The place named in a message about an argument.</summary>
    public const string Source = "command line";

    public static Options Parse(string[] arguments, Func<string, string?> variable) => arguments switch
    {
        [] => new() { Job = Job.Usage, Print = host => new Grammar().PrintHelp(host.Error) },
        ["-v" or "--version", ..] => Printing(Help.PrintVersion),
        ["help", .. var rest] => ByGrammar([.. rest.Take(1), "--help"]),
        ["solve", not "-AMPL", ..] => OfFilesAndSwitches(arguments) ?? ByGrammar(arguments),
        ["check", not "-AMPL", ..] => ByGrammar(arguments),

        // A stub named "fit" is followed by AMPL's flag or options.
        ["fit", var next, ..] when !arguments.Contains("-AMPL") && (File.Exists(next) || !next.Contains('=') || next[0] == '-') => ByGrammar(arguments),
        _ => AmplOptions.TryParse(arguments, variable) ?? ByGrammar(arguments),
    };

    public static Options Printing(Action<Host> print) => new() { Job = Job.Print, Print = print };

    private static Options ByGrammar(string[] arguments) => new Grammar().Read(arguments);

    // Building the grammar adds up to a tenth to a small solve, and words that each stand alone need none.
    private static Options? OfFilesAndSwitches(string[] arguments)
    {
        var options = new Options { Job = Job.Solve };
        foreach (string word in arguments.AsSpan(1))
        {
            if (!word.StartsWith('-'))
                options.Files.Add(word);
            else if (word.StartsWith("--", StringComparison.Ordinal) && Flag.Find(word[2..]) is { IsSwitch: true } flag)
                flag.Apply(options, new Setting(word, "", Source));
            else
                return null;
        }

        return options.Files.Count > 0 ? options : null;
    }
}
