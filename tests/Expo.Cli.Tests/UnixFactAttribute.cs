namespace Expo.Cli.Tests;

/// <summary>A fact about signals, links or devices, which Windows lacks or restricts.</summary>
internal sealed class UnixFactAttribute : FactAttribute
{
    public UnixFactAttribute() => Skip = OperatingSystem.IsWindows() ? "This needs Unix." : null;
}
