namespace Expo.Sparse.Symbolic;

/// <summary>Cuts the postorder of an assembly tree into ranges of whole subtrees, for threads, and the ranges above them.</summary>
internal static class Subtrees
{
    // In floating-point operations: the fixed cost of a front and of one of its entries, and the least that is worth a task.
    private const double FrontWork = 4000;
    private const double EntryWork = 60;
    private const double LeastTaskWork = 1e7;

    // Several tasks for each thread even out their different sizes.
    private const int TasksPerThread = 6;

    /// <summary>The ranges in order. Only the independent ones have their work stated.</summary>
    public static List<(int First, int End, bool IsIndependent, double Work)> Split(AssemblyTree tree, int threads)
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

        double limit = Math.Max(LeastTaskWork, workBefore[^1] / ((double)TasksPerThread * threads));
        List<(int First, int End, bool IsIndependent, double Work)> ranges = [];
        for (int end = tree.Count; end > 0;)
        {
            // A front in a crowd looks at its siblings on the stack, so it has to share theirs.
            int first = end;
            while (first > 0 && tree.Fronts[first - 1].CrowdedParentOrder == 0 && workBefore[end] - workBefore[firstDescendant[first - 1]] <= limit)
                first = firstDescendant[first - 1];

            double work = workBefore[end] - workBefore[first];
            if (work >= LeastTaskWork / 4 && work < workBefore[^1])
                ranges.Add((first, end, true, work));
            else if (ranges.Count > 0 && !ranges[^1].IsIndependent)
                ranges[^1] = (Math.Min(first, end - 1), ranges[^1].End, false, 0);
            else
                ranges.Add((Math.Min(first, end - 1), end, false, 0));
            end = ranges[^1].First;
        }

        ranges.Reverse();
        return ranges;
    }
}
