namespace Expo.Mumps.Tests;

/// <summary>The one library call, on two real ranks.</summary>
public sealed class UserProgramTests
{
    // .NET aborts on an exception that nobody catches: 128 + SIGABRT.
    private const int Aborted = 134;

    [Theory]
    [MumpsData("return", UserProgram.Returned)]
    [MumpsData("catch", UserProgram.Caught)]
    [MumpsData("exit", UserProgram.Exited)]
    [MumpsData("throw", Aborted)]
    public void However_rank_0_ends_the_job_ends_with_its_code(string ending, int expected)
    {
        using var folder = new ScratchFolder();
        using var job = new MpiJob(folder, 2, [typeof(UserProgram).Assembly.Location, ending]);
        (int code, string output, string error) = job.Finish();

        Assert.Equal(expected, code);
        Assert.EndsWith("Solved on 2 ranks", Assert.Single(output.Split('\n'), line => line.Contains("ranks", StringComparison.Ordinal)));
        Assert.Equal(expected == Aborted, error.Contains("The user's own fault.", StringComparison.Ordinal));
    }
}
