namespace Expo.Cli.Arguments;

/// <summary>What is said about an argument that does not fit, with what may have been meant.</summary>
internal static class Mistakes
{
    public static UsageException NoValue(Flag flag) => new($"--{flag.Name} needs a value: --{flag.Name} {flag.Value}.");

    public static UsageException UnknownFlag(string written, Scope scope)
    {
        if (written.StartsWith("--", StringComparison.Ordinal) && Flag.Find(written[2..]) is { } known)
        {
            IEnumerable<Scope> owners = new[] { Scope.Solve, Scope.Check, Scope.Fit }.Where(command => known.Scope.HasFlag(command));
            return new($"{written} is a flag of {string.Join(" and ", owners.Select(command => $"'expo {command.ToString().ToLowerInvariant()}'"))} only.");
        }

        string[] names = [.. Flag.All.Where(flag => (flag.Scope & scope) != 0).Select(flag => flag.Name), "help"];
        string word = written.TrimStart('-');
        string? nearest = Array.Find(names, name => name.StartsWith(word, StringComparison.OrdinalIgnoreCase)) ?? Spelling.Nearest(word, names);
        return new($"There is no flag {Printable.Quote(written)}. Did you mean '--{nearest}'? 'expo --help' lists them all.");
    }

    public static UsageException UnknownCommand(string word) => new($"{Printable.Quote(word)} is not a command." + (
        File.Exists(word) || Path.HasExtension(word) ? $" Did you mean 'expo solve {word}'?"
        : Spelling.Hint(word, ["solve", "check", "fit", "completion", "--help", "--version"]) is { Length: > 0 } hint ? hint
        : " Start with 'solve', 'check' or 'fit'; 'expo --help' has examples."));
}
