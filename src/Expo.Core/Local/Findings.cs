namespace Expo.Local;

/// <summary>What a solver sees at the end of a run that its derivatives cannot settle.</summary>
internal sealed class Findings<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Up to this many variables are worth trying one by one, and more only all together.</summary>
    public const int Few = 8;

    /// <summary>The variables on which nothing depends here.</summary>
    public List<int> Idle { get; } = [];

    /// <summary>The variables in which nothing has a slope here, though it may have curvature.</summary>
    public List<int> Slopeless { get; } = [];

    /// <summary>The variables that move along a direction without curvature.</summary>
    public List<int> Flat { get; } = [];

    /// <summary>Those, and any others that seem to, where the curvature is only estimated.</summary>
    public List<int> Weak { get; } = [];

    /// <summary>The flat variables that are at a strict minimum all the same, like that of x⁴.</summary>
    public List<int> Strict { get; } = [];

    /// <summary>The variables that are worth trying at other values.</summary>
    public List<int> Suspects { get; } = [];

    /// <summary>The <see cref="LocalSolver{T}.Height"/> below which another point is worth a run.</summary>
    public T ToBeat { get; set; }

    /// <summary>Whether a lower point is likely only in the first ring around the start.</summary>
    public bool IsNearby { get; set; }

    /// <summary>Whether no other start is likely to do better, as at a solution of equations or where a sum of squares has vanished.</summary>
    public bool IsGlobal { get; set; }

    /// <summary>Whether the slopes are differences, whose steps may have crossed a narrow pole.</summary>
    public bool HasEstimatedSlopes { get; set; }

    public Flaw Flaw { get; set; }

    public void Clear()
    {
        Idle.Clear();
        Slopeless.Clear();
        Flat.Clear();
        Weak.Clear();
        Strict.Clear();
        Suspects.Clear();
        (IsGlobal, IsNearby, Flaw) = (false, false, Flaw.None);
    }
}
