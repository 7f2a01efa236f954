namespace Expo.Sparse.Symbolic;

/// <summary>Consecutive fronts of an assembly tree.</summary>
/// <param name="First">The first of them.</param>
/// <param name="End">One past the last.</param>
/// <param name="IsIndependent">Whether they are whole subtrees, for one thread to take.</param>
/// <param name="Work">Their predicted work.</param>
internal readonly record struct FrontRange(int First, int End, bool IsIndependent, double Work);
