namespace Expo;

/// <summary>What kind of ending a status is.</summary>
internal static class Statuses
{
    /// <summary>Whether a limit, or the user, cut the solve short. That is no verdict.</summary>
    public static bool IsLimit(this Status status) => status is Status.IterationLimit or Status.TimeLimit or Status.Stopped;
}
