namespace Expo.Local.InteriorPoint.Initialisation;

/// <summary>
/// Estimates the size of each variable from all that the problem says of it: its start, its bounds, and that the terms of a function are
/// of that function's size. It fits binary exponents (after Curtis and Reid 1972), robustly, since a tiny start may only avoid zero
/// and a huge bound may mean none. A change of units changes the sizes by just that factor.
/// </summary>
internal sealed class UnitFit<T>(ScaledProblem<T> problem, Bounds<T> bounds)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // What a number says of a size, against an entry of J: a start most, a single bound or a slope least.
    private const float StartVote = 2, WidthVote = 0.7f, BoundVote = 0.15f, ValueVote = 0.5f, SlopeVote = 0.3f, CurvatureVote = 0.5f;

    // In binary orders: a vote further than the first from the estimate counts less, as in a median, and no misfit counts as more than the second.
    private const float Tolerated = 2, Outlier = 12;

    // The fit must lower the mean misfit by one order, and by this many times what remains, unless the misscaling is extreme.
    private const float Significance = 1.5f;
    private const double Extreme = 5;

    // The sweeps end early once one changes the mean misfit by less than this many orders.
    private const int Sweeps = 12;
    private const double Settled = 1e-3;

    private readonly int variableCount = problem.N;

    // The exponent of the size of each variable, each constraint and f; NaN while nothing is known.
    private float[] exponents = [];
    private (float Sum, float Weight)[] votes = [];
    private T[] curvature = [], rows = [];
    private T leastStart;
    private bool hasCurvature;
    private (double Sum, double Weight) misfit;

    /// <summary>The exponent of variable j's size in the present units; NaN if nothing tells.</summary>
    public float Exponent(int j) => exponents[j];

    /// <summary>
    /// How many binary orders from 1 the sizes are, on average, that the starts and the bounds suggest. This is quick, and mostly settles the matter.
    /// </summary>
    public double Misscaling(ReadOnlySpan<T> origin, Iterate<T> point)
    {
        (int n, misfit, leastStart) = (problem.N, default, Precision<T>.EpsilonTo(0.9) * MaxNorm(origin));
        for (int j = 0; j < n; j++)
            VoteByBounds(j, origin[j], estimates: false);

        // With no start, bound or constraint to go by, Newton's step in each variable is its size.
        hasCurvature = misfit.Weight == 0 && problem.M == 0 && problem.Derivatives.HasCurvature && problem.TryEvaluateHessian(point.X, point.G, [], T.One);
        if (hasCurvature)
            problem.Derivatives.HessianDiagonal(Sized(ref curvature, n));
        for (int j = 0; j < n && hasCurvature; j++)
            Note(Log(point.G[j]) - Log(curvature[j]), CurvatureVote);

        if (problem.M > 0)
            problem.Derivatives.JacobianRowSizes(Sized(ref rows, problem.M));
        for (int i = 0; i < problem.M; i++)
        {
            (T lower, T upper) = bounds.Around(n + i, Max(rows[i], T.Abs(point.C[i])));
            Note(Log(T.IsFinite(lower) ? lower : upper) - Log(rows[i]), 1);
            Note(i > 0 ? Log(rows[i]) - Log(rows[i - 1]) : float.NaN, ValueVote);
        }

        return misfit.Weight > 0 ? misfit.Sum / misfit.Weight : 0;
    }

    /// <summary>
    /// Fits the sizes at the point whose misscaling was last found. False if they explain its numbers little better than the present units do.
    /// </summary>
    public bool TryFit(ReadOnlySpan<T> origin, Iterate<T> point, double misscaling)
    {
        double significance = misscaling > Extreme ? 0 : Significance;
        Array.Fill(Sized(ref exponents, problem.N + problem.M + 1), float.NaN);
        Sized(ref votes, exponents.Length);
        exponents.AsSpan(0, problem.N).Clear();
        SizeFunctions(point);
        SizeFunctions(point);
        double present = SizeVariables(origin, point), fitted = 0, last = 0;
        Array.Fill(exponents, float.NaN);
        for (int sweep = 0; sweep < Sweeps && present > 1 && !(sweep > 2 && Math.Abs(fitted - last) < Settled); sweep++)
        {
            (last, fitted) = (fitted, SizeVariables(origin, point));
            SizeFunctions(point);
            if (sweep == Sweeps / 4 && present < 1 + (significance * fitted))
                return false;
        }

        // Without constraints only the slopes can contradict a start, so sizes that spread them further apart are wrong.
        return present - fitted > 1 + (significance * fitted)
            && (problem.M > 0 || SlopeSpread(point, isFitted: true) < SlopeSpread(point, isFitted: false) + Tolerated);
    }

    [MethodImpl(AggressiveInlining)]
    private static float Log(T value) => value == T.Zero || !T.IsFinite(value) ? float.NaN : PowerOfTwo<T>.Exponent(T.Abs(value));

    /// <summary>The standard deviation of the exponents of g, in the present units or the fitted ones.</summary>
    private double SlopeSpread(Iterate<T> point, bool isFitted)
    {
        (double sum, double squares, int count) = (0, 0, 0);
        for (int j = 0; j < problem.N; j++)
        {
            float exponent = Log(point.G[j]) + (isFitted ? exponents[j] : 0);
            if (!float.IsNaN(exponent))
                (sum, squares, count) = (sum + exponent, squares + (exponent * exponent), count + 1);
        }

        return count == 0 ? 0 : Math.Sqrt(Math.Max(0, (count * squares) - (sum * sum))) / count;
    }

    /// <summary>Weighs what the start and the bounds say of variable j. A start on a bound says no more than the bound, and one like sin π is a zero.</summary>
    private void VoteByBounds(int j, T start, bool estimates)
    {
        T x = start * problem.Scaling.ToMethod(j);
        (T lower, T upper) = bounds.Around(j, x);
        if (bounds.IsFixed[j])
            return;

        Weigh(j, x > lower && x < upper && T.Abs(start) > leastStart ? x : T.Zero, StartVote, estimates);
        if (T.IsInfinity(lower) && T.IsInfinity(upper))
            return;

        Weigh(j, upper - lower, WidthVote, estimates);
        Weigh(j, lower, BoundVote, estimates);
        Weigh(j, upper, BoundVote, estimates);
    }

    [MethodImpl(AggressiveInlining)]
    private void Weigh(int j, T value, float weight, bool estimates)
    {
        if (estimates)
            Vote(j, Log(value), weight);
        else
            Note(Log(value), weight);
    }

    /// <summary>Returns the mean misfit of the sizes as they were.</summary>
    private double SizeVariables(ReadOnlySpan<T> origin, Iterate<T> point)
    {
        (int n, float objective, misfit) = (problem.N, exponents[^1], default);
        for (int j = 0; j < n; j++)
        {
            VoteByBounds(j, origin[j], estimates: true);
            Vote(j, bounds.IsFixed[j] ? float.NaN : objective - Log(point.G[j]), SlopeVote);
            if (hasCurvature)
                Vote(j, float.IsNaN(objective) ? Log(point.G[j]) - Log(curvature[j]) : (objective - Log(curvature[j])) / 2, CurvatureVote);
        }

        ReadOnlySpan<T> entries = problem.Derivatives.JacobianEntries(out Coordinates pattern);
        for (int k = 0; k < entries.Length; k++)
            Vote(pattern.Columns[k], exponents[n + pattern.Rows[k]] - Log(entries[k]), 1);
        Count(0, n);
        return misfit.Sum / misfit.Weight;
    }

    private void SizeFunctions(Iterate<T> point)
    {
        (int n, int objective) = (problem.N, exponents.Length - 1);
        ReadOnlySpan<T> entries = problem.Derivatives.JacobianEntries(out Coordinates pattern);
        for (int k = 0; k < entries.Length; k++)
            Vote(n + pattern.Rows[k], exponents[pattern.Columns[k]] + Log(entries[k]), 1);
        for (int i = n; i < objective; i++)
        {
            (T lower, T upper) = bounds.Around(i, Max(rows[i - n], T.Abs(point.C[i - n])));
            Vote(i, Log(lower), 1);
            Vote(i, Log(upper), 1);
            Vote(i, Log(point.C[i - n]), ValueVote);
        }

        for (int j = 0; j < n; j++)
            Vote(objective, exponents[j] + Log(point.G[j]), SlopeVote);
        Count(n, exponents.Length);
    }

    [MethodImpl(AggressiveInlining)]
    private void Vote(int index, float exponent, float weight)
    {
        if (float.IsNaN(exponent))
            return;

        float distance = Math.Abs(exponent - exponents[index]);
        if (index < variableCount)
            Note(distance, weight);
        weight *= distance > Tolerated ? Tolerated / distance : 1;
        votes[index] = (votes[index].Sum + (weight * exponent), votes[index].Weight + weight);
    }

    [MethodImpl(AggressiveInlining)]
    private void Note(float distance, float weight)
    {
        if (!float.IsNaN(distance))
            misfit = (misfit.Sum + (weight * float.MinNative(Math.Abs(distance), Outlier)), misfit.Weight + weight);
    }

    private void Count(int first, int end)
    {
        for (int k = first; k < end; k++)
            (exponents[k], votes[k]) = (votes[k].Weight > 0 ? votes[k].Sum / votes[k].Weight : exponents[k], default);
    }
}
