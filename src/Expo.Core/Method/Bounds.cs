using Expo.Sparse;
using static Expo.Scalar;

namespace Expo.Method;

/// <summary>One finite bound on an entry of v. Its distance is Sign·(v − Value).</summary>
/// <param name="Index">The entry of v.</param>
/// <param name="IsAlone">Whether the entry has no bound on its other side.</param>
/// <param name="Sign">1 for a lower bound, −1 for an upper one.</param>
/// <param name="Value">The bound, in the method's units.</param>
internal readonly record struct Bound<T>(int Index, bool IsAlone, T Sign, T Value);

/// <summary>The bounds on v = (x, s) in the method's units, and the moves that stay inside them.</summary>
internal sealed class Bounds<T>(ScaledProblem<T> problem)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Nearer to a bound b than this times |b|, v − b has too few digits to serve as the distance.
    private static readonly T Resolution = 1000 * Precision<T>.Epsilon;

    // Keeps z/distance from overflowing.
    private static readonly T LeastDistance = T.Sqrt(Precision<T>.Smallest);

    private Bound<T>[] list = [];

    public T[] Lower { get; } = new T[problem.N + problem.M];

    public T[] Upper { get; } = new T[problem.N + problem.M];

    /// <summary>Which entries of v never move: fixed variables and the slacks of equalities.</summary>
    public bool[] IsFixed { get; } = new bool[problem.N + problem.M];

    /// <summary>The number of finite bounds on entries that are not fixed.</summary>
    public int Count { get; private set; }

    /// <summary>Whether there are more equalities than variables to meet them with.</summary>
    public bool IsOverdetermined => IsFixed.AsSpan().Count(true) > problem.N;

    public ReadOnlySpan<Bound<T>> List => list.AsSpan(0, Count);

    /// <summary>How far, in the user's units, the next <see cref="Load"/> widens the inequalities.</summary>
    public T Relaxation { get; set; }

    /// <summary>Takes the user's bounds, in the present scaling.</summary>
    public void Load()
    {
        Count = 0;
        for (int j = 0; j < Lower.Length; j++)
        {
            T factor = problem.Scaling.ToMethod(j);
            (Lower[j], Upper[j]) = (problem.User.Lower[j] * factor, problem.User.Upper[j] * factor);
            IsFixed[j] = Lower[j] == Upper[j];
            if (!IsFixed[j] && j >= problem.N)
                (Lower[j], Upper[j]) = (Lower[j] - (Relaxation * factor), Upper[j] + (Relaxation * factor));
            if (!IsFixed[j])
                Count += (T.IsFinite(Lower[j]) ? 1 : 0) + (T.IsFinite(Upper[j]) ? 1 : 0);
        }

        if (list.Length < Count)
            list = new Bound<T>[Count];
        for (int j = 0, k = 0; k < Count; j++)
        {
            if (!IsFixed[j] && T.IsFinite(Lower[j]))
                list[k++] = new(j, !T.IsFinite(Upper[j]), T.One, Lower[j]);
            if (!IsFixed[j] && T.IsFinite(Upper[j]))
                list[k++] = new(j, !T.IsFinite(Lower[j]), T.NegativeOne, Upper[j]);
        }
    }

    /// <summary>The nearest value to <paramref name="value"/> that keeps a margin from entry j's bounds: margin·max(1, |b|), or that share of the width.</summary>
    public T Inside(int j, T value, T margin)
    {
        T lower = Lower[j], upper = Upper[j], width = upper - lower;
        if (T.IsFinite(lower))
            value = Max(value, lower + (margin * Min(width, AtLeast(1, T.Abs(lower)))));
        if (T.IsFinite(upper))
            value = Min(value, upper - (margin * Min(width, AtLeast(1, T.Abs(upper)))));
        return value;
    }

    /// <summary>Sets the distances of the entries of v from <paramref name="first"/> on, after they were set directly.</summary>
    public void MeasureDistances(Iterate<T> point, int first = 0)
    {
        ReadOnlySpan<Bound<T>> bounds = List;
        for (int k = 0; k < bounds.Length; k++)
        {
            Bound<T> bound = bounds[k];
            if (bound.Index >= first)
                point.Distance[k] = Max(bound.Sign * (point.V[bound.Index] - bound.Value), Max(LeastDistance, 0.25 * Precision<T>.Epsilon * T.Abs(bound.Value)));
        }
    }

    /// <summary>Sets v and the distances of <paramref name="to"/> to those a step away, which must be less than the room there is.</summary>
    public void Move(Iterate<T> from, ReadOnlySpan<T> direction, T length, Iterate<T> to)
    {
        T[] v = to.V, origin = from.V;
        for (int j = 0; j < v.Length; j++)
            v[j] = origin[j] + (length * direction[j]);

        ReadOnlySpan<Bound<T>> bounds = List;
        T[] before = from.Distance, after = to.Distance;
        for (int k = 0; k < bounds.Length; k++)
        {
            ref readonly Bound<T> bound = ref bounds[k];
            T distance = bound.Sign * (v[bound.Index] - bound.Value), blur = Max(Resolution * T.Abs(bound.Value), LeastDistance);
            if (distance <= blur)
            {
                distance = Clamp(before[k] + (length * bound.Sign * direction[bound.Index]), Max(Precision<T>.Epsilon * before[k], LeastDistance), Max(blur, before[k]));
                v[bound.Index] = Clamp(bound.Value + (bound.Sign * distance), Lower[bound.Index], Upper[bound.Index]);
            }

            after[k] = distance;
        }
    }

    /// <summary>Gives each one-sided constraint the multiplier of its slack's bound, whose sign keeps a convex problem's Hessian convex.</summary>
    public void AlignMultipliers(Iterate<T> point)
    {
        for (int k = Count - 1; k >= 0 && list[k].Index >= problem.N; k--)
        {
            if (list[k].IsAlone)
                point.Y[list[k].Index - problem.N] = list[k].Sign * point.Z[k];
        }
    }

    /// <summary>The length at which a step along <paramref name="direction"/> meets a bound.</summary>
    public T Room(Iterate<T> point, ReadOnlySpan<T> direction)
    {
        ReadOnlySpan<Bound<T>> bounds = List;
        T fastest = T.Zero;
        for (int k = 0; k < bounds.Length; k++)
            fastest = Max(-bounds[k].Sign * direction[bounds[k].Index] / point.Distance[k], fastest);
        return T.One / fastest;
    }
}
