namespace Expo.Search;

/// <summary>What a walk along a ray has found.</summary>
/// <param name="Reach">The multiple up to which nothing rose; infinite if nothing did wherever there was a value.</param>
/// <param name="Fall">How much lower it got.</param>
/// <param name="Lowest">The first multiple at which it got about that low.</param>
/// <param name="IsEndless">Whether the fall kept its pace to the end of the numbers.</param>
internal readonly record struct Walk<T>(T Reach, T Fall, T Lowest, bool IsEndless);

/// <summary>
/// The points at which some variables are at a multiple of their distance from an anchor, which is zero or a nearer bound.
/// It reads only the user's values of f and c, so no derivative, scaling or allowance of a solver has a part in what it finds.
/// </summary>
internal sealed class Ray<T>(LocalSolver<T> solver, BestPoint<T> best, Settings<T> settings)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The first stage is too short to step over the rim of a minimum. Each next one is twice as long, in logarithms.
    private const double FirstStage = 1 + (1.0 / 64);

    // A logarithm falls at one pace. A fall that keeps less than this share of its pace may have an end, and one within so many times the noise has no pace.
    private const double Undiminished = 0.95;
    private const double Significant = 30;

    // The place where a rise begins is found to within this factor.
    private const double Resolution = 1.1;

    private static readonly T LongestStage = 1 / Precision<T>.SqrtEpsilon, Furthest = T.Sqrt(Precision<T>.Largest);

    // Terms that cancel leave more than the rounding of f itself. A rise is gradual if it is still below the second share just after it has begun.
    private static readonly T NoiseShare = Precision<T>.EpsilonTo(0.75), SlightShare = Precision<T>.EpsilonTo(0.3);

    private readonly List<int> variables = [];
    private T[] x = [], c = [];
    private bool followsViolation;

    /// <summary>The size against which a change in f counts.</summary>
    public T Size => Max(best.Accuracy.ObjectiveSize, solver.ObjectiveUnit);

    /// <summary>A gain below this is not worth another run.</summary>
    public T Worthwhile => (Max(3 * settings.Control.ComplementarityTolerance, BestPoint<T>.Tie) * Size) + Noise;

    /// <summary>A change in f that nobody would take for noise.</summary>
    public T Slight => (SlightShare * (followsViolation ? T.One : Size)) + (Significant * Noise);

    private UserPoint<T> From => best.Point!;

    private T Noise => followsViolation ? T.Zero : Max(NoiseShare * Size, best.Accuracy.Resolution);

    /// <summary>Chooses the variables, and whether the height is the violation or f. False if none of them can move.</summary>
    public bool Aim(ReadOnlySpan<int> chosen, bool atViolation = false)
    {
        variables.Clear();
        followsViolation = atViolation;
        foreach (int j in chosen)
        {
            if (Length(j) > T.Zero)
                variables.Add(j);
        }

        return variables.Count > 0;
    }

    public T Anchor(int j)
    {
        (T value, T lower, T upper) = (From.X[j], solver.Box.Lower[j], solver.Box.Upper[j]);
        T bound = value - lower <= upper - value ? lower : upper;
        return T.Abs(value - bound) <= T.Abs(value) ? bound : T.Zero;
    }

    /// <summary>Whether a variable has outgrown its start by half the digits, and is not at a bound.</summary>
    public bool IsFar(int j) => T.Abs(From.X[j]) > LongestStage * solver.Box.Size(j, T.Zero) && Anchor(j) == T.Zero;

    public T Length(int j) => T.Abs(From.X[j] - Anchor(j));

    /// <summary>The point at a multiple, within the bounds. The next call overwrites it.</summary>
    public T[] At(T multiple)
    {
        From.X.CopyTo(Sized(ref x, From.X.Length), 0);
        foreach (int j in variables)
            x[j] = solver.Box.Clamp(j, Anchor(j) + (multiple * (x[j] - Anchor(j))));
        return x;
    }

    /// <summary>Walks away from the anchors, or towards them, for as long as the height does not rise.</summary>
    public Walk<T> Follow(bool isOutwards)
    {
        (int lead, T noise, T worthwhile) = (variables[0], Noise, Worthwhile);
        (T multiple, T length, T height, T pace, bool isSteady) = (T.One, Length(lead), T.Zero, T.PositiveInfinity, false);
        Walk<T> walk = new(T.PositiveInfinity, T.Zero, T.One, false);
        for (T stage = Of<T>(FirstStage); ; stage = Min(stage * stage, LongestStage))
        {
            T next = isOutwards ? multiple * stage : multiple / stage, nextLength = T.Abs(At(next)[lead] - Anchor(lead));
            bool isAtBound = isOutwards && solver.Box.IsAtBound(lead, x[lead]);
            if (!(nextLength < Max(Furthest, LongestStage * Length(lead)) && T.IsNormal(nextLength) && T.IsNormal(next)))
                return walk with { IsEndless = isSteady && (isOutwards || T.IsNaN(Height(T.Zero))) };

            T nextHeight = Height(next), fall = height - nextHeight;
            if (!(nextHeight <= Min(height, -walk.Fall) + noise))
                return T.IsNaN(nextHeight) && multiple != T.One ? walk : walk with { Reach = multiple };
            if (-nextHeight > walk.Fall + worthwhile)
                walk = walk with { Fall = -nextHeight, Lowest = next };
            if (isAtBound)
                return walk;

            // Beside a bound, rounding may swallow a whole stage.
            if (nextLength != length && fall / T.Abs(T.Log(nextLength / length)) is var nextPace)
                (isSteady, pace) = (fall > Significant * noise && pace > T.Zero && nextPace >= Undiminished * pace, nextPace);
            (multiple, length, height) = (next, nextLength, nextHeight);
            if (isSteady && best.Accuracy.Objective + height < settings.Control.UnboundedObjective && (!isOutwards || IsOpen(lead)))
                return walk with { IsEndless = isOutwards || T.IsNaN(Height(T.Zero)) };
        }
    }

    public bool IsLevelAtAnchors() => Height(T.Zero) <= Noise;

    /// <summary>Whether, towards the anchors, the height rises out of the noise gradually, as on an asymptote. A level stretch ends at an edge.</summary>
    public bool RisesGradually()
    {
        (T noise, T multiple) = (Noise, T.One);
        if (IsLevelAtAnchors())
            return false;

        for (T factor = 1 / Precision<T>.Epsilon; factor > Resolution; factor = T.Sqrt(factor))
        {
            while (T.IsNormal(multiple) && T.Abs(Height(multiple / factor)) <= noise)
                multiple /= factor;
        }

        return Height(multiple / (Resolution * Resolution)) is var rise && rise > noise && rise < Slight;
    }

    private bool IsOpen(int j) => T.IsInfinity(From.X[j] > Anchor(j) ? solver.Box.Upper[j] : solver.Box.Lower[j]);

    /// <summary>
    /// The rise of f, which is infinite if a constraint is violated any more than it was; or that of the largest relative violation. NaN without a value.
    /// </summary>
    private T Height(T multiple)
    {
        if (!solver.TryEvaluate(At(multiple), out T f, Sized(ref c, From.C.Length)))
            return T.NaN;

        if (!followsViolation)
            return solver.Box.IsAsFeasible(c, From.C) ? f - best.Accuracy.Objective : T.PositiveInfinity;

        T rise = T.Zero;
        for (int i = 0, n = x.Length; i < c.Length; i++)
        {
            // A constraint that comes to hold with room to spare has points that meet it.
            if (multiple > T.One && c[i] != From.C[i] && c[i] > solver.Box.Lower[n + i] && c[i] < solver.Box.Upper[n + i])
                return T.PositiveInfinity;
            T nearest = solver.Box.Clamp(n + i, c[i]);
            rise = Max(rise, solver.Box.ExtraViolation(i, c[i], From.C[i]) / (nearest == T.Zero ? solver.RowUnit(i) : T.Abs(nearest)));
        }

        return rise;
    }
}
