namespace Expo.Benchmarks.Reliability;

/// <summary>Runs independent solves side by side.</summary>
internal static class Jobs
{
    /// <summary>The results in the items' order, each as soon as it and those before it are ready.</summary>
    public static IEnumerable<TResult> InOrder<TItem, TResult>(IEnumerable<TItem> items, int jobs, Func<TItem, TResult> run)
    {
        if (jobs <= 1)
            return items.Select(run);

        var factory = new TaskFactory(new ConcurrentExclusiveSchedulerPair(TaskScheduler.Default, jobs).ConcurrentScheduler);
        Task<TResult>[] tasks = [.. items.Select(item => factory.StartNew(() => run(item)))];
        return tasks.Select(task => task.GetAwaiter().GetResult());
    }

    /// <summary>The count that --jobs asks for. Logs would interleave, so a log means one.</summary>
    public static int Count(string[] arguments) => ProblemTable.Number(arguments, "--log", 0) > 0 ? 1 : ProblemTable.Number(arguments, "--jobs", 1);
}
