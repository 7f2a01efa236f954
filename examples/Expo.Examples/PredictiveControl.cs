using Expo.Modeling;
using static Expo.Modeling.Functions;

namespace Expo.Examples;

/// <summary>Model-predictive control: a quadrotor flies between pillars to a goal, in gusts of wind, with three iterations for each step.</summary>
internal static class PredictiveControl
{
    private const int Steps = 160, Horizon = 25;
    private const double Period = 0.05, Gravity = 9.81, Hover = Gravity / 4, LargestGust = 0.06, Clearance = 0.1;

    private static readonly (double X, double Y, double Radius)[] Pillars = [(1.6, 0.7, 0.5), (3.2, 0.6, 0.4), (3.4, 2.2, 0.6), (5, 1.7, 0.4)];

    public static bool Run(TextWriter output)
    {
        var problem = new OptimalControl<double>(duration: Horizon * Period);
        Variable<double>[] x = problem.AddStates("x", initial: new double[12]), thrust = problem.AddControls("thrust", 4, lower: 0, upper: 5, start: Hover);
        Expression<double>[] goal = [problem.AddReference("east"), problem.AddReference("north"), problem.AddReference("up")];
        problem.SetRates(x, Rates(problem.Time, x, thrust));
        x[6..8].SetBounds([-0.5, -0.5], [0.5, 0.5]);
        foreach ((double east, double north, double radius) in Pillars)
            problem.AddPathConstraint(Square(x[0] - east) + Square(x[1] - north) >= Math.Pow(radius + Clearance, 2), penalty: 1000);
        problem.Minimize(running: SquaredNorm(x[..3] - goal) + (0.2 * SquaredNorm(x[3..])) + (0.1 * thrust.Select(each => Square(each - Hover)).Sum()));

        using var controller = new Controller<double>(
            problem, new Transcription { Method = TranscriptionMethod.MultipleShooting, Intervals = Horizon }, new Control<double> { MaxIterations = 3 });
        Integrator<double> plant = Integrator.RungeKutta<double>(states: 12, inputs: 4, Rates, steps: 4);
        (double[] state, double[] thrusts, double[] target, Random wind) = (new double[12], new double[4], [6.5, 2.5, 1], new(1));
        (Picture picture, List<(double X, double Y)> track) = (new(-0.5, -0.7, 7.6, 3.9), [(0, 0)]);
        for (int step = 0; step < Steps; step++)
        {
            StepReport<double> report = controller.Step(state, target, thrusts);
            if (step % 20 == 0)
                output.WriteLine($"step {step,3}: at ({state[0],5:F2}, {state[1],5:F2}, {state[2],5:F2}), {report.Status}");
            if (step % 10 == 5)
                picture.Line(Enumerable.Range(0, Horizon).Select(k => (controller.Planned(x[0], k), controller.Planned(x[1], k))), "darkorange", 0.6);

            // The real quadrotor gets the thrusts, and a gust that the plan knows nothing of.
            state = plant.Evaluate(state, thrusts, Period);
            for (int j = 3; j < 6; j++)
                state[j] += LargestGust * ((2 * wind.NextDouble()) - 1);
            track.Add((state[0], state[1]));
        }

        Array.ForEach(Pillars, pillar => picture.Disc(pillar.X, pillar.Y, pillar.Radius, "silver"));
        picture.Line(track, "steelblue");
        picture.Disc(target[0], target[1], 0.07, "black");
        picture.Save("quadrotor.svg");
        double nearest = track.Min(at => Pillars.Min(pillar => double.Hypot(at.X - pillar.X, at.Y - pillar.Y) - pillar.Radius));
        output.WriteLine($"it came within {nearest:F3} m of a pillar");
        return nearest > 0 && double.Hypot(state[0] - target[0], state[1] - target[1]) < 0.2;
    }

    // The states are the place, the velocity, the roll, pitch and yaw, and the rates of turn about the body's axes.
    private static Expression<double>[] Rates(Expression<double> time, Expression<double>[] x, Expression<double>[] u)
    {
        Expression<double>[] sin = [.. x[6..9].Select(Sin)], cos = [.. x[6..9].Select(Cos)];
        Expression<double> lift = u.Sum(), turn = ((x[10] * sin[0]) + (x[11] * cos[0])) / cos[1];
        return
        [
            x[3], x[4], x[5], lift * ((cos[0] * sin[1] * cos[2]) + (sin[0] * sin[2])),
            lift * ((cos[0] * sin[1] * sin[2]) - (sin[0] * cos[2])), (lift * cos[0] * cos[1]) - Gravity,
            x[9] + (turn * sin[1]), (x[10] * cos[0]) - (x[11] * sin[0]), turn,
            (20 * (u[1] - u[3])) - (x[10] * x[11]), (20 * (u[2] - u[0])) + (x[9] * x[11]), u[0] - u[1] + u[2] - u[3],
        ];
    }
}
