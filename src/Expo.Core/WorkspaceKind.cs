namespace Expo;

/// <summary>The choices that shape a workspace. A solve with other ones needs a new workspace.</summary>
internal readonly record struct WorkspaceKind(
    Supply Supply, bool IsDirect, bool SpaceCritical, int Threads, FactorPrecision Factor, ISymmetricSolverFactory? LinearSolver)
{
    /// <summary>Whether the workspace only takes the early iterations of a solve in quad.</summary>
    public bool IsDoublePhase { get; init; }

    /// <summary>Whether it solves what presolve has left of a problem, and so leaves any failure to the stated problem's.</summary>
    public bool IsPresolved { get; init; }

    // The generated comparison allocates when first used, which is in the second solve.
    public bool Equals(WorkspaceKind other) =>
        Supply == other.Supply && IsDirect == other.IsDirect && SpaceCritical == other.SpaceCritical && Threads == other.Threads && Factor == other.Factor
        && LinearSolver == other.LinearSolver;

    public override int GetHashCode() => HashCode.Combine(Supply, IsDirect, SpaceCritical, Threads, Factor, LinearSolver);
}
