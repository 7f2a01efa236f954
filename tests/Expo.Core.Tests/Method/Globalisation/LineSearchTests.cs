using Expo.Tests.Problems;

namespace Expo.Tests.Method.Globalisation;

public sealed class LineSearchTests : SolverTests<double, int>
{
    [Fact]
    public void Halving_goes_on_to_the_floor_of_a_valley()
    {
        // Newton's step for √(1 + x²) from 3.8 is −58.7. An eighth of it is acceptable, at −3.5, and a sixteenth ends at 0.13.
        List<double> visited = [];
        Control<double> control = new()
        {
            Progress = report =>
            {
                visited.Add(report.X.Span[0]);
                return true;
            },
        };

        Solve(new([new(3.8)], x => (0.5 * (x[0].Square() + 1).Log()).Exp()), control).AssertSolved();

        Assert.Equal(0.133, visited[1], 1e-3);
    }
}
