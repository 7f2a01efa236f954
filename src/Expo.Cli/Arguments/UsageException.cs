namespace Expo.Cli.Arguments;

/// <summary>The arguments ask for something that cannot be done.</summary>
internal sealed class UsageException(string message) : Exception(message);
