using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace Expo.Sparse.Kernels;

/// <summary>
/// Shares numbered tasks among the calling thread and helpers from the thread pool. A large front gives out a job every few
/// microseconds, far less than it takes to wake a thread, so a helper watches for the next job a while before it leaves.
/// The caller never waits for a helper to start.
/// </summary>
internal sealed class Team(int size)
{
    // More threads than this would only get in each other's way.
    private const int MostThreadsPerProcessor = 4;

    private static readonly TimeSpan Linger = TimeSpan.FromMilliseconds(2);

    private readonly bool[] present = new bool[size];
    private volatile Job? current;

    public int Size => present.Length;

    /// <summary>A team of at most so many threads; null for one.</summary>
    public static Team? Of(int threads) => threads > 1 ? new(Math.Min(threads, MostThreadsPerProcessor * Environment.ProcessorCount)) : null;

    /// <summary>One task's part of a range that is cut evenly.</summary>
    public static (int Start, int End) Share(int length, int task, int tasks) => ((int)((long)length * task / tasks), (int)((long)length * (task + 1) / tasks));

    /// <summary>Runs a job's tasks. The helpers reach it on the caller's stack, where it stays until all are done.</summary>
    public unsafe void For<TJob>(int tasks, TJob job)
        where TJob : struct, IJob, allows ref struct
    {
        nint address = (nint)Unsafe.AsPointer(ref job);
        For(tasks, (task, _) => Unsafe.AsRef<TJob>((void*)address).Run(task));
    }

    /// <summary>Runs <c>body(task, member)</c> for each task, starting them in order. No two at once have the same member.</summary>
    public void For(int tasks, Action<int, int> body)
    {
        var job = new Job(tasks, body);
        current = job;
        for (int member = 1; member < Math.Min(Size, tasks); member++)
        {
            if (!Interlocked.Exchange(ref present[member], true))
                ThreadPool.UnsafeQueueUserWorkItem(Help, member, preferLocal: false);
        }

        job.Work(member: 0);
        for (var wait = default(SpinWait); !job.IsDone;)
            wait.SpinOnce(sleep1Threshold: -1);
        current = null;
        job.Failure?.Throw();
    }

    private void Help(int member)
    {
        var wait = default(SpinWait);
        for (long lastWorked = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(lastWorked) < Linger;)
        {
            if (current?.Work(member) == true)
                (lastWorked, wait) = (Stopwatch.GetTimestamp(), default);
            else
                wait.SpinOnce(sleep1Threshold: -1);
        }

        Volatile.Write(ref present[member], false);
    }

    private sealed class Job(int tasks, Action<int, int> body)
    {
        private int started;
        private int finished;

        public bool IsDone => Volatile.Read(ref finished) == tasks;

        public ExceptionDispatchInfo? Failure { get; private set; }

        /// <summary>Takes tasks until none is left. False if there was none.</summary>
        public bool Work(int member)
        {
            bool worked = false;
            for (int task; Volatile.Read(ref started) < tasks && (task = Interlocked.Increment(ref started) - 1) < tasks; worked = true)
            {
                try
                {
                    body(task, member);
                }
                catch (Exception exception)
                {
                    Failure = ExceptionDispatchInfo.Capture(exception);
                }

                Interlocked.Increment(ref finished);
            }

            return worked;
        }
    }
}
