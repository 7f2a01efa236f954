namespace Expo.Modeling.Domains;

/// <summary>Finds an operation at which a problem's functions or slopes jump between two points, and puts it into words.</summary>
internal sealed class KinkText<T>(Problem<T> problem, T[] from, T[] to)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Many branches join smoothly, as those of x·|x| do. So many are looked into.
    private const int MostSuspects = 4;

    // Across this share of the way, a smooth function and its slopes change by less than the second share of what they do over all of it.
    private const double Gap = 1e-4, SmoothShare = 1e-2;

    private readonly Trace<T> trace = Tracer<T>.Of(problem, from, problem.VariableLower.Span, problem.VariableUpper.Span);

    /// <inheritdoc cref="IFormulas{T}.DescribeKink"/>
    public string? Describe()
    {
        bool[] isUsed = trace.InUse(trace.Rows);
        (int Node, T Branch)[] before = [.. Enumerable.Range(0, trace.Count).Where(node => isUsed[node]).Select(node => (node, Branch(node)))];
        trace.MoveTo(to);
        (int Node, T Branch)[] changed = [.. before.Where(entry => !Branch(entry.Node).Equals(entry.Branch)).Take(MostSuspects)];
        return changed.Where(entry => Jumps(entry.Node, entry.Branch))
            .Select(entry => new TraceText<T>(trace, problem.VariableNames).Of(entry.Node)).FirstOrDefault();
    }

    private T Branch(int node) => trace.OperationOf(node) switch
    {
        Operation.Abs when Operand(node, 0) < T.Zero => T.One,
        Operation.Max or Operation.Min when Operand(node, 0) < Operand(node, 1) => T.One,
        Operation.Select when T.IsZero(Operand(node, 0)) => T.One,
        >= Operation.Floor and <= Operation.Round => trace[node],
        Operation.Invoke => T.CreateTruncating(trace.CallOf(node).Routine.PieceAt(trace.ValuesOfOperands(node))),
        _ => T.Zero,
    };

    private T Operand(int node, int k) => trace[trace.Operands(node)[k]];

    private bool Jumps(int node, T first)
    {
        (double low, double high) = (0, 1);
        while (high - low > Gap)
        {
            trace.MoveTo(At((low + high) / 2));
            (low, high) = Branch(node).Equals(first) ? ((low + high) / 2, high) : (low, (low + high) / 2);
        }

        (T[] start, T[] left, T[] right, T[] end) = (Outputs(0), Outputs(low), Outputs(high), Outputs(1));
        return Enumerable.Range(0, start.Length).Any(k => T.Abs(right[k] - left[k])
            > (SmoothShare * (T.Abs(left[k] - start[k]) + T.Abs(end[k] - right[k]))) + (Precision<T>.SqrtEpsilon * T.Abs(left[k])));
    }

    private T[] At(double share) => [.. from.Zip(to, (a, b) => T.Lerp(a, b, T.CreateChecked(share)))];

    // f, c, g and J, one after the other.
    private T[] Outputs(double share)
    {
        (int n, int m, T[] x) = (problem.VariableCount, problem.ConstraintCount, At(share));
        var all = new T[1 + m + n + problem.JacobianRows.Length];
        problem.EvalFc(x, out all[0], all.AsSpan(1, m));
        problem.EvalGj(x, all.AsSpan(1 + m, n), all.AsSpan(1 + m + n));
        return all;
    }
}
