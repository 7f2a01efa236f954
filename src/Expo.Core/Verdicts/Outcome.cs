namespace Expo.Verdicts;

/// <summary>What a search hands to the judge: why it ended, and its best point, if it has one.</summary>
internal readonly record struct Outcome<T>(StopReason Stop, Accuracy<T> Accuracy, UserPoint<T>? Point, Evidence Evidence)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public Status Status => Judge<T>.StatusOf(this);
}

/// <summary>What a message names.</summary>
internal sealed class Evidence
{
    /// <summary>A multiplier or a violation takes part in a conflict if it is at least this share of the largest.</summary>
    public const double ConflictShare = 1e-4;

    /// <summary>The variables that a flaw concerns, or that a solution leaves undetermined, in order.</summary>
    public List<int> Variables { get; } = [];

    /// <summary>The variables that would have to leave for infinity for the objective, or the violation, to reach its limit.</summary>
    public List<int> Leaving { get; } = [];

    /// <summary>A variable on whose way to a place the objective falls without limit, while the constraints hold.</summary>
    public (int Variable, double Place)? Pole { get; set; }

    /// <summary>The constraints that conflict at a minimum of the violation.</summary>
    public List<int> Constraints { get; } = [];

    /// <summary>Each variable that a bound holds back there, and whether that is its lower one.</summary>
    public List<(int Variable, bool IsLower)> Bounds { get; } = [];

    /// <summary>What could not be evaluated, in words that follow "where".</summary>
    public string Fault { get; set; } = "";

    /// <summary>The formula at whose kink the best point lies, if that is known.</summary>
    public string? Kink { get; set; }

    /// <inheritdoc cref="Inform{T}.Proved"/>
    public bool IsProved { get; set; }

    /// <summary>Whether someone wrote the derivatives, so that they may be wrong.</summary>
    public bool HasWrittenDerivatives { get; set; }
}
