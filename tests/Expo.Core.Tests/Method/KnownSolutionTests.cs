using Expo.Tests.Problems;
using FsCheck.Xunit;

namespace Expo.Tests.Method;

public abstract class KnownSolutionTests<T, TInt> : SolverTests<T, TInt>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TInt : unmanaged, IBinaryInteger<TInt>
{
    private const string Seed = "(20261221,71)";
    private const int Cases = 25;

    [Property(Replay = Seed, MaxTest = Cases)]
    public void A_planted_minimiser_is_recovered(int seed)
    {
        (SmallProblem<T> problem, double[] point) = Planted(new Random(seed));
        AssertRecovered(point, Solve(problem).AssertSolved().AssertConsistent().Point);
    }

    [Property(Replay = Seed, MaxTest = Cases)]
    public void Permuting_or_repeating_constraints_changes_nothing(int seed)
    {
        var random = new Random(seed);
        (SmallProblem<T> problem, double[] point) = Planted(random);
        Requirement<T>[] constraints = [.. problem.Constraints.SelectMany(constraint => Enumerable.Repeat(constraint, random.Next(1, 4)))];
        random.Shuffle(constraints);
        AssertRecovered(point, Solve(problem with { Constraints = constraints }).AssertSolved().Point);
    }

    [Property(Replay = Seed, MaxTest = Cases)]
    public void Permuting_variables_changes_nothing(int seed)
    {
        var random = new Random(seed);
        (SmallProblem<T> problem, double[] point) = Planted(random);
        int[] order = [.. Enumerable.Range(0, problem.N)];
        random.Shuffle(order);
        Jet<T>[] Original(Jet<T>[] x) => [.. Enumerable.Range(0, x.Length).Select(j => x[Array.IndexOf(order, j)])];
        SmallProblem<T> permuted = new(
            [.. order.Select(j => problem.Variables[j])],
            x => problem.Objective(Original(x)),
            [.. problem.Constraints.Select(constraint => constraint with { Function = x => constraint.Function(Original(x)) })]);
        AssertRecovered(order.Select(j => point[j]), Solve(permuted).AssertSolved().Point);
    }

    [Property(Replay = Seed, MaxTest = 3 * Cases)]
    public void Powers_of_ten_on_constraints_variables_or_the_objective_change_nothing(int seed, bool ofConstraints, bool ofVariables, bool ofObjective)
    {
        var random = new Random(seed);
        (SmallProblem<T> problem, double[] point) = Planted(random);

        // The stopping test is in the user's units, so seven digits cannot meet it over the whole range.
        int range = Tolerance > 1e-6 ? 1 : 6;
        double[] Factors(int count, bool scaled) => [.. Enumerable.Range(0, count).Select(_ => scaled ? Math.Pow(10, random.Next(-range, range + 1)) : 1)];
        double[] variableFactors = Factors(problem.N, ofVariables);
        using Attempt<T, TInt> attempt = Solve(problem.Rescaled(variableFactors, Factors(problem.M, ofConstraints), Factors(1, ofObjective && !ofVariables)[0]))
            .AssertSolved();
        AssertRecovered(point, attempt.Point.Zip(variableFactors, (x, factor) => x / factor));
    }

    private static void AssertRecovered(IEnumerable<double> expected, IEnumerable<double> actual) =>
        AssertNear(expected, actual, Math.Min(1000 * Tolerance, 0.02));

    /// <summary>A strictly convex problem built backwards from its minimiser and multipliers, with bounds and constraints of every kind.</summary>
    private static (SmallProblem<T> Problem, double[] Point) Planted(Random random)
    {
        // Multiples of 1/16 make the optimality conditions exact in every precision.
        double Draw(double low, double high) => Math.Round(16 * (low + ((high - low) * random.NextDouble()))) / 16;
        int n = random.Next(2, 8), free = n;
        double[] point = [.. Enumerable.Range(0, n).Select(_ => Draw(-2, 2))], gradient = new double[n];
        var variables = new Unknown[n];
        for (int j = 0; j < n; j++)
        {
            double start = point[j] + Draw(-3, 3);
            (variables[j], gradient[j]) = random.Next(6) switch
            {
                0 => (new Unknown(start, point[j]), Draw(0.5, 2)),
                1 => (new Unknown(start, point[j] - 4, point[j]), -Draw(0.5, 2)),
                2 => (new Unknown(start, point[j] - 1, point[j] + 2), 0),
                _ => (new Unknown(start), 0),
            };
            free -= gradient[j] == 0 ? 0 : 1;
        }

        List<Requirement<T>> constraints = [];
        for (int i = random.Next(0, 6); i > 0; i--)
        {
            double[] normal = [.. point.Select(_ => Draw(-2, 2))];
            int kind = random.Next(free > 0 ? 0 : 2, 4);
            double correction = kind == 0 ? 0 : Draw(0, 1), y = kind == 0 ? Draw(-2, 2) : kind == 1 ? -Draw(0.5, 2) : 0;
            Jet<T> Function(Jet<T>[] x) =>
                x.Select((variable, j) => (normal[j] * (variable - point[j])) + (correction * (variable - point[j]).Square())).Aggregate((a, b) => a + b);
            constraints.Add(new(kind == 0 ? 0 : -Infinity, Function, kind < 2 ? 0 : 1));
            free -= kind < 2 ? 1 : 0;
            for (int j = 0; j < n; j++)
                gradient[j] += y * normal[j];
        }

        double[] curvature = [.. point.Select(_ => Draw(0.5, 3))];
        Jet<T> Objective(Jet<T>[] x) =>
            x.Select((variable, j) => variable - point[j])
                .Select((d, j) => ((gradient[j] - 1) * d) + d.Exp() + (curvature[j] * d.Square())).Aggregate((a, b) => a + b);
        return (new(variables, Objective, [.. constraints]), point);
    }
}

public sealed class SingleIntKnownSolutionTests : KnownSolutionTests<float, int>;

public sealed class SingleLongKnownSolutionTests : KnownSolutionTests<float, long>;

public sealed class DoubleIntKnownSolutionTests : KnownSolutionTests<double, int>;

public sealed class DoubleLongKnownSolutionTests : KnownSolutionTests<double, long>;

public sealed class QuadIntKnownSolutionTests : KnownSolutionTests<Float128, int>;

public sealed class QuadLongKnownSolutionTests : KnownSolutionTests<Float128, long>;
