namespace Expo.Sparse.Numeric;

/// <summary>One Schur complement on the stack.</summary>
/// <param name="Start">Where its values start.</param>
/// <param name="BorderStart">Where its planned rows start in the assembly tree's borders.</param>
/// <param name="BorderCount">How many planned rows it has.</param>
/// <param name="Delayed">How many delayed rows come before them.</param>
/// <param name="CrowdDelayed">In a crowd of siblings, the rows that it and those just before it have delayed; otherwise 0.</param>
/// <param name="IsHollow">Whether the delayed rows meet each other, and themselves, in zeros alone.</param>
internal readonly record struct Contribution(long Start, int BorderStart, int BorderCount, int Delayed, int CrowdDelayed, bool IsHollow);
