namespace Expo.Modeling.Domains;

/// <summary>A margin's value and gradient at the present point.</summary>
internal sealed record Tangent<T>(Margin<T> Margin, T Value, (int Variable, T Slope)[] Gradient)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public bool IsShort => Margin.IsShort(Value);
}

/// <summary>Linearises the margins at the present point, and chooses the target of each when it first can.</summary>
internal sealed class Linearisation<T>(Trace<T> trace, Margins<T> margins, GradientSweep<T> sweep)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A margin's target is this share of its terms, whatever their units. If they all vanish, it is 1.
    private const double TargetShare = 0.25;

    // Nested margins can cost the square of the trace. Those that ask for nothing are left out beyond this many passes over it.
    private const int PassesForIdleMargins = 16;

    // A margin within this share of its terms may be positive by rounding alone.
    private static readonly T Rounding = 100 * Precision<T>.Epsilon;

    private int seen;
    private long workLimit;

    public List<Tangent<T>> Tangents { get; } = [];

    /// <summary>The variables of the margins that fail and have no slope to follow.</summary>
    public HashSet<int> Stuck { get; } = [];

    public void Clear()
    {
        Tangents.Clear();
        Stuck.Clear();
        (seen, workLimit) = (0, sweep.Work + (PassesForIdleMargins * trace.Size));
    }

    /// <summary>Takes in the margins that it has not seen since it was cleared.</summary>
    public void Extend(bool[] inUse)
    {
        for (; seen < margins.All.Count; seen++)
        {
            Margin<T> margin = margins.All[seen];
            T value = margin.ValueIn(trace);
            if (inUse[margin.Owner] && T.IsFinite(value)
                && (sweep.Work < workLimit || margin.IsActive || value < (1 - Margin<T>.Negligible) * T.MinNumber(margin.Enough, margin.Target)))
                Linearise(margin, value, inUse);
        }
    }

    private void Linearise(Margin<T> margin, T value, bool[] inUse)
    {
        (int Variable, T Slope)[] gradient = sweep.Of(margin.Node);
        bool fails = value < Margins<T>.Tiny;

        // What underflowed has lost its slope, but the logarithm of its size has not.
        if (T.Abs(value) < Margins<T>.Tiny && ModerateUnderflows(inUse))
            return;

        // An operation further in has no slope, and its own margin comes first.
        if (!gradient.All(entry => T.IsFinite(entry.Slope)))
            return;

        if (gradient.All(entry => T.Abs(entry.Slope) < Margins<T>.Tiny))
        {
            if (fails)
                Stuck.UnionWith(gradient.Select(entry => entry.Variable));
            if (fails && T.IsNaN(margin.Target) && gradient.All(entry => T.Abs(trace[entry.Variable]) < Margins<T>.Tiny))
                margin.Target = T.Min(margin.Enough, T.Abs(value) < Margins<T>.Tiny ? T.One : -TargetShare * value);
            return;
        }

        for (int k = 0; margin.IsPole && trace[margin.Node] < T.Zero && k < gradient.Length; k++)
            gradient[k].Slope = -gradient[k].Slope;
        if (T.IsNaN(margin.Target))
            margin.Target = TargetOf(margin, value, gradient);
        margin.IsActive |= margin.IsShort(value);
        Tangents.Add(new(margin, value, gradient));
    }

    private bool ModerateUnderflows(bool[] inUse)
    {
        bool any = false;
        foreach (int node in sweep.Passed)
            any |= node < inUse.Length && inUse[node] && margins.TryModerate(node, isTooLarge: false);
        return any;
    }

    private T TargetOf(Margin<T> margin, T value, (int Variable, T Slope)[] gradient)
    {
        T constant = value, terms = T.Zero;
        foreach ((int variable, T slope) in gradient)
            (constant, terms) = (constant - (slope * trace[variable]), terms + T.Abs(slope * trace[variable]));
        terms += T.Abs(constant);

        // The tangent does not show terms that cancel and have no slope left, as in 1 − 1/(1 + e⁻ˣ) far out.
        for (int k = 0; trace.OperationOf(margin.Node) == Operation.Add && k < trace.Operands(margin.Node).Length; k++)
            terms = T.Max(terms, T.Abs(trace.Weights(margin.Node)[k] * trace[trace.Operands(margin.Node)[k]]));

        T target = terms < Margins<T>.Tiny ? T.One : TargetShare * T.Min(terms, Precision<T>.Largest);
        return margin.Enough > Rounding * terms ? T.Min(target, margin.Enough) : target;
    }
}
