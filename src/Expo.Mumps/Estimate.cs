namespace Expo.Mumps;

/// <summary>What MUMPS's analysis expects: the factor's entries, and its own memory in core and out of core, in millions of bytes.</summary>
internal readonly record struct Estimate(long Entries, int LargestRank, int AllRanks, int LargestRankOutOfCore);
