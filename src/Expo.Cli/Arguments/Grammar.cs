using System.CommandLine;
using System.CommandLine.Parsing;

namespace Expo.Cli.Arguments;

/// <summary>The command's grammar, and what the arguments ask for by it.</summary>
internal sealed class Grammar
{
    // A file's name may start with @, and no flag has a short form to bundle.
    private static readonly ParserConfiguration Plain = new() { ResponseFileTokenReplacer = null, EnablePosixBundling = false };

    private readonly RootCommand root = new("Nonlinear optimisation of SIF, AMPL .nl and MPS files, plain or .gz, and curve fitting.");
    private readonly Command solve = new("solve", "Solve each file"), check = new("check", "Sizes, sparsity, scaling, and a derivative check");
    private readonly Command fit = new("fit", "Fit a formula to the columns of a table");
    private readonly Argument<string[]> fitWords = new("TABLE FORMULA") { Description = "A file, and a formula such as \"y = a*exp(-k*t) + c\"" };
    private readonly Command completion = new("completion", "Print the script that completes arguments in a shell");
    private readonly Argument<string[]> files = new("FILE"), shell = new("SHELL") { Description = "bash, zsh, fish or powershell" };
    private readonly Option[] flags = Array.ConvertAll(Flag.All, Declare);

    public Grammar()
    {
        foreach (Command command in (Command[])[solve, check, fit])
        {
            root.Subcommands.Add(command);
            command.Arguments.Add(command == fit ? fitWords : files);
            for (int k = 0; k < flags.Length; k++)
            {
                if ((Flag.All[k].Scope & ScopeOf(command)) != 0)
                    command.Options.Add(flags[k]);
            }
        }

        root.Subcommands.Add(completion);
        completion.Arguments.Add(shell);
    }

    private static Option Declare(Flag flag) => flag.IsSwitch
        ? new Option<bool>("--" + flag.Name) { Description = flag.Help }
        : new Option<string[]>("--" + flag.Name)
        {
            Description = flag.Help,
            HelpName = flag.Value,
            Arity = ArgumentArity.ZeroOrMore,
            AllowMultipleArgumentsPerToken = false,
        };

    private Scope ScopeOf(Command command) => command == solve ? Scope.Solve : command == fit ? Scope.Fit : Scope.Check;

    public Options Read(string[] arguments)
    {
        int end = Array.IndexOf(arguments, "--") is >= 0 and var dashes ? dashes : arguments.Length;
        if (arguments[0].StartsWith("[suggest", StringComparison.Ordinal))
            return CommandLine.Printing(host => PrintCompletions(arguments, host.Output));

        ParseResult parsed = root.Parse(SpellOut(arguments, end), Plain);
        Command command = parsed.CommandResult.Command;
        if (Array.FindIndex(arguments, 0, end, argument => argument is "--help" or "-h" or "-?") >= 0)
            return CommandLine.Printing(host => PrintHelp(host.Output, command == root ? null : command.Name));
        if (command == root || command.Name != arguments[0])
            throw Mistakes.UnknownCommand(arguments[0]);
        if (command == completion)
            return CommandLine.Printing(host => host.Output.WriteLine(Completion.Script(parsed.GetValue(shell))));

        var options = new Options { Job = command == solve ? Job.Solve : command == fit ? Job.Fit : Job.Check };
        foreach (Token token in parsed.GetResult(command == fit ? fitWords : files)?.Tokens ?? [])
            options.Files.Add(token.Value);

        // The parser takes an unknown flag for a file.
        for (int k = 0; k < options.Files.Count - (arguments.Length - end - 1) && k < options.Files.Count; k++)
        {
            if (options.Files[k] is ['-', _, ..])
                throw Mistakes.UnknownFlag(options.Files[k].Split('=')[0], ScopeOf(command));
        }

        for (int k = 0; k < flags.Length; k++)
        {
            if (parsed.GetResult(flags[k]) is { Implicit: false } given)
                Apply(Flag.All[k], given, options);
        }

        if (command == fit)
        {
            options.Fit.Formula = options.Files is [_, var formula]
                ? formula
                : throw new UsageException("Name a table, and a formula in quotes, as in: expo fit decay.csv \"y = a*exp(-k*t) + c\".");
        }

        return options.Files.Count > 0 ? options : throw new UsageException($"Name a SIF or .nl file, or an MPS one, as in 'expo {command.Name} problem.sif'.");
    }

    private static void Apply(Flag flag, OptionResult given, Options options)
    {
        if (given.Tokens.Count < given.IdentifierTokenCount)
            throw Mistakes.NoValue(flag);
        foreach (Token token in given.Tokens)
        {
            if (!flag.IsSwitch && token.Value.StartsWith("--", StringComparison.Ordinal))
                throw Mistakes.NoValue(flag);
            flag.Apply(options, new Setting(given.Option.Name, token.Value, CommandLine.Source));
        }
    }

    // The parser knows only true and false as a switch's value, and no empty value after "=".
    private static List<string> SpellOut(string[] arguments, int end)
    {
        List<string> words = [];
        foreach (string argument in arguments.AsSpan(0, end))
        {
            string[] parts = argument.Split('=', 2);
            if (!argument.StartsWith("--", StringComparison.Ordinal) || Flag.Find(parts[0][2..]) is not { } flag)
                words.Add(argument);
            else if (flag.IsSwitch)
                words.Add($"{parts[0]}={new Setting(parts[0], parts.Length > 1 ? parts[1] : "", CommandLine.Source).Logical()}");
            else
                words.AddRange(parts);
        }

        words.AddRange(arguments[end..]);
        return words;
    }

    public void PrintHelp(TextWriter writer, string? command = null)
    {
        // The flags of solve include those of check.
        foreach (string[] request in command is null ? (string[][])[["--help"], [solve.Name, "--help"], [fit.Name, "--help"]] : [[command, "--help"]])
            root.Parse(request, Plain).Invoke(new() { Output = writer });
        writer.WriteLine(Help.Examples);
    }

    private void PrintCompletions(string[] arguments, TextWriter writer)
    {
        shell.CompletionSources.Add(Completion.Shells);
        for (int k = 0; k < flags.Length; k++)
        {
            if (Flag.All[k].Value.Contains('|'))
                flags[k].CompletionSources.Add(Flag.All[k].Value.Split('|'));
        }

        // Without a position, the cursor is at the end.
        root.Parse(arguments is ["[suggest]", var line] ? [$"[suggest:{line.Length}]", line] : arguments, Plain).Invoke(new() { Output = writer });
    }
}
