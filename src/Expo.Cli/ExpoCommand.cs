using Expo.Cli.Arguments;
using Expo.Cli.Commands;

namespace Expo.Cli;

/// <summary>Turns arguments into a command in one precision, runs it, and reports what went wrong.</summary>
internal static class ExpoCommand
{
    public static ExitCode Run(string[] arguments, Host host)
    {
        try
        {
            ExitCode code = Run(CommandLine.Parse(arguments, host.Variable(AmplOptions.Variable)), host);
            host.Output.Flush();
            return code;
        }
        catch (Exception error) when (error is UsageException or InputException or IOException or UnauthorizedAccessException)
        {
            host.Error.WriteLine($"expo: {Printable.Escape(error.Message)}");
            return ExitCode.BadInput;
        }
    }

    private static ExitCode Run(Options options, Host host) => options.Command switch
    {
        Command.None => Print(host.Error, Help.Text, ExitCode.BadInput),
        Command.Help => Print(host.Output, Help.Text),
        Command.AmplHelp => Print(host.Output, string.Join(Environment.NewLine, AmplOptions.Names)),
        Command.Version => Print(host.Output, Help.Version),
        _ => options.Precision switch
        {
            PrecisionName.Single => Run<float>(options, host),
            PrecisionName.Quad => Run<Float128>(options, host),
            _ => Run<double>(options, host),
        },
    };

    private static ExitCode Run<T>(Options options, Host host)
        where T : unmanaged, IFloatingPointIeee754<T> => options.Command switch
        {
            Command.Check => CheckCommand<T>.Run(options, host),
            Command.Ampl => AmplCommand<T>.Run(options, host),
            _ => SolveCommand<T>.Run(options, host),
        };

    private static ExitCode Print(TextWriter writer, string text, ExitCode code = ExitCode.Success)
    {
        writer.WriteLine(text);
        return code;
    }
}
