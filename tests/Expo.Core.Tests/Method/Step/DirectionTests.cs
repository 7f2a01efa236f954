using Expo.Linear;
using Expo.Local.InteriorPoint.Globalisation;
using Expo.Local.InteriorPoint.Point;
using Expo.Local.InteriorPoint.Step;
using Expo.Tests.Problems;
using FsCheck.Xunit;

namespace Expo.Tests.Method.Step;

public sealed class DirectionTests
{
    [Property(Replay = Rig.Seed, MaxTest = 40)]
    public void The_direction_solves_the_Newton_equations_of_the_manual(int seed)
    {
        var random = new Random(seed);
        using Rig rig = new Rig(Classics<double>.Hs71)
            .At([.. Enumerable.Range(0, 4).Select(_ => 1.5 + (3 * random.NextDouble()))], [random.NextDouble(), random.NextDouble() - 0.5]);
        (DirectionFinder<double> finder, double[] rho) = Find(rig);
        (Direction<double> step, CurrentPoint<double> point, double tau) = (finder.Direction, rig.Point, rig.Schedule.Subproblem.Tau);

        // Stationarity in v, to first order: (H + δ)Δx − JᵀΔy − Δz cancels g − Jᵀy − z.
        double[] dual = new double[6], curvature = new double[4], force = new double[4], change = new double[2];
        point.LagrangianGradient(dual);
        rig.Problem.Derivatives.MultiplyHessian(step.X, curvature);
        rig.Problem.Derivatives.MultiplyJacobianTransposed(step.Y, force);
        rig.Problem.Derivatives.MultiplyJacobian(step.X, change);
        for (int k = 0; k < point.Bounds.Count; k++)
        {
            Bound<double> bound = point.Bounds.List[k];
            dual[bound.Index] += bound.Sign * ((tau / Bounds<double>.Reach) - point.Z[k] - step.Z[k]);
            Assert.Equal(tau, (point.Distance[k] * (point.Z[k] + step.Z[k])) + (point.Z[k] * bound.Sign * step.V[bound.Index]), 1e-9);
        }

        for (int j = 0; j < 4; j++)
            Assert.Equal(0, dual[j] + curvature[j] + (finder.Shift.Delta * step.X[j]) - force[j], 1e-7);
        Assert.Equal(0, dual[4] + step.Y[0], 1e-7);
        for (int i = 0; i < 2; i++)
            Assert.Equal(0, rho[i] + change[i] - step.V[4 + i] + (rig.Newton.DualRegularisation[i] * step.Y[i]), 1e-7);
    }

    [Theory]
    [InlineData(3, 0, 0)]
    [InlineData(-0.3, 0.3, 30)]
    [InlineData(-700, 700, 70_000)]
    public void The_shift_is_zero_or_a_little_above_what_gives_the_right_inertia(double curvature, double least, double most)
    {
        // Along the constraint the curvature is that of x₀, whatever it is across it.
        using Rig rig = new Rig(new([new(1), new(1)], x => (0.5 * curvature * x[0].Square()) - (1e3 * x[1].Square()), new Requirement<double>(1, x => x[1], 1)))
            .At([1, 1]);
        Assert.InRange(Find(rig).Finder.Shift.Delta, least, most);
        Assert.Equal(least > 0 ? KktOutcome.NegativeCurvature : KktOutcome.Success, rig.Newton.Factorize(rig.Schedule.Subproblem.Penalty, 0, 0.99 * least));
    }

    private static (DirectionFinder<double> Finder, double[] Rho) Find(Rig rig)
    {
        var finder = new DirectionFinder<double>(rig.Point, rig.Problem, rig.Newton, rig.Schedule, rig.Supervisor.Settings);
        double[] rho = new double[rig.Source.M];
        Merit<double>.Of(rig.Point, rig.Schedule.Subproblem, rho);
        finder.Reset();
        Assert.Null(finder.Compute(rho));
        return (finder, rho);
    }
}
