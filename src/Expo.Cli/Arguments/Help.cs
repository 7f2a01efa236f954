namespace Expo.Cli.Arguments;

/// <summary>What --help adds to the grammar's own account, and what -v prints.</summary>
internal static class Help
{
    public const string Examples = """
        For AMPL, Pyomo and JuMP, also in place of Ipopt:
          expo STUB -AMPL [name=value]    Solve STUB.nl and write STUB.sol; 'expo -=' lists the names

        Examples:
          expo solve examples/hs71.sif
          expo solve examples/chain.sif --param N=1000 --plot chain.png
          expo solve examples/hs71.sif --precision quad --tolerance 1e-30
          expo solve *.nl --time-limit 10 --json > results.jsonl
          expo solve today.nl --warm-start yesterday.json --output today.json
          expo check examples/rosenbrock.sif
          expo fit examples/decay.csv "y = a*exp(-k*t) + c" --plot fit.png

        Ctrl-C stops a solve and reports the best point so far.
        Exit code: 0 all solved, 1 some not solved, 2 bad input.
        """;

    /// <summary>Pyomo reads both streams as one, and takes a solver for Ipopt only if they start with that name and a version.</summary>
    public static void PrintVersion(Host host)
    {
        if (!host.ErrorIsTerminal)
            host.Error.WriteLine($"Ipopt {IpoptLog.MatchedVersion} options and output, from:");
        host.Output.WriteLine(IpoptLog.Version);
    }
}
