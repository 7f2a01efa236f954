namespace Expo.Sparse.Numeric;

/// <summary>An entry of L that carries its own place, as two rows of the matrix.</summary>
internal readonly record struct ListedEntry<T>(T Value, int Row, int Column);
