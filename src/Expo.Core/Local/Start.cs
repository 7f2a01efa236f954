namespace Expo.Local;

/// <summary>What a run is for. Each solver chooses a path to suit it.</summary>
internal enum RunKind
{
    /// <summary>From the user's x.</summary>
    Cold,

    /// <summary>From the user's x, y and z.</summary>
    Warm,

    /// <summary>From the point that a solve in double has reached, in its units.</summary>
    Continued,

    /// <summary>From the user's x, with no objective until a point is feasible, since presolve expects none to be.</summary>
    LeastViolation,

    /// <summary>From the best point, where another run has stalled or used up its iterations.</summary>
    Resumed,

    /// <summary>From a point that a second opinion has chosen, in units of its own size.</summary>
    Rescaled,

    /// <summary>One of a series after a failure, each by another path or from another random point.</summary>
    Restart,
}

/// <summary>The request for one run from X, in the user's units, with its share of the iterations. Origin is what the log calls that place.</summary>
internal readonly record struct Start<T>(RunKind Kind, T[] X, int Iterations, string Origin = "")
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The multipliers of a warm run.</summary>
    public (T[] Y, T[] Z) Multipliers { get; init; }

    /// <summary>Where an earlier solve left off, if a warm run goes on from there.</summary>
    public Checkpoint<T>? Checkpoint { get; init; }

    /// <summary>The run's place in its series, from 0, which seeds its random numbers.</summary>
    public int Number { get; init; }

    /// <summary>How far x is moved at random, relative to its size.</summary>
    public double Displacement { get; init; }
}
