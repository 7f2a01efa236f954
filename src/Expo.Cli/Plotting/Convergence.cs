namespace Expo.Cli.Plotting;

/// <summary>The history of one solve.</summary>
internal sealed record Convergence(string Name, string Verdict, IReadOnlyList<Step> Steps);
