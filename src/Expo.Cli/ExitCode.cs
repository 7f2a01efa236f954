namespace Expo.Cli;

/// <summary>How the command ended. Over many files, the highest counts.</summary>
internal enum ExitCode
{
    Success = 0,
    NotSolved = 1,
    BadInput = 2,
}
