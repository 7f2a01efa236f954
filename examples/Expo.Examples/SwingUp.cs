using Expo.Modeling;
using static Expo.Modeling.Functions;

namespace Expo.Examples;

/// <summary>Optimal control: a cart swings its pole upright in two seconds, with the least effort. A simulation then checks the force.</summary>
internal static class SwingUp
{
    private const double Cart = 1, Ball = 0.3, Length = 0.5, Gravity = 9.81;
    private const int Frames = 25, Steps = 4000;

    public static bool Run(TextWriter output)
    {
        var problem = new OptimalControl<double>(duration: 2);
        Variable<double>[] x = problem.AddStates("x", initial: [0, 0, 0, 0], final: [1, Math.PI, 0, 0]);
        Variable<double> force = problem.AddControl("force", lower: -10, upper: 10);
        problem.SetRates(x, Rates(problem.Time, x, [force]));
        problem.Minimize(running: Square(force));
        Trajectory<double> path = problem.Solve(new Transcription { Tolerance = 1e-6 });
        output.WriteLine(path);

        Integrator<double> plant = Integrator.RungeKutta<double>(states: 4, inputs: 1, Rates);
        double[] state = [0, 0, 0, 0];
        for (int k = 0; k < Steps; k++)
            state = plant.Evaluate(state, [path[force, (k + 0.5) * path.Duration / Steps]], path.Duration / Steps);
        output.WriteLine($"simulated: the cart ends at {state[0]:F4} m, with its pole at {double.RadiansToDegrees(state[1]):F2} degrees");

        Draw(path, x[0], x[1]);
        return path.Status == Status.Solved && Math.Abs(state[0] - 1) < 1e-2 && Math.Abs(state[1] - Math.PI) < 1e-2;
    }

    // The states are the cart's place, the pole's angle from hanging down, and their speeds.
    private static Expression<double>[] Rates(Expression<double> time, Expression<double>[] x, Expression<double>[] u)
    {
        Expression<double> sin = Sin(x[1]), cos = Cos(x[1]);
        Expression<double> push = (u[0] + (Ball * sin * ((Length * Square(x[3])) + (Gravity * cos)))) / (Cart + (Ball * Square(sin)));
        return [x[2], x[3], push, -((push * cos) + (Gravity * sin)) / Length];
    }

    private static void Draw(Trajectory<double> path, Variable<double> place, Variable<double> angle)
    {
        var picture = new Picture(-0.3, -0.6, 2.2, 1.2);
        (double X, double Y) Tip(double t) => (path[place + (Length * Sin(angle)), t], path[-Length * Cos(angle), t]);
        picture.Line([(-0.3, 0), (1.9, 0)], "silver");
        picture.Line(Enumerable.Range(0, 201).Select(k => Tip(k * path.Duration / 200)), "darkorange");
        for (int k = 0; k <= Frames; k++)
        {
            (double t, double opacity) = (k * path.Duration / Frames, 0.15 + (0.85 * k / Frames));
            picture.Line([(path[place, t], 0), Tip(t)], "steelblue", opacity);
            picture.Disc(Tip(t).X, Tip(t).Y, 0.025, "steelblue", opacity);
        }

        picture.Save("swing-up.svg");
    }
}
