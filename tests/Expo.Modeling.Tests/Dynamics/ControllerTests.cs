using static Expo.Modeling.Functions;

namespace Expo.Modeling.Tests.Dynamics;

public sealed class ControllerTests
{
    private const double Period = 0.1;

    private static readonly Integrator<double> Pendulum = Integrator.RungeKutta<double>(2, 1, (_, x, u) => [x[1], u[0] - Sin(x[0])], steps: 4);

    [Theory]
    [InlineData(TranscriptionMethod.MultipleShooting, 3000)]
    [InlineData(TranscriptionMethod.MultipleShooting, 1)]
    [InlineData(TranscriptionMethod.Collocation, 2)]
    public void It_follows_a_reference_that_jumps_however_few_its_iterations(TranscriptionMethod method, int iterations)
    {
        using var controller = new Controller<double>(Tracking(), new() { Method = method }, new() { MaxIterations = iterations }, warmsUp: false);
        double[] state = [0, 0], torque = [0];
        foreach (double target in (double[])[1, -0.5])
        {
            for (int k = 0; k < 60; k++)
            {
                Assert.InRange(controller.Step(state, [target], torque).Inform.Iterations, 0, iterations);
                Assert.InRange(torque[0], -2, 2);
                state = Pendulum.Evaluate(state, torque, Period);
            }

            Assert.Equal(target, state[0], 0.02);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(100)]
    public void A_step_allocates_nothing_once_its_buffers_have_grown(int iterations)
    {
        using var controller = new Controller<double>(Tracking(), control: new() { MaxIterations = iterations, ClockTimeLimit = 10 });
        double[] state = [0, 0], torque = [0], target = [0];
        for (int k = 0; k < 300; k++)
        {
            target[0] = k / 25 % 2;
            long before = GC.GetAllocatedBytesForCurrentThread();
            controller.Step(state, target, torque);
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, k < 100 ? 10_000 : 0);
            state = Pendulum.Evaluate(state, torque, Period);
        }
    }

    [Fact]
    public void With_no_time_it_goes_on_with_its_plan()
    {
        OptimalControl<double> problem = Tracking(out Variable<double> _, out Variable<double> u, target: 0.2);
        using var controller = new Controller<double>(problem, control: new() { ClockTimeLimit = 0 }, warmsUp: false);
        double[] plan = [.. Enumerable.Range(0, 5).Select(k => controller.Planned(u, k))], state = [0, 0], torque = [0];
        foreach (double planned in plan)
        {
            Assert.Equal(0, controller.Step(state, [], torque).Inform.Iterations);
            Assert.Equal(planned, torque[0], 1e-2);
            state = Pendulum.Evaluate(state, torque, Period);
        }
    }

    [Fact]
    public void A_preview_is_anticipated()
    {
        OptimalControl<double> problem = Tracking(out Variable<double> angle, out _);
        using var controller = new Controller<double>(problem, warmsUp: false);

        Assert.Equal(Status.Solved, controller.Step([0, 0], [.. new double[10], .. Enumerable.Repeat(1.0, 10)], new double[1]).Status);
        Assert.InRange(controller.Planned(angle, 9), 0.3, 0.7);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(1000.0)]
    public void A_state_beyond_a_constraint_is_reported_and_brought_back(double? penalty)
    {
        OptimalControl<double> problem = Tracking(out Variable<double> angle, out _, target: 1);
        problem.AddPathConstraint(angle <= 0.5, penalty);
        using var controller = new Controller<double>(problem, warmsUp: false);
        double[] state = [0.8, 0.5], torque = [0];
        StepReport<double> first = controller.Step(state, [], torque);

        Assert.Equal(penalty is null ? Status.Infeasible : Status.Solved, first.Status);
        Assert.Equal(penalty is not null, first.SoftViolation > 0.3);
        Assert.Equal(-2, torque[0], 1e-2);
        for (int k = 0; k < 60; k++)
            controller.Step(state = Pendulum.Evaluate(state, torque, Period), [], torque);
        Assert.Equal((Status.Solved, 0.5), (controller.Report.Status, Math.Round(state[0], 3)));
    }

    [Fact]
    public void A_state_at_which_the_model_has_no_value_gets_the_last_plan()
    {
        var problem = new OptimalControl<double>(2);
        Variable<double> level = problem.AddState("level", 1), inflow = problem.AddControl("inflow", 0, 3);
        problem.SetRate(level, inflow - Sqrt(level));
        problem.Minimize(running: Square(level - 2) + Square(inflow));
        using var controller = new Controller<double>(problem, warmsUp: false);
        (double planned, double[] flow) = (controller.Planned(inflow, 0), [0]);

        Assert.True(controller.Step([-1], [], flow).IsFallback);
        Assert.Equal(planned, flow[0]);
        Assert.Contains("state[0] is NaN", Assert.Throws<ArgumentException>(() => controller.Step([double.NaN], [], flow)).Message);
        Assert.Equal(Status.Solved, controller.Step([1], [], flow).Status);
    }

    // While the horizon holds all the measurements, the estimate of a linear system is Kalman's.
    [Fact]
    public void An_estimator_agrees_with_the_Kalman_filter()
    {
        var problem = new OptimalControl<double>(20);
        Variable<double> x = problem.AddState("x", 0), w = problem.AddControl("w");
        Parameter<double> push = problem.AddReference("push"), seen = problem.AddReference("seen");
        problem.SetRate(x, push + w);
        problem.Minimize(stage: (Square(w) / 0.5) + (Square(x - seen) / 2));
        using var estimator = new HorizonEstimator<double>(problem, [1 / 3.0]);
        (double mean, double variance, double[] estimate) = (0, 3, [0]);
        for (int k = 0; k < 50; k++)
        {
            (double input, double measured) = (Math.Cos(k), (0.1 * k) + Math.Sin(k * k));
            double gain = (variance + 0.5) / (variance + 2.5);
            (mean, variance) = (mean + input + (gain * (measured - mean - input)), (1 - gain) * (variance + 0.5));

            Assert.Equal(Status.Solved, estimator.Step([input, measured], estimate).Status);
            Assert.Equal(mean, estimate[0], k < 20 ? 1e-8 : 1e-3);
        }
    }

    private static OptimalControl<double> Tracking() => Tracking(out _, out _);

    private static OptimalControl<double> Tracking(out Variable<double> angle, out Variable<double> torque, double target = 0)
    {
        var problem = new OptimalControl<double>(20 * Period);
        (angle, Variable<double> speed, torque) = (problem.AddState("angle", 0), problem.AddState("speed", 0), problem.AddControl("torque", -2, 2));
        problem.SetRates([angle, speed], [speed, torque - Sin(angle)]);
        problem.Minimize(running: Square(angle - problem.AddReference("target", target)) + (0.05 * Square(speed)) + (0.01 * Square(torque)));
        return problem;
    }
}
