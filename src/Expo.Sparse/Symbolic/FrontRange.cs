namespace Expo.Sparse.Symbolic;

/// <summary>Fronts [First, End) of an assembly tree, with their predicted work. Independent ones are whole subtrees, for one thread to take.</summary>
internal readonly record struct FrontRange(int First, int End, bool IsIndependent, double Work);
