using Expo.Sparse;

namespace Expo.Tests.Problems;

/// <summary>The base of a test class that is written once and run for each precision and index type.</summary>
public abstract class SolverTests<T, TInt>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TInt : unmanaged, IBinaryInteger<TInt>
{
    protected const double Infinity = double.PositiveInfinity;

    /// <summary>The default tolerance, but no finer than the digits of the tests' expected values.</summary>
    protected static double Tolerance => Math.Max(Attempt<T, TInt>.Tolerance, 1e-9);

    protected static T Number(double value) => T.CreateChecked(value);

    protected static TInt Index(long value) => TInt.CreateChecked(value);

    protected static TInt[] Indices(params IEnumerable<int> values) => [.. values.Select(TInt.CreateChecked)];

    protected static Attempt<T, TInt> Prepare(SmallProblem<T> problem, Control<T>? control = null, ISymmetricSolver<T, TInt>? linearSolver = null) =>
        new(problem, control, linearSolver);

    protected static Attempt<T, TInt> Solve(SmallProblem<T> problem, Control<T>? control = null) => Prepare(problem, control).Solve();

    protected static void AssertNear(double expected, double actual, double tolerance) =>
        Assert.Equal(expected, actual, tolerance * Math.Max(1, Math.Abs(expected)));

    protected static void AssertNear(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance) =>
        Assert.All(expected.Zip(actual), pair => AssertNear(pair.First, pair.Second, tolerance));
}
