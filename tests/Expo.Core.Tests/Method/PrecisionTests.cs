using System.Globalization;
using Expo.Tests.Problems;

namespace Expo.Tests.Method;

public sealed class PrecisionTests
{
    [Fact]
    public void Quad_finds_the_objective_of_Hs71_to_28_digits()
    {
        using var attempt = new Attempt<Float128, int>(Classics<Float128>.Hs71, new Control<Float128>().WithTolerance(1e-30));
        Float128 expected = Float128.Parse(Classics<Float128>.Hs71Objective, CultureInfo.InvariantCulture);
        Assert.InRange(double.CreateChecked(Float128.Abs((attempt.Solve().AssertSolved(1e-30).Inform.Objective / expected) - 1)), 0, 1e-28);
    }

    [Fact]
    public async Task All_six_variants_run_side_by_side_with_the_results_that_they_give_alone()
    {
        Func<string>[] variants =
        [
            Answer<float, int>, Answer<float, long>, Answer<double, int>, Answer<double, long>, Answer<Float128, int>, Answer<Float128, long>,
        ];
        using var together = new Barrier(variants.Length);
        string[] Repeat(Func<string> variant)
        {
            together.SignalAndWait();
            return [.. Enumerable.Range(0, 20).Select(_ => variant())];
        }

        string[][] answers = await Task.WhenAll(
            variants.Select(variant => Task.Factory.StartNew(() => Repeat(variant), default, TaskCreationOptions.LongRunning, TaskScheduler.Default)));
        Assert.Equal(variants.Select(variant => variant()), answers.Select(repeats => Assert.Single(repeats.Distinct())));
    }

    [Fact]
    public void A_violation_that_is_only_rounding_is_a_success_and_marked_as_such()
    {
        // No float squares to within the tolerance of this constant.
        using var attempt = new Attempt<float, int>(new([new(1000)], x => x[0], new Requirement<float>(0, x => x[0].Square() - 2_000_001, 0)));
        Assert.True(attempt.Solve().AssertStatus(Status.Solved, "rounding").Inform.SolvedToRounding);
        Assert.Equal(Math.Sqrt(2_000_001), attempt.Point[0], 5e-3);
    }

    private static string Answer<T, TInt>()
        where T : unmanaged, IFloatingPointIeee754<T>
        where TInt : unmanaged, IBinaryInteger<TInt>
    {
        using var attempt = new Attempt<T, TInt>(Classics<T>.Hs71);
        return string.Join(' ', attempt.Solve().AssertSolved().X);
    }
}
