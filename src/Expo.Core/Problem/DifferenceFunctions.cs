using Expo.Monitoring;
using Expo.Sparse;
using static Expo.Scalar;

namespace Expo;

/// <summary>First derivatives from function values: central differences, or one-sided ones of the same order beside a bound.</summary>
internal sealed class DifferenceFunctions<T> : IProblemFunctions<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Balances the h² truncation error against the ε/h rounding error.
    private static readonly T RelativeStep = T.Cbrt(Precision<T>.Epsilon);

    // A small start suggests a small variable, but no smaller than this many of its units.
    private const double LeastTypical = 0.01;

    private readonly UserProblem<T> user;
    private readonly Scaling<T> scaling;
    private readonly Supervisor<T> supervisor;
    private readonly DelegateFunctions<T> callbacks;
    private readonly int[] rows;

    // The Jacobian's entries by column, as linked lists, with one entry for each set of duplicates.
    private readonly int[] firstEntry;
    private readonly int[] nextEntry;
    private readonly T[] probe;
    private readonly T[] centre;
    private readonly T[] near;
    private readonly T[] far;

    public DifferenceFunctions(UserProblem<T> user, Scaling<T> scaling, Supervisor<T> supervisor, DelegateFunctions<T> callbacks, Coordinates jacobian)
    {
        (this.user, this.scaling, this.supervisor, this.callbacks, rows) = (user, scaling, supervisor, callbacks, jacobian.Rows);
        (probe, centre, near, far) = (new T[user.N], new T[user.M], new T[user.M], new T[user.M]);
        (firstEntry, nextEntry) = (new int[user.N], new int[jacobian.Count]);
        Array.Fill(firstEntry, -1);
        var seen = new HashSet<(int, int)>();
        for (int k = 0; k < jacobian.Count; k++)
        {
            if (seen.Add((rows[k], jacobian.Columns[k])))
                (nextEntry[k], firstEntry[jacobian.Columns[k]]) = (firstEntry[jacobian.Columns[k]], k);
        }
    }

    public bool EvalFc(ReadOnlySpan<T> x, out T f, Span<T> c) => callbacks.EvalFc(x, out f, c);

    public bool EvalHl(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> h) => false;

    public bool EvalGj(ReadOnlySpan<T> x, Span<T> g, Span<T> j)
    {
        x.CopyTo(probe);
        if (!TryEvaluate(centre, out T f))
            return false;

        for (int column = 0; column < x.Length; column++)
        {
            T above = user.Upper[column] - x[column], below = x[column] - user.Lower[column];
            T typical = Clamp(user.Start[column] == T.Zero ? T.One : T.Abs(user.Start[column]) / scaling.Variable[column], Of<T>(LeastTypical), T.One) * scaling.Variable[column];
            T step = Min(RelativeStep * Max(T.Abs(x[column]), typical), 0.5 * Max(above, below));
            bool found = step == T.Zero
                || (Min(above, below) >= step && TryColumn(column, step, -step, f, g, j))
                || (above >= 2 * step && TryColumn(column, step, 2 * step, f, g, j))
                || (below >= 2 * step && TryColumn(column, -step, -2 * step, f, g, j));
            if (!found)
                return false;
        }

        return true;
    }

    /// <summary>The slope at 0 of the parabola through the values at 0, a and b.</summary>
    private static T Slope(T atZero, T a, T atA, T b, T atB) => (((atA - atZero) / a * b) - ((atB - atZero) / b * a)) / (b - a);

    private bool TryColumn(int column, T a, T b, T f, Span<T> g, Span<T> jacobian)
    {
        if (!TryShifted(column, ref a, near, out T fNear) || !TryShifted(column, ref b, far, out T fFar))
            return false;
        if (a == b || a == T.Zero || b == T.Zero)
            return true;

        g[column] = Slope(f, a, fNear, b, fFar);
        for (int k = firstEntry[column]; k >= 0; k = nextEntry[k])
            jacobian[k] = Slope(centre[rows[k]], a, near[rows[k]], b, far[rows[k]]);
        return true;
    }

    /// <summary>Evaluates with one variable moved, and sets <paramref name="shift"/> to what rounding made of it.</summary>
    private bool TryShifted(int column, ref T shift, T[] c, out T f)
    {
        T origin = probe[column];
        probe[column] = Clamp(origin + shift, user.Lower[column], user.Upper[column]);
        shift = probe[column] - origin;
        bool evaluated = TryEvaluate(c, out f);
        probe[column] = origin;
        return evaluated;
    }

    private bool TryEvaluate(T[] c, out T f)
    {
        supervisor.Clock.Read();
        supervisor.CountFunctionEvaluation();
        Array.Clear(c);
        return callbacks.EvalFc(probe, out f, c) && T.IsFinite(f) && IndexOfNotFinite<T>(c) < 0;
    }
}
