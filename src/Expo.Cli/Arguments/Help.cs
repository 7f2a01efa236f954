namespace Expo.Cli.Arguments;

/// <summary>What --help and -v print.</summary>
internal static class Help
{
    public static string Version => $"Expo {typeof(Help).Assembly.GetName().Version?.ToString(3)}";

    public static string Text => $"""
        {Version}: nonlinear optimisation of SIF and AMPL .nl files, plain or .gz.

        Usage:
          expo solve FILE... [flags]      Solve each file
          expo check FILE... [flags]      Sizes, sparsity, scaling, and a derivative check
          expo STUB -AMPL [name=value]    Solve STUB.nl and write STUB.sol, for AMPL,
                                          Pyomo and JuMP; 'expo -=' lists the names
          expo -v                         The version

        Flags:
        {string.Join(Environment.NewLine, Flag.All.Select(flag => $"  {$"--{flag.Name} {flag.Value}",-32}{flag.Help}"))}

        Examples:
          expo solve examples/hs71.sif
          expo solve examples/chain.sif --param N=1000 --plot chain.png
          expo solve examples/hs71.sif --precision quad --tolerance 1e-30
          expo solve *.nl --time-limit 10 --json > results.jsonl
          expo solve today.nl --warm-start yesterday.json --output today.json
          expo check examples/rosenbrock.sif

        Ctrl-C stops a solve and reports the best point so far.
        Exit code: 0 all solved, 1 some not solved, 2 bad input.
        """;
}
