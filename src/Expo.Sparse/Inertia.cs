namespace Expo.Sparse;

/// <summary>How many eigenvalues of a symmetric matrix have each sign.</summary>
/// <param name="Positive">The number of positive eigenvalues.</param>
/// <param name="Negative">The number of negative eigenvalues.</param>
/// <param name="Zero">The number of eigenvalues that are zero to working precision.</param>
public readonly record struct Inertia(int Positive, int Negative, int Zero);
