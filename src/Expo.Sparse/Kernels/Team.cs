namespace Expo.Sparse.Kernels;

/// <summary>Shares numbered tasks among the calling thread and some from the thread pool.</summary>
internal sealed class Team(int size)
{
    private readonly ParallelOptions options = new() { MaxDegreeOfParallelism = size };

    public int Size { get; } = size;

    /// <summary>Runs <c>body(task, member)</c> for each task, starting them in order. No two at once have the same member.</summary>
    public void For(int tasks, Action<int, int> body)
    {
        int next = -1;
        Parallel.For(0, Math.Min(Size, tasks), options, member =>
        {
            for (int task; (task = Interlocked.Increment(ref next)) < tasks;)
                body(task, member);
        });
    }
}
