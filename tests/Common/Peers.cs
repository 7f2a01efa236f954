using System.Diagnostics;

namespace Expo.Tests;

/// <summary>Other people's programs, which some tests compare with or run under.</summary>
internal static class Peers
{
    /// <summary>The headers of Debian's libamplsolver-dev.</summary>
    public const string AslHeaders = "/usr/include/ampl-netlib-solvers";

    private static readonly TimeSpan Hang = TimeSpan.FromMinutes(5);

    private static readonly string? Prefix = Environment.GetEnvironmentVariable("EXPO_PEERS");

    public static string Python => PathOf("bin/python");

    public static string? SkipReason => File.Exists(Python) ? null : "EXPO_PEERS does not name a conda environment with pyomo, ipopt and highspy.";

    public static string PathOf(string relative) => Path.Combine(Prefix ?? "", relative);

    /// <summary>A script or a C source that the test project copies to its output.</summary>
    public static string Source(string relative) => Path.Combine(AppContext.BaseDirectory, relative);

    /// <summary>Runs a program, which must succeed, and returns its standard output.</summary>
    public static string Run(string program, ScratchFolder folder, params IEnumerable<string> arguments)
    {
        using Process process = Process.Start(
            new ProcessStartInfo(program, arguments) { WorkingDirectory = folder.Root, RedirectStandardOutput = true, RedirectStandardError = true })!;
        Task<string> output = process.StandardOutput.ReadToEndAsync(), error = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(Hang))
            process.Kill(entireProcessTree: true);
        process.WaitForExit();
        Assert.True(process.ExitCode == 0, $"{program} ended with {process.ExitCode}.\n{output.Result}\n{error.Result}");
        return output.Result;
    }
}

/// <summary>A fact that is skipped without the peers.</summary>
internal sealed class PeerFactAttribute : FactAttribute
{
    public PeerFactAttribute() => Skip = Peers.SkipReason;
}

/// <summary>A theory that is skipped without the peers.</summary>
internal sealed class PeerTheoryAttribute : TheoryAttribute
{
    public PeerTheoryAttribute() => Skip = Peers.SkipReason;
}

/// <summary>A fact that is skipped without the AMPL Solver Library.</summary>
internal sealed class AslFactAttribute : FactAttribute
{
    public AslFactAttribute() => Skip = Directory.Exists(Peers.AslHeaders) ? null : "Debian's libamplsolver-dev is not installed.";
}
