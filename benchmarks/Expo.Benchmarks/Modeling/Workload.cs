using System.Diagnostics;
using Expo.Modeling;

namespace Expo.Benchmarks.Modeling;

/// <summary>Two points of a problem and room for its outputs. Evaluations take turns at the points, so that none is answered from a cache.</summary>
internal sealed class Workload
{
    private readonly Problem<double> problem;
    private readonly double[][] points;
    private readonly double[] jacobian, hessian;
    private int turn;

    public Workload(Problem<double> problem)
    {
        this.problem = problem;
        points = [Point(0.01), Point(0.02)];
        Y = [.. Enumerable.Range(0, problem.ConstraintCount).Select(row => Math.Cos(row + 1))];
        (C, G) = (new double[problem.ConstraintCount], new double[problem.VariableCount]);
        (jacobian, hessian) = (new double[problem.JacobianRows.Length], new double[problem.HessianRows.Length]);
    }

    public double[] Y { get; }

    public double[] C { get; }

    public double[] G { get; }

    public double[] NextPoint() => points[turn ^= 1];

    /// <summary>The least time of an action over several rounds of about this length in all.</summary>
    public static double Seconds(Action action, double budget = 0.05)
    {
        const int Rounds = 5;
        action();
        double least = double.MaxValue;
        for (int round = 0, batch = 1; round < Rounds;)
        {
            long start = Stopwatch.GetTimestamp();
            for (int k = 0; k < batch; k++)
                action();
            double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
            if (seconds < budget / Rounds / 2)
                batch *= 2;
            else
                (least, round) = (Math.Min(least, seconds / batch), round + 1);
        }

        return least;
    }

    /// <summary>Evaluates up to an order of derivative, and returns the objective in the problem's own sense.</summary>
    public double Evaluate(double[] x, int order = 2)
    {
        problem.EvalFc(x, out double f, C);
        if (order >= 1)
            problem.EvalGj(x, G, jacobian);
        if (order >= 2)
            problem.EvalHl(x, Y, hessian);
        return problem.Maximize ? -f : f;
    }

    private double[] Point(double shift) =>
    [
        .. Enumerable.Range(0, problem.VariableCount)
            .Select(k => Math.Min(Math.Max(problem.Start.Span[k] + (shift * Math.Sin(k + 1)), problem.VariableLower.Span[k]), problem.VariableUpper.Span[k])
                + (shift * 1e-9)),
    ];
}
