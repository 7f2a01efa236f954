namespace Expo.Cli.Arguments;

/// <summary>The command forms of the AMPL Solver Library, "[-e] [-s] [-of FILE] STUB [-AMPL] name=value ...", with Expo's options and Ipopt's.</summary>
internal sealed class AmplOptions : Options
{
    private const string WantSolution = "wantsol";

    // Later ones override earlier ones.
    private static readonly string[] Variables = ["ipopt_options", "expo_options"];

    // A continuous solver under AMPL ignores integrality, and says so.
    private AmplOptions() => (Job, RelaxIntegers, Ipopt) = (Job.Ampl, true, new() { Keywords = Keywords });

    public IpoptOptions Ipopt { get; }

    /// <summary>The assignments to echo.</summary>
    public List<string> Echo { get; } = [];

    /// <summary>Whether a modelling system called, which reads the .sol file and shows its message.</summary>
    public bool IsForCaller { get; private set; }

    public Wanted Wanted { get; private set; }

    public string? SolutionFile { get; private set; }

    // The flags and the specification keywords, with underscores as AMPL's users expect.
    private static IEnumerable<string> OwnNames =>
        Flag.All.Where(flag => flag.Scope.HasFlag(Scope.Ampl)).Select(flag => flag.Name)
            .Concat(Keywords<double>.Names).Select(name => name.Replace('-', '_')).Append(WantSolution);

    /// <summary>Null if the arguments are not of this form.</summary>
    public static Options? TryParse(string[] arguments, Func<string, string?> variable)
    {
        if (arguments.TakeWhile(argument => argument.StartsWith('-')).Contains("-="))
            return CommandLine.Printing(host => PrintNames(host.Output));

        bool fits = arguments[0] is "-s" or "-e" or "-of" or "--" || arguments.Any(IsAmplFlag)
            || arguments.Skip(1).Any(argument => argument.Contains('=') && IsName(argument.Split('=')[0]) && argument[0] != '-')
            || (arguments[0] is not ("solve" or "check" or "completion") && File.Exists(ProblemPath(arguments[0]))
                && !arguments.Any(argument => argument.StartsWith("--", StringComparison.Ordinal)));
        if (!fits || arguments.Any(argument => argument is "--help" or "-h" or "-?"))
            return null;

        var options = new AmplOptions();
        options.Read(new(arguments), variable);
        return options;
    }

    /// <summary>AMPL passes the stub alone; Pyomo and JuMP pass the whole name.</summary>
    public static string ProblemPath(string stub) =>
        Array.Find([stub + ".nl", stub + ".NL", stub + ".nl.gz"], File.Exists) ?? (TextInput.Extension(stub) == ".nl" ? stub : stub + ".nl");

    private static bool IsAmplFlag(string argument) => argument.StartsWith("-AMPL", StringComparison.Ordinal);

    private static bool IsName(string name) => OwnNames.Contains(Canonical(name)) || IpoptOptions.IsName(Canonical(name));

    private static string Canonical(string name) => name.TrimStart('-').Replace('-', '_').ToLowerInvariant();

    // An argument may hold several options. Pyomo also passes a value with blanks, such as a path, without its quotes.
    private static List<string> WordsOf(string argument) =>
        OptionText.Split(argument, CommandLine.Source) is var words && words is [var first, var second, ..] && first.IndexOf('=') is > 0 and var sign
            && sign < first.Length - 1 && !second.Contains('=') && !IsName(second) ? [argument] : words;

    private static void PrintNames(TextWriter writer)
    {
        foreach (string name in OwnNames.Union(IpoptOptions.Names).Order(StringComparer.Ordinal))
            writer.WriteLine(IgnoredOptions.Names.Contains(name) ? $"{name,-52} Ipopt's; has no effect" : name);
    }

    private void Read(Queue<string> arguments, Func<string, string?> variable)
    {
        List<string> words = [];
        bool echoes = true, writes = false, takesFlags = true;
        while (arguments.TryDequeue(out string? argument))
        {
            if (IsAmplFlag(argument))
                IsForCaller = true;
            else if (takesFlags && argument is "-s" or "-e" or "--")
                (writes, echoes, takesFlags) = (writes || argument == "-s", echoes && argument != "-e", argument != "--");
            else if (takesFlags && argument == "-of")
                SolutionFile = arguments.TryDequeue(out string? path) ? path : throw new UsageException("-of needs the name of the .sol file.");
            else if (Files.Count == 0)
                Files.Add(argument);
            else
                words.AddRange(WordsOf(argument));
        }

        if (Files.Count == 0)
            throw new UsageException("Name a stub, as in 'expo problem -AMPL'.");

        IEnumerable<Setting> given = Variables.SelectMany(name => OptionText.Settings(OptionText.Split(variable(name), name), IsName, name));
        foreach (Setting setting in given.Concat(OptionText.Settings(words, IsName, CommandLine.Source)))
        {
            Apply(setting);
            if (echoes)
                Echo.Add(Printable.Escape(setting.Value.Length > 0 ? $"{setting.Keyword}={setting.Value}" : setting.Keyword));
        }

        foreach (Setting setting in Ipopt.ReadFile(IsName, Limits))
            Apply(setting);
        Wanted |= writes || IsForCaller || SolutionFile is not null ? Wanted.File : 0;
    }

    private void Apply(Setting setting)
    {
        // With a hyphen, print-level is the specification keyword.
        string name = Canonical(setting.Keyword), hyphened = name == "tol" ? "tolerance" : name.Replace('_', '-');
        if (!IsName(name))
            throw setting.Error($"There is no option {Printable.Quote(setting.Keyword)}. "
                + $"Did you mean '{Spelling.Nearest(name, OwnNames.Concat(IpoptOptions.Names))}'? 'expo -=' lists them all.");

        if (name == WantSolution)
            Wanted = (Wanted)int.CreateSaturating(setting.Value.Length > 0 ? setting.AtLeast(0) : 1);
        else if (Flag.Find(hyphened) is { } flag && flag.Scope.HasFlag(Scope.Ampl))
            flag.Apply(this, setting);
        else if (IpoptOptions.IsName(name) && setting.Keyword != "print-level")
            Ipopt.Set(setting with { Keyword = name });
        else
            Keywords.Add(setting with { Keyword = hyphened });
    }
}

/// <summary>The bits of wantsol. Only the first counts under a modelling system.</summary>
[Flags]
internal enum Wanted
{
    File = 1,
    Variables = 2,
    Duals = 4,
    NoMessage = 8,
}
