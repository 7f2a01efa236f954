using Expo.Tests.Problems;
using FsCheck.Xunit;

namespace Expo.Tests.Method;

/// <summary>Answers with quantities far below any absolute tolerance.</summary>
public sealed class SmallQuantityTests : SolverTests<double, int>
{
    [Property(Replay = Rig.Seed, MaxTest = 60)]
    public void A_titration_has_the_right_acidity(int seed, bool hasConstantsInside)
    {
        var random = new Random(seed);
        (double ka, double acid) = (Math.Pow(10, -3 - (7 * random.NextDouble())), Math.Pow(10, -4 * random.NextDouble()));
        (double added, double start, double water) = (acid * random.Next(5) / 2, new[] { 0, 1e-7, 1e-3, 1 }[random.Next(4)], 1e-14);
        Requirement<double> Equation(Func<Jet<double>[], Jet<double>> left, double right) =>
            hasConstantsInside ? new(0, x => left(x) - right, 0) : new(right, left, right);

        // The unknowns are [H⁺], [OH⁻], [A⁻] and [HA].
        using Attempt<double, int> attempt = Solve(new(
            [.. Enumerable.Repeat(new Unknown(start, 0), 4)], x => 0 * x[0],
            Equation(x => x[1] + x[2] - x[0], added), Equation(x => x[2] + x[3], acid),
            Equation(x => x[0] * x[1], water), Equation(x => (x[0] * x[2]) - (ka * x[3]), 0)));

        (double low, double high) = (1e-20, 10);
        for (double h = 1e-7; high > (1 + 1e-9) * low; h = Math.Sqrt(low * high))
            (low, high) = (water / h) + (acid * ka / (ka + h)) - h > added ? (h, high) : (low, h);
        Assert.Equal(1, attempt.AssertStatus(Status.Solved).Point[0] / low, 1e-3);
    }

    [Property(Replay = Rig.Seed, MaxTest = 40)]
    public void The_traces_of_a_mixture_are_right(int seed)
    {
        // The least free energy of isomers is Boltzmann's distribution.
        var random = new Random(seed);
        (double[] energies, double total) =
            ([0, .. Enumerable.Range(0, 4).Select(_ => 35 * random.NextDouble())], Math.Pow(10, 3 - (12 * random.NextDouble())));
        static Jet<double> Sum(IEnumerable<Jet<double>> terms) => terms.Aggregate((a, b) => a + b);
        using Attempt<double, int> attempt = Solve(new(
            [.. Enumerable.Repeat(new Unknown(1, 0), 5)], x => Sum(x.Select((n, j) => n * ((n / Sum(x)).Log() + energies[j]))),
            new Requirement<double>(total, Sum, total))).AssertStatus(Status.Solved);
        Assert.All(energies.Zip(attempt.Point),
            pair => Assert.Equal(1, pair.Second / (total * Math.Exp(-pair.First) / energies.Sum(energy => Math.Exp(-energy))), 1e-2));
    }

    [Theory]
    [InlineData(1e-9)]
    [InlineData(1e-13)]
    public void A_conflict_is_infeasible_however_small_its_units(double unit) =>
        Solve(new([new(unit, 0), new(unit, 0)], x => x[0].Square(), new(-Infinity, x => x[0] + x[1], unit), new(2 * unit, x => x[0], Infinity)))
            .AssertStatus(Status.Infeasible);
}
