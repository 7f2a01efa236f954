using Expo.Tests.Problems;

namespace Expo.Tests.Contract;

/// <summary>Bounds at and beyond <see cref="Control{T}.Infinity"/>.</summary>
public abstract class HugeBoundTests<T> : SolverTests<T, int>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    [Theory]
    [InlineData(-Infinity, -1e21)]
    [InlineData(1e21, Infinity)]
    [InlineData(1e19, Infinity)]
    [InlineData(1e21, 1e21)]
    [InlineData(-1e21, -1e21)]
    [InlineData(1e21, 3e21)]
    [InlineData(-3e21, -1e21)]
    public void A_bound_that_cannot_mean_none_is_honoured_with_its_partner(double lower, double upper)
    {
        Assert.Equal((Number(lower), Number(upper)), StatedBounds.InForce(Number(lower), Number(upper), new Control<T>().Infinity));
        Assert.InRange(Solve(new([new(0, lower, upper)], x => (1e-21 * x[0]).Square())).X[0], Number(lower), Number(upper));
        Attempt<T, int> constrained = Solve(new([new(0)], x => (1e-21 * x[0]).Square(), new Requirement<T>(lower, x => x[0], upper)));
        Assert.True(constrained.Check.Primal <= Number(Tolerance), constrained.Inform.Message);
    }

    [Fact]
    public void The_rule_follows_the_control()
    {
        SmallProblem<T> problem = new([new(0, 200), new(0)], x => x[0] + (x[1] - 300).Square(), new Requirement<T>(-Infinity, x => x[1], 200));
        AssertNear([200, 300], Solve(problem, new() { Infinity = Number(100) }).Point, 100 * Tolerance);
    }

    [Theory]
    [InlineData(Infinity, Infinity, "lower")]
    [InlineData(Infinity, 1, "lower")]
    [InlineData(-Infinity, -Infinity, "upper")]
    public void A_bound_that_no_number_meets_is_refused_by_name(double lower, double upper, string side)
    {
        using Attempt<T, int> variable = Prepare(new([new(0), new(0, lower, upper)], x => x[0].Square()));
        variable.Solver.VariableNames = ["width", "height"];
        variable.Solve().AssertStatus(Status.BadInput, $"{side} bound of variable 'height'", "infinity");
        Solve(new([new(0)], x => x[0].Square(), new Requirement<T>(lower, x => x[0], upper))).AssertStatus(Status.BadInput, $"{side} bound of constraint 0");
    }

    [Theory]
    [InlineData(-Infinity, -1e21, 0, false)]
    [InlineData(1e21, 1e21, 2e21, false)]
    [InlineData(-1e20, 1e20, 2e21, true)]
    public void The_independent_check_reads_bounds_alike(double lower, double upper, double point, bool passes) =>
        Assert.Equal(passes, Prepare(new([new(point)], x => 0 * x[0], new Requirement<T>(lower, x => x[0], upper))).Check.Passes(Tolerance));
}

public sealed class SingleHugeBoundTests : HugeBoundTests<float>;

public sealed class DoubleHugeBoundTests : HugeBoundTests<double>;

public sealed class QuadHugeBoundTests : HugeBoundTests<Float128>;
