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
        double[] hours = [.. Enumerable.Range(1, 48).Select(k => 0.5 * k)], levels = [.. hours.Select(t => TrueLevel(t) + (0.2 * (noise.NextDouble() - 0.5)))];

        var fit = Optimizer.Fit(
            (p, t) => p[0] * (Exp(-p[2] * t) - Exp(-p[1] * t)), hours, levels, start: [5, 3, 1], lower: [0, 0, 0],
            options: new() { Names = ["amplitude", "absorption", "elimination"] });

        output.WriteLine(fit);
        output.WriteLine($"The half-life is {Math.Log(2) / fit.Parameters[2]:F2} hours, and the level after 30 hours will be {fit.Predict(30):F3}.");

        // The true values lie within their intervals, and the fit is at least as close to the noisy samples as the true curve.
        return fit.Status == Status.Solved
            && fit.ConfidenceIntervals(0.999).Zip(
                [TrueAmplitude, TrueAbsorption, TrueElimination], (interval, truth) => interval.Lower < truth && truth < interval.Upper).All(holds => holds)
            && fit.SumOfSquares <= hours.Zip(levels, (t, level) => Math.Pow(TrueLevel(t) - level, 2)).Sum();
    }

    private static double TrueLevel(double t) => TrueAmplitude * (Math.Exp(-TrueElimination * t) - Math.Exp(-TrueAbsorption * t));
}
