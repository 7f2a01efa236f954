using Expo.Specification;

namespace Expo.Cli.Arguments;

/// <summary>Reads the arguments.</summary>
internal static class CommandLine
{
    /// <summary>The place named in a message about an argument.</summary>
    public const string Source = "command line";

    public static Options Parse(string[] arguments, string? amplOptions)
    {
        int end = Array.IndexOf(arguments, "--");
        foreach (string argument in end < 0 ? arguments : arguments[..end])
        {
            if (argument is "--help" or "-h" or "-?")
                return new Options { Command = Command.Help };
        }

        return arguments switch
        {
            [] => new Options(),
            [_, "-AMPL", ..] or ["-s", _, ..] => AmplOptions.Parse(arguments, amplOptions),
            ["solve", .. var rest] => Parse(rest, Command.Solve, Scope.Solve),
            ["check", .. var rest] => Parse(rest, Command.Check, Scope.Check),
            ["help", ..] => new Options { Command = Command.Help },
            ["-v" or "--version", ..] => new Options { Command = Command.Version },
            ["-=", ..] => new Options { Command = Command.AmplHelp },
            _ => throw UnknownCommand(arguments[0]),
        };
    }

    private static Options Parse(string[] arguments, Command command, Scope scope)
    {
        var options = new Options { Command = command };
        for (int i = 0; i < arguments.Length; i++)
        {
            if (arguments[i] == "--")
            {
                options.Files.AddRange(arguments[(i + 1)..]);
                break;
            }

            if (arguments[i] is not ['-', _, ..])
            {
                options.Files.Add(arguments[i]);
                continue;
            }

            string[] parts = arguments[i].Split('=', 2);
            Flag flag = Find(parts[0], scope);
            string value = parts.Length > 1 ? parts[1]
                : flag.IsSwitch ? ""
                : ++i < arguments.Length && !arguments[i].StartsWith("--", StringComparison.Ordinal) ? arguments[i]
                : throw new UsageException($"{parts[0]} needs a value: {parts[0]} {flag.Value}.");
            flag.Apply(options, new Setting(parts[0], value, Source));
        }

        return options.Files.Count > 0 ? options : throw new UsageException($"Name a SIF or .nl file, as in 'expo {Name(command)} problem.sif'.");
    }

    private static Flag Find(string written, Scope scope)
    {
        if (!written.StartsWith("--", StringComparison.Ordinal) || Flag.Find(written[2..]) is not { } flag)
            throw UnknownFlag(written, scope);
        return (flag.Scope & scope) != 0 ? flag : throw new UsageException($"{written} is a flag of 'expo solve' only.");
    }

    private static UsageException UnknownFlag(string written, Scope scope)
    {
        string[] names = [.. Flag.All.Where(flag => (flag.Scope & scope) != 0).Select(flag => flag.Name), "help"];
        string word = written.TrimStart('-');
        string? nearest = Array.Find(names, name => name.StartsWith(word, StringComparison.OrdinalIgnoreCase)) ?? Spelling.Nearest(word, names);
        return new($"There is no flag {Printable.Quote(written)}. Did you mean '--{nearest}'? 'expo --help' lists them all.");
    }

    private static UsageException UnknownCommand(string word) => new($"{Printable.Quote(word)} is not a command." + (
        File.Exists(word) || Path.HasExtension(word) ? $" Did you mean 'expo solve {word}'?"
        : Spelling.Hint(word, ["solve", "check", "--help", "--version"]) is { Length: > 0 } hint ? hint
        : " Start with 'solve' or 'check'; 'expo --help' has examples."));

    private static string Name(Command command) => command.ToString().ToLowerInvariant();
}
