namespace Expo.Local.InteriorPoint.Point;

/// <summary>A finite bound on v[Index], at a distance Sign·(v − Value). It is alone if the entry has none on its other side.</summary>
internal readonly record struct Bound<T>(int Index, bool IsAlone, T Sign, T Value);

/// <summary>The bounds on v = (x, s), in the method's units.</summary>
internal sealed class Bounds<T>(int n, int m)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const double SmallBound = 0.01;

    // A bound this many times a quantity's size away may stand for infinity.
    private const double Remote = 1e9;

    private readonly T[] lower = new T[n + m], upper = new T[n + m];
    private readonly bool[] isFixed = new bool[n + m];
    private readonly List<int> fixedVariables = [];
    private Bound<T>[] list = [];

    /// <summary>
    /// R in the barrier d/R − log d, which is constant beyond that distance. So a distant bound acts as an absent one, and a variable
    /// that nothing else holds is pushed no further than leaves three quarters of its digits, or of double's.
    /// </summary>
    public static T Reach { get; } = Min(Precision<T>.EpsilonTo(-0.25), Of<T>(Precision<double>.EpsilonTo(-0.25)));

    public int N => n;

    public int M => m;

    public ReadOnlySpan<T> Lower => lower;

    public ReadOnlySpan<T> Upper => upper;

    /// <summary>Which entries of v never move: fixed variables and the slacks of equalities.</summary>
    public ReadOnlySpan<bool> IsFixed => isFixed;

    /// <summary>The finite bounds on entries that are not fixed.</summary>
    public ReadOnlySpan<Bound<T>> List => list;

    public int Count => list.Length;

    /// <summary>Whether there are more equalities than variables to meet them with.</summary>
    public bool IsOverdetermined => IsFixed.Count(true) > n;

    /// <summary>Takes the user's bounds in the present scaling, with the inequalities widened by <paramref name="relaxation"/> of the user's units.</summary>
    public void Load(UserProblem<T> user, Scaling<T> scaling, T relaxation)
    {
        int count = 0;
        fixedVariables.Clear();
        for (int j = 0; j < lower.Length; j++)
        {
            T factor = scaling.ToMethod(j);
            (lower[j], upper[j]) = (user.Lower[j] * factor, user.Upper[j] * factor);
            isFixed[j] = lower[j] == upper[j];
            if (isFixed[j] && j < n)
                fixedVariables.Add(j);
            if (!isFixed[j] && j >= n)
                (lower[j], upper[j]) = (lower[j] - (relaxation * Leeway(lower[j], factor)), upper[j] + (relaxation * Leeway(upper[j], factor)));
            if (!isFixed[j])
                count += (T.IsFinite(lower[j]) ? 1 : 0) + (T.IsFinite(upper[j]) ? 1 : 0);
        }

        if (list.Length != count)
            list = new Bound<T>[count];
        for (int j = 0, k = 0; k < count; j++)
        {
            if (!isFixed[j] && T.IsFinite(lower[j]))
                list[k++] = new(j, !T.IsFinite(upper[j]), T.One, lower[j]);
            if (!isFixed[j] && T.IsFinite(upper[j]))
                list[k++] = new(j, !T.IsFinite(lower[j]), T.NegativeOne, upper[j]);
        }
    }

    /// <summary>Entry j's bounds, without one that is too remote from a value to say anything of its size.</summary>
    public (T Lower, T Upper) Around(int j, T value)
    {
        T reach = Remote * AtLeast(1, T.Abs(value));
        return (lower[j] <= -reach ? T.NegativeInfinity : lower[j], upper[j] >= reach ? T.PositiveInfinity : upper[j]);
    }

    /// <summary>Sets the entries of the fixed variables to zero.</summary>
    public void ClearFixed(Span<T> x) => SetFixed(x, T.Zero);

    public void SetFixed(Span<T> x, T value)
    {
        foreach (int j in fixedVariables)
            x[j] = value;
    }

    /// <summary>
    /// The nearest value to <paramref name="value"/> that keeps a margin from entry j's bounds: margin·max(1, |b|), or that share of the width.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public T Inside(int j, T value, T margin)
    {
        T low = lower[j], high = upper[j], width = high - low;
        if (T.IsFinite(low))
            value = Max(value, low + (margin * Min(width, AtLeast(1, T.Abs(low)))));
        if (T.IsFinite(high))
            value = Min(value, high - (margin * Min(width, AtLeast(1, T.Abs(high)))));
        return value;
    }

    /// <summary>The user's unit of a constraint, or the method's if that is smaller. A tiny bound shows that both are too large to widen it by.</summary>
    private static T Leeway(T bound, T factor) => Min(AtMost(1, factor), bound == T.Zero ? T.One : T.Abs(bound) / SmallBound);
}
