namespace Expo.Mumps.Ranks;

/// <summary>What rank 0 asks the others to join in. MUMPS itself passes on the matrix and the controls.</summary>
internal readonly record struct Request(Job Job, int Instance, bool IsSingle = false);
