using static Expo.Modeling.Functions;

namespace Expo.Modeling.Tests.Evaluation;

/// <summary>A random model with shared subexpressions, and beside it the same functions in plain quad arithmetic.</summary>
internal sealed class RandomExpressions<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Random random;
    private readonly List<Expression<T>> pool = [];
    private readonly List<Func<List<Float128>, Float128>> steps = [];
    private readonly List<int> rows = [];

    public RandomExpressions(int seed, int variableCount, int stepCount)
    {
        random = new(seed);
        pool.AddRange(Model.AddVariables(variableCount));
        Point = [.. pool.Select(_ => (double)(float)((2 * random.NextDouble()) - 1))];
        Add(Model.AddParameter(Number(0.75)), _ => 0.75);
        for (int step = 0; step < stepCount; step++)
            AddStep();

        rows = [pool.Count - 1, .. Enumerable.Range(0, random.Next(4)).Select(_ => random.Next(pool.Count))];
        Model.Minimize(pool[rows[0]]);
        foreach (int row in rows.Skip(1))
            Model.AddConstraint(pool[row] >= T.Zero);
        Multipliers = [.. rows.Skip(1).Select(_ => random.Next(-8, 9) / 4.0)];
    }

    private RandomExpressions(int seed, Expression<T>[] inputs) => (random, pool, Point, Multipliers) = (new(seed), [.. inputs], [], []);

    public Model<T> Model { get; } = new();

    public double[] Point { get; }

    public double[] Multipliers { get; }

    /// <summary>Two random functions of some expressions, whose values should be near 1.</summary>
    public static Expression<T>[] Of(int seed, Expression<T>[] inputs, int stepCount)
    {
        var formula = new RandomExpressions<T>(seed, inputs);
        for (int step = 0; step < stepCount; step++)
            formula.AddStep();
        return [formula.pool[^1], formula.pool[formula.random.Next(formula.pool.Count)]];
    }

    public Float128[] Rows(Float128[] x)
    {
        List<Float128> values = [.. x];
        foreach (Func<List<Float128>, Float128> step in steps)
            values.Add(step(values));
        return [.. rows.Select(row => values[row])];
    }

    private static T Number(double value) => T.CreateChecked(value);

    private void Add(Expression<T> expression, Func<List<Float128>, Float128> value)
    {
        pool.Add(expression);
        steps.Add(value);
    }

    // Every step is smooth at the point, and keeps values near 1 so that one tolerance will do.
    private void AddStep()
    {
        (int i, int j, double k) = (pool.Count - 1 - random.Next(Math.Min(3, pool.Count)), random.Next(pool.Count), random.Next(-4, 5) / 4.0);
        (Expression<T> a, Expression<T> b, T c, T one, T two) = (pool[i], pool[j], Number(k), T.One, Number(2));
        int[] many = [.. Enumerable.Range(0, 8).Select(_ => random.Next(pool.Count))];
        (Expression<T> Expression, Func<List<Float128>, Float128> Value) step = random.Next(14) switch
        {
            0 => ((a + b) / two, v => (v[i] + v[j]) / 2),
            1 => (((c * a) - b) / two, v => ((k * v[i]) - v[j]) / 2),
            2 => (-a * (b * c), v => -v[i] * v[j] * k),
            3 => (a * b, v => v[i] * v[j]),
            4 => (a / (one + (b * b)), v => v[i] / (1 + (v[j] * v[j]))),
            5 => (Sin(a + c) * Cos(b), v => Float128.Sin(v[i] + k) * Float128.Cos(v[j])),
            6 => (Exp(-Square(a)), v => Float128.Exp(-v[i] * v[i])),
            7 => (Log(two + a), v => Float128.Log(2 + v[i])),
            8 => (Sqrt(two + a) - one, v => Float128.Sqrt(2 + v[i]) - 1),
            9 => (Pow(two + a, b) / Number(4), v => Float128.Pow(2 + v[i], v[j]) / 4),
            10 => (Pow(Tanh(a), 3), v => Float128.Pow(Float128.Tanh(v[i]), 3)),
            11 => (Atan2(a, two + b), v => Float128.Atan2(v[i], 2 + v[j])),
            12 => (If(a <= Number(5), Max(a * b, Number(-5)), Log(-two - b)), v => v[i] * v[j]),
            _ => (many.Sum(index => pool[index]) / Number(8), v => many.Aggregate(Float128.Zero, (sum, index) => sum + v[index]) / 8),
        };
        Add(step.Expression, step.Value);
    }
}
