using Expo.Modeling;

namespace Expo.Examples;

/// <summary>
/// Code that already exists: the angle at which a ball flies farthest against drag, by a simulation that runs until it lands.
/// As a plain delegate it gets differences, and as generic math exact derivatives through its loop.
/// </summary>
internal static class Throw
{
    public static bool Run(TextWriter output)
    {
        var plain = Optimizer.Minimize(x => -Distance(x[0]), start: [0.3], lower: [0.1], upper: [1.4]);
        var exact = Optimizer.Minimize(new Shortfall(), start: [0.3], lower: [0.1], upper: [1.4]);
        output.WriteLine($"{plain.Status}: {-plain.Objective:F3} m at {double.RadiansToDegrees(plain[0]):F2} degrees, "
            + $"in {plain.Inform.FunctionEvaluations} calls of a delegate");
        output.WriteLine($"{exact.Status}: {-exact.Objective:F3} m at {double.RadiansToDegrees(exact[0]):F2} degrees, "
            + $"in {exact.Inform.Iterations} Newton steps on generic code");

        // Both agree, and drag brings the best angle below 45 degrees.
        return plain.Status == Status.Solved && exact.Status == Status.Solved && Math.Abs(plain[0] - exact[0]) < 1e-3 && exact[0] < Math.PI / 4;
    }

    private static T Distance<T>(T angle)
        where T : IFloatingPointIeee754<T>
    {
        (T step, T gravity, T drag, T speed) = (T.CreateChecked(0.01), T.CreateChecked(9.81), T.CreateChecked(0.02), T.CreateChecked(30));
        (T x, T y, T u, T v) = (T.Zero, T.One, speed * T.Cos(angle), speed * T.Sin(angle));
        while (true)
        {
            T slowing = drag * T.Hypot(u, v);
            (u, v) = (u - (step * slowing * u), v - (step * (gravity + (slowing * v))));
            if (y + (step * v) < T.Zero)
                return x - (y / v * u);
            (x, y) = (x + (step * u), y + (step * v));
        }
    }

    private readonly struct Shortfall : IGenericFunction
    {
        public T Evaluate<T>(ReadOnlySpan<T> x)
            where T : unmanaged, IFloatingPointIeee754<T> => -Distance(x[0]);
    }
}
