namespace Expo.Modeling.Dynamics;

/// <summary>Explicit steps, traced as one function.</summary>
internal sealed class RungeKutta<T>(VectorFunction<T> rates, int order, int steps) : Integrator<T>(rates.OutputCount, rates.InputCount, order)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public const int HighestOrder = 5;

    // For each order, the rows of Butcher's tableau after the first, and then its weights. A row is a denominator and the numerators.
    private static readonly int[][][] Tableaus =
    [
        [[1, 1]],
        [[2, 1], [1, 0, 1]],
        [[2, 1], [1, -1, 2], [6, 1, 4, 1]],
        [[2, 1], [2, 0, 1], [1, 0, 0, 1], [6, 1, 2, 2, 1]],
        [
            [5, 1], [40, 3, 9], [45, 44, -168, 160], [6561, 19372, -76080, 64448, -1908], [167904, 477901, -1806240, 1495424, 46746, -45927],
            [142464, 12985, 0, 64000, 92750, -45927, 18656],
        ],
    ];

    private readonly VectorFunction<T> whole = VectorFunction.Trace<T>(rates.InputCount + 1, v => Run(rates, Tableaus[order - 1], steps, v), "integrator");

    private protected override Expression<T>[] Advance(Expression<T>[] arguments) => whole.Call(arguments);

    private protected override T[] Advance(T[] arguments) => whole.Evaluate(arguments);

    private static Expression<T>[] Run(VectorFunction<T> rates, int[][] tableau, int steps, Expression<T>[] arguments)
    {
        int n = rates.OutputCount;
        (Expression<T> time, Expression<T>[] x, Expression<T> h) = (arguments[0], arguments[1..(1 + n)], arguments[^1] / T.CreateChecked(steps));
        for (int step = 0; step < steps; step++)
        {
            (Expression<T> begin, Expression<T>[] first, List<Expression<T>[]> slopes) = (time, x, []);
            foreach (int[] row in tableau)
            {
                slopes.Add(rates.Call([time, .. x, .. arguments[(1 + n)..^1]]));
                Expression<T> share = h / T.CreateChecked(row[0]);
                int[] used = [.. Enumerable.Range(0, slopes.Count).Where(k => row[k + 1] != 0)];
                x = [.. first.Select((state, j) => state + (share * used.Select(k => T.CreateChecked(row[k + 1]) * slopes[k][j]).Aggregate((a, b) => a + b)))];
                time = begin + (share * T.CreateChecked(row[1..].Sum()));
            }
        }

        return x;
    }
}
