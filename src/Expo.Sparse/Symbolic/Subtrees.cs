namespace Expo.Sparse.Symbolic;

/// <summary>Cuts the postorder of an assembly tree into ranges of whole subtrees, for threads, and the ranges above them.</summary>
internal static class Subtrees
{
    // In floating-point operations: the fixed cost of a front and of one of its entries, and the least that is worth a task.
    private const double FrontWork = 4000;
    private const double EntryWork = 60;
    private const double LeastTaskWork = 1e7;

    // What each further thread adds within a front, against a whole thread on a subtree, where nothing is shared.
    private const double SharedEfficiency = 0.5;

    // Many small tasks balance better, and few large ones leave less above them. These counts for each thread are tried.
    private static ReadOnlySpan<double> TasksPerThread => [1, 1.5, 2, 3, 4, 6];

    /// <summary>The ranges, in order, that promise the shortest time.</summary>
    public static List<FrontRange> Split(AssemblyTree tree, int threads)
    {
        // The subtree of a front is the range from its first descendant to itself.
        double[] workBefore = new double[tree.Count + 1];
        int[] firstDescendant = new int[tree.Count];
        for (int front = 0; front < tree.Count; front++)
        {
            double pivots = tree.PivotCount(front), order = pivots + tree.BorderCount(front), mean = order - (pivots / 2);
            workBefore[front + 1] = workBefore[front] + FrontWork + (EntryWork * order * order / 2) + (pivots * mean * mean);
            int first = front;
            for (int child = 0; child < tree.Fronts[front].Children; child++)
                first = firstDescendant[first - 1];
            firstDescendant[front] = first;
        }

        (List<FrontRange> best, double bestTime) = ([], double.PositiveInfinity);
        foreach (double tasks in TasksPerThread)
        {
            List<FrontRange> ranges = Split(tree, workBefore, firstDescendant, limit: Math.Max(LeastTaskWork, workBefore[^1] / (tasks * threads)));
            double time = PredictTime(ranges, threads);
            if (time < bestTime)
                (best, bestTime) = (ranges, time);
        }

        return best;
    }

    /// <summary>Each subtree, from the largest down, goes to the thread that is free first.</summary>
    private static double PredictTime(List<FrontRange> ranges, int threads)
    {
        double[] busy = new double[threads];
        foreach (FrontRange range in ranges.Where(range => range.IsIndependent).OrderByDescending(range => range.Work))
            busy[Array.IndexOf(busy, busy.Min())] += range.Work;
        return busy.Max() + (ranges.Where(range => !range.IsIndependent).Sum(range => range.Work) / (1 + (SharedEfficiency * (threads - 1))));
    }

    private static List<FrontRange> Split(AssemblyTree tree, double[] workBefore, int[] firstDescendant, double limit)
    {
        List<FrontRange> ranges = [];
        for (int end = tree.Count; end > 0;)
        {
            // A front in a crowd looks at its siblings on the stack, so it has to share theirs.
            int first = end;
            while (first > 0 && tree.Fronts[first - 1].CrowdedParentOrder == 0 && workBefore[end] - workBefore[firstDescendant[first - 1]] <= limit)
                first = firstDescendant[first - 1];

            double work = workBefore[end] - workBefore[first];
            bool isIndependent = work >= LeastTaskWork / 4 && work < workBefore[^1];
            first = Math.Min(first, end - 1);
            if (!isIndependent && ranges is [.., { IsIndependent: false } above])
            {
                end = above.End;
                ranges.RemoveAt(ranges.Count - 1);
            }

            ranges.Add(new FrontRange(first, end, isIndependent, workBefore[end] - workBefore[first]));
            end = first;
        }

        ranges.Reverse();
        return ranges;
    }
}
