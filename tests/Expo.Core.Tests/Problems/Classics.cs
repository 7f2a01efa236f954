namespace Expo.Tests.Problems;

/// <summary>Problems that many tests share. The numbers are those of Hock and Schittkowski (1981).</summary>
public static class Classics<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public const string Hs71Objective = "17.0140172891563015510151914270838";

    private const double Infinity = double.PositiveInfinity;

    public static SmallProblem<T> Hs71 => new(
        [new(1, 1, 5), new(5, 1, 5), new(5, 1, 5), new(1, 1, 5)],
        x => (x[0] * x[3] * (x[0] + x[1] + x[2])) + x[2],
        new(25, x => x[0] * x[1] * x[2] * x[3], Infinity),
        new(40, x => x[0].Square() + x[1].Square() + x[2].Square() + x[3].Square(), 40));

    public static double[] Hs71Point => [1, 4.742999637, 3.821149984, 1.379408293];

    /// <summary>Least at (1, 1).</summary>
    public static SmallProblem<T> Rosenbrock => new([new(-1.2), new(1)], x => (1 - x[0]).Square() + (100 * (x[1] - x[0].Square()).Square()));

    /// <summary>Least at (0, 1, 2, −1), where f = −44.</summary>
    public static SmallProblem<T> Hs43 => new(
        [new(0), new(0), new(0), new(0)],
        x => x[0].Square() + x[1].Square() + (2 * x[2].Square()) + x[3].Square() - (5 * x[0]) - (5 * x[1]) - (21 * x[2]) + (7 * x[3]),
        new(-Infinity, x => x[0].Square() + x[1].Square() + x[2].Square() + x[3].Square() + x[0] - x[1] + x[2] - x[3], 8),
        new(-Infinity, x => x[0].Square() + (2 * x[1].Square()) + x[2].Square() + (2 * x[3].Square()) - x[0] - x[3], 10),
        new(-Infinity, x => (2 * x[0].Square()) + x[1].Square() + x[2].Square() + (2 * x[0]) - x[1] - x[3], 5));

    /// <summary>The point (1, 1) of a parabola and a line, which leave no freedom, and a third constraint that is slack.</summary>
    public static SmallProblem<T> Corner => new(
        [new(2, 0), new(2, 0)],
        x => (x[0] - 2).Square() + (x[1] - 1).Square(),
        new(0, x => x[1] - x[0].Square(), Infinity),
        new(-Infinity, x => x[0] + x[1], 2),
        new(-5, x => x[0] - x[1], 5));
}
