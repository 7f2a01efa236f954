namespace Expo.Modeling.Domains;

/// <summary>
/// Moves a point into the domain of a problem's formulas. Each restricted argument and each bound is a <see cref="Margin{T}"/>, and every
/// round takes one step on all their costs together. An argument that is NaN waits until the operations inside it are repaired.
/// </summary>
internal sealed class DomainSearch<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A round costs a few evaluations and one sparse factorisation. Most repairs take under ten.
    private const int MostRounds = 200;

    // Once inside, a margin at least doubles in a round, so this many take it nine decades from its edge.
    private const int MostRoundsInside = 30;

    // A perturbation mends a fault as often as not, so this many serve for millions of separate ones.
    private const int MostPerturbations = 32;

    // A variable that has to leave a bound aims at this share of its scale from it, or of the distance to its other bound.
    private const double ShareOffBound = 0.125;

    private readonly Problem<T> problem;
    private readonly T[] start, lower, upper;
    private readonly bool[] isBounded;
    private readonly Trace<T> trace;
    private readonly LocalDerivatives<T> derivatives;
    private readonly GradientSweep<T> sweep;
    private readonly Margins<T> margins;
    private readonly Linearisation<T> linearisation;
    private readonly Scales<T> scales;

    private DomainSearch(Problem<T> problem, T[] start, T[] lower, T[] upper)
    {
        (this.problem, this.start, this.lower, this.upper) = (problem, start, lower, upper);
        isBounded = new bool[start.Length];
        trace = Tracer<T>.Of(problem, start, lower, upper);
        derivatives = new(trace);
        sweep = new(trace, derivatives);
        margins = new(trace);
        linearisation = new(trace, margins, sweep);
        scales = new(start);
    }

    /// <summary>Moves x into the domain and the bounds. If it finds no such point, it returns false and leaves x as it was.</summary>
    public static bool TryEnter(Problem<T> problem, Span<T> x, ReadOnlySpan<T> lower, ReadOnlySpan<T> upper, Action? checkLimits)
    {
        T[] start = Clamp(x, lower, upper);
        T[]? found = Scalar.IndexOfNotFinite<T>(start) < 0 ? new DomainSearch<T>(problem, start, [.. lower], [.. upper]).Run(checkLimits) : null;
        found?.CopyTo(x);
        return found is not null;
    }

    private static T[] Clamp(ReadOnlySpan<T> x, ReadOnlySpan<T> lower, ReadOnlySpan<T> upper)
    {
        T[] clamped = [.. x];
        for (int j = 0; j < clamped.Length; j++)
            clamped[j] = T.Min(T.Max(x[j], lower[j]), upper[j]);
        return clamped;
    }

    private T[]? Run(Action? checkLimits)
    {
        var descent = new MarginDescent<T>(trace, scales);
        var perturbation = new Perturbation<T>(trace, scales, lower, upper);
        T[]? found = null;
        for (int round = 0, roundsInside = 0, perturbations = 0;
            round < MostRounds && roundsInside < MostRoundsInside && perturbations < MostPerturbations; round++)
        {
            checkLimits?.Invoke();
            bool[] inUse = trace.InUse(trace.Rows);
            List<int> faults = derivatives.Faults(inUse);
            List<(int Row, int Variable)> outputs = faults.Count == 0 ? Outputs<T>.NotFinite(problem, trace) : [];
            bool isInside = faults.Count == 0 && outputs.Count == 0 && trace.X.SequenceEqual(Clamp(trace.X, lower, upper));
            if (isInside && round == 0)
                return start;
            if (isInside)
                found = [.. trace.X];
            roundsInside += found is null ? 0 : 1;

            // A derivative can overflow in the chain rule, with no one operation at fault.
            foreach (int node in outputs.Count > 0 ? Enumerable.Range(0, inUse.Length).Where(node => inUse[node] && trace.Varies(node)) : faults)
                margins.TryModerate(node, isTooLarge: true);
            Linearise(inUse);

            (int Variable, T Value)[] stuck = [.. linearisation.Stuck.Select(j => (j, trace[j]))];
            Descent outcome = descent.Advance(linearisation.Tangents);
            if (isInside && outcome != Descent.Moved)
                break;

            int[] unmoved = [.. stuck.Where(entry => trace[entry.Variable] == entry.Value).Select(entry => entry.Variable)];
            if (isInside || (outcome == Descent.Moved && unmoved.Length == 0))
                continue;

            perturbation.Perturb(unmoved.Length > 0 ? unmoved : Suspects(faults, outputs));
            perturbations++;
        }

        return found ?? LastResort();
    }

    // A variable's bounds join in once it is pushed or has moved, so that one with no part in any fault stays where it is.
    private void Linearise(bool[] inUse)
    {
        linearisation.Clear();
        linearisation.Extend(inUse);
        scales.Guess(linearisation.Tangents);
        IEnumerable<int> pushed = linearisation.Tangents.Where(tangent => tangent.IsShort)
            .SelectMany(tangent => tangent.Gradient).Select(entry => entry.Variable);
        foreach (int j in pushed.Concat(Enumerable.Range(0, start.Length).Where(j => trace[j] != start[j])).Where(j => !isBounded[j] && scales[j] > T.Zero))
        {
            T target = ShareOffBound * T.Min(scales[j], upper[j] - lower[j]);
            margins.AddBound(j, lower[j], T.One, target);
            margins.AddBound(j, upper[j], T.NegativeOne, target);
            isBounded[j] = true;
        }

        linearisation.Extend(inUse);
    }

    // The variables of whatever still fails.
    private IEnumerable<int> Suspects(List<int> faults, List<(int Row, int Variable)> outputs)
    {
        bool[] suspect = trace.InUse(
        [
            .. faults,
            .. outputs.Select(output => output.Variable == Outputs<T>.Value ? trace.Rows[output.Row] : output.Variable),
            .. linearisation.Tangents.Where(tangent => tangent.Value <= T.Zero).Select(tangent => tangent.Margin.Node),
        ]);
        return Enumerable.Range(0, start.Length).Where(j => suspect[j] && trace.Varies(j));
    }

    // A fault that nothing mends may be harmless, as when a file's own derivatives step around it.
    private T[]? LastResort()
    {
        foreach (T[] point in (T[][])[start, Clamp(trace.X, lower, upper)])
        {
            trace.MoveTo(point);
            if (Outputs<T>.NotFinite(problem, trace).Count == 0)
                return point;
        }

        return null;
    }
}
