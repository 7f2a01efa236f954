namespace Expo.Local;

/// <summary>How a run ended.</summary>
/// <param name="Stop">Why.</param>
/// <param name="Last">The accuracy of its last point, which need not be its best.</param>
/// <param name="HasConverged">Whether that point is as accurate as the run aimed at.</param>
internal readonly record struct Ending<T>(StopReason Stop, Accuracy<T> Last = default, bool HasConverged = true)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Whether multipliers have proved that no point is feasible.</summary>
    public bool IsProved { get; init; }
}

/// <summary>Makes one run from one start, and answers questions about the place where it ended. All is in the user's units.</summary>
internal abstract class LocalSolver<T>(Box<T> box, bool hasConstraints)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly List<UserPoint<T>> kept = [];

    public Box<T> Box { get; } = box;

    /// <summary>The best point of the latest run, also after a limit has cut that short.</summary>
    public BestPoint<T> Best { get; } = new(hasConstraints);

    /// <summary>What is known of the functions.</summary>
    public virtual ProblemTraits Traits => ProblemTraits.None;

    /// <summary>The size of a change in f at the first start, if that is below 1. Later runs may magnify smaller ones.</summary>
    public virtual T ObjectiveUnit => T.Zero;

    public abstract Ending<T> Run(in Start<T> start);

    /// <summary>Variable j at the last point.</summary>
    public abstract T X(int j);

    /// <summary>The size that is usual for variable j.</summary>
    public virtual T Unit(int j) => Box.Size(j, T.Zero);

    /// <summary>The same for constraint i.</summary>
    public virtual T RowUnit(int i) => T.One;

    /// <summary>The user's f and c. False if they are not finite, or if the solver has no use for a second opinion on them.</summary>
    public virtual bool TryEvaluate(T[] x, out T f, T[] c) => T.IsFinite(f = T.NaN);

    /// <summary>Looks into the last point. <paramref name="isBest"/> says that no other run has done better, so that its evidence counts.</summary>
    public abstract void Examine(StopReason stop, bool isBest, Findings<T> findings, Evidence evidence);

    /// <summary>What the run minimised, at another point, which it may adjust. Null if that tells nothing.</summary>
    public abstract T? Height(T[] x, Findings<T> findings);

    /// <summary>The height after a few cheap steps from x, which it moves; the least difference that counts there; and its distance from the start.</summary>
    public virtual (T Height, T Noise, T Distance) Scout(T[] x) => (T.PositiveInfinity, T.Zero, T.Zero);

    /// <summary>Points in ever wider rings around the user's start, for scouts.</summary>
    public virtual IEnumerable<IEnumerable<T[]>> Rings() => [];

    /// <summary>Whether a scout's find is so good that nothing further off is worth a look.</summary>
    public virtual bool Satisfies(T[] x, T height) => false;

    /// <summary>Points that the problem itself suggests in place of the last, up to so many decades away.</summary>
    public virtual IEnumerable<T[]> Guesses(int decades) => [];

    /// <summary>What could not be evaluated at or near x, in words that follow "where".</summary>
    public virtual string DescribeFault(T[] x) => "the function has no value";

    /// <summary>For a solver whose last point is always its best.</summary>
    protected void Keep(in Accuracy<T> accuracy, T[] x, T[] z)
    {
        if (kept.Find(point => point.Holders == 0) is not { } point)
            kept.Add(point = new(x.Length, 0));
        x.CopyTo(point.X, 0);
        z.CopyTo(point.Z, 0);
        Best.Offer(accuracy, point);
    }
}
