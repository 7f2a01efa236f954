namespace Expo.Cli.Results;

/// <summary>What became of one file. If it could not be read, there is only a status and a message.</summary>
internal sealed record Result<T>(string Name, Status Status, string Message)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public Problem<T>? Problem { get; init; }

    public Solution<T>? Solution { get; init; }

    public IReadOnlyList<Step> Steps { get; init; } = [];

    public ExitCode ExitCode => Status switch
    {
        Status.Solved => ExitCode.Success,
        Status.BadInput => ExitCode.BadInput,
        _ => ExitCode.NotSolved,
    };

    public string Verdict => Status == Status.Solved ? nameof(Status.Solved) : Invariant($"{Status} ({(int)Status})");
}
