namespace Expo.Modeling.Tests;

internal static class SolutionAssertions
{
    /// <summary>Asserts success at a point, within a tolerance that is relative beyond 1.</summary>
    public static void AssertAt<T>(this Solution<T> solution, double[] expected, double tolerance)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double[] x = Array.ConvertAll(solution.X.ToArray(), double.CreateChecked);
        Assert.True(solution.Status == Status.Solved, $"{solution.Message} {string.Join(' ', x.Take(9))}");
        Assert.Equal(expected, x, (a, b) => Math.Abs(a - b) <= tolerance * Math.Max(1, Math.Abs(a)));
    }
}
