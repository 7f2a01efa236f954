using Expo.Modeling;
using static Expo.Modeling.Functions;
using Vector = Expo.Modeling.Expression<double>[];

namespace Expo.Benchmarks.Modeling;

/// <summary>A plant's states and controls, its rates, and a trajectory problem on it: the steps, the time, and the Runge–Kutta steps in each.</summary>
internal sealed record Plant(string Name, int States, int Controls, Func<Vector, Vector, Vector> Rates, int Steps, double Time, int Substeps, double[] Goal)
{
    private const double Gravity = 9.81;

    public static Plant[] All { get; } =
    [
        new("cart", 4, 1, Cart, 100, 2, 4, [1, Math.PI, 0, 0]),
        new("quadrotor", 12, 4, Quadrotor, 60, 3, 1, [5, 5, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0]),
        new("arm", 6, 3, Arm, 40, 2, 1, [1, 1, 1, 0, 0, 0]),
    ];

    public VectorFunction<double> Step(double time) => VectorFunction.Trace<double>(States + Controls, v =>
    {
        (Vector x, Vector u, double h) = (v[..States], v[States..], time / Substeps);
        for (int k = 0; k < Substeps; k++)
        {
            Vector a = Rates(x, u), b = Rates(x + (h / 2 * a), u), c = Rates(x + (h / 2 * b), u), d = Rates(x + (h * c), u);
            x += h / 6 * (a + (2.0 * b) + (2.0 * c) + d);
        }

        return x;
    });

    /// <summary>From rest to the goal with the least effort, by multiple shooting.</summary>
    public Model<double> Trajectory(int steps)
    {
        (Model<double> model, VectorFunction<double> step) = (new(), Step(Time / steps));
        Variable<double>[][] x = [.. Enumerable.Range(0, steps + 1).Select(_ => model.AddVariables(States))];
        Variable<double>[][] u = [.. Enumerable.Range(0, steps).Select(_ => model.AddVariables(Controls, start: 1))];
        for (int k = 0; k < steps; k++)
        {
            x[k].SetStarts([.. Goal.Select(goal => goal * k / steps)]);
            model.AddEqualities(x[k + 1], step.Call([.. x[k], .. u[k]]));
        }

        x[0].SetBounds(new double[States], new double[States]);
        x[steps].SetBounds(Goal, Goal);
        model.Minimize(Time / steps * Sum(u, SquaredNorm<double>));
        return model;
    }

    public static Vector Cart(Vector x, Vector u)
    {
        (Expression<double> s, Expression<double> c, Expression<double> spin) = (Sin(x[1]), Cos(x[1]), Square(x[3]));
        Expression<double> mass = 1 + (0.3 * s * s);
        Expression<double> push = (0.15 * s * spin) + u[0] + (0.3 * Gravity * c * s);
        return [x[2], x[3], push / mass, -2 * ((0.15 * c * s * spin) + (u[0] * c) + (1.3 * Gravity * s)) / mass];
    }

    public static Vector Quadrotor(Vector x, Vector u)
    {
        (Vector s, Vector c, Expression<double> thrust) = (Array.ConvertAll(x[6..9], Sin), Array.ConvertAll(x[6..9], Cos), Sum(u));
        Expression<double> turn = ((x[10] * s[0]) + (x[11] * c[0])) / c[1];
        return
        [
            .. x[3..6], thrust * ((c[0] * s[1] * c[2]) + (s[0] * s[2])), thrust * ((c[0] * s[1] * s[2]) - (s[0] * c[2])), (thrust * c[0] * c[1]) - Gravity,
            x[9] + (turn * s[1]), (x[10] * c[0]) - (x[11] * s[0]), turn,
            (20 * (u[1] - u[3])) - (x[10] * x[11]), (20 * (u[2] - u[0])) + (x[9] * x[11]), u[0] - u[1] + u[2] - u[3],
        ];
    }

    public static Vector Arm(Vector x, Vector u)
    {
        static double Inertia(int i, int j) => (3 - Math.Max(i, j)) / 9.0;
        Vector force = [.. Enumerable.Range(0, 3).Select(i => u[i] - (i < 2 ? u[i + 1] : 0) - ((3 - i) / 3.0 * Gravity * Sin(x[i]))
            - Sum(3, j => i == j ? 0 : Inertia(i, j) * Sin(x[i] - x[j]) * Square(x[3 + j])))];
        return [.. x[3..], .. CholeskySolve(Matrix<double>(3, 3, (i, j) => i == j ? Inertia(i, i) + 0.05 : Inertia(i, j) * Cos(x[i] - x[j])), force)];
    }
}
