using Expo.Modeling;
using static Expo.Modeling.Functions;

namespace Expo.Examples;

/// <summary>
/// Nonlinear least squares: the concentration of a drug after one dose, a·(e^(−kₑt) − e^(−kₐt)),
/// fitted to simulated blood samples.
/// </summary>
internal static class CurveFit
{
    private const double TrueAmplitude = 12, TrueAbsorption = 1.4, TrueElimination = 0.18;

    public static bool Run(TextWriter output)
    {
        Random noise = new(1);
        (double Hours, double Level)[] samples =
            [.. Enumerable.Range(1, 48).Select(k => 0.5 * k).Select(t => (t, TrueLevel(t) + (0.2 * (noise.NextDouble() - 0.5))))];

        var model = new Model<double>();
        var amplitude = model.AddVariable(start: 5, lower: 0, name: "amplitude");
        var absorption = model.AddVariable(start: 3, lower: 0, name: "absorption");
        var elimination = model.AddVariable(start: 1, lower: 0, name: "elimination");
        model.Minimize(samples.Sum(sample => Square((amplitude * (Exp(-elimination * sample.Hours) - Exp(-absorption * sample.Hours))) - sample.Level)));
        var fit = model.Solve();

        output.WriteLine($"{fit.Status} in {fit.Inform.Iterations} iterations, with a root-mean-square error of {Math.Sqrt(fit.Objective / samples.Length):F4}");
        (Variable<double> Variable, double Truth)[] parameters = [(amplitude, TrueAmplitude), (absorption, TrueAbsorption), (elimination, TrueElimination)];
        foreach (var (variable, truth) in parameters)
            output.WriteLine($"{variable.Name,-12} {fit[variable],8:F4}  (true value {truth})");
        output.WriteLine($"half-life    {fit[Math.Log(2) / elimination],8:F4} hours");

        // The best fit lies near the true curve, and fits the noisy samples at least as well.
        return fit.Status == Status.Solved
            && parameters.All(parameter => Math.Abs((fit[parameter.Variable] / parameter.Truth) - 1) < 0.05)
            && fit.Objective <= samples.Sum(sample => Math.Pow(TrueLevel(sample.Hours) - sample.Level, 2));
    }

    private static double TrueLevel(double t) => TrueAmplitude * (Math.Exp(-TrueElimination * t) - Math.Exp(-TrueAbsorption * t));
}
