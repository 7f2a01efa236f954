using static Expo.Modeling.Functions;
using Term = Expo.Modeling.Expression<double>;

namespace Expo.Tests;

/// <summary>The models of NIST's nonlinear regressions. b[0] is NIST's b1.</summary>
internal static class NistFormulas
{
    /// <summary>The misfit of one observation, which is the response followed by the predictors.</summary>
    public static Term Residual(string dataset, Term[] b, double[] observation) =>
        Observed(dataset, observation) - Curve(dataset, b, [.. observation.Skip(1).Select(x => (Term)x)]);

    /// <summary>What the curve is fitted to.</summary>
    public static double Observed(string dataset, double[] observation) => dataset == "Nelson" ? Math.Log(observation[0]) : observation[0];

    public static Term Curve(string dataset, Term[] b, Term[] x) => dataset == "Nelson" ? b[0] - (b[1] * x[0] * Exp(-b[2] * x[1])) : Response(dataset, b, x[0]);

    private static Term Response(string dataset, Term[] b, Term x) => dataset switch
    {
        "Bennett5" => b[0] * Pow(b[1] + x, -1 / b[2]),
        "BoxBOD" or "Misra1a" => b[0] * (1 - Exp(-b[1] * x)),
        "Chwirut1" or "Chwirut2" => Exp(-b[0] * x) / (b[1] + (b[2] * x)),
        "DanWood" => b[0] * Pow(x, b[1]),
        "ENSO" => b[0] + Wave(b[1], b[2], 12.0, x) + Wave(b[4], b[5], b[3], x) + Wave(b[7], b[8], b[6], x),
        "Eckerle4" => b[0] / b[1] * Exp(-0.5 * Square((x - b[2]) / b[1])),
        "Gauss1" or "Gauss2" or "Gauss3" => Decay(b[0], b[1], x) + Peak(b[2], b[3], b[4], x) + Peak(b[5], b[6], b[7], x),
        "Hahn1" or "Thurber" => Polynomial(b[..4], x) / Polynomial([1.0, .. b[4..]], x),
        "Kirby2" => Polynomial(b[..3], x) / Polynomial([1.0, .. b[3..]], x),
        "Lanczos1" or "Lanczos2" or "Lanczos3" => Decay(b[0], b[1], x) + Decay(b[2], b[3], x) + Decay(b[4], b[5], x),
        "MGH09" => b[0] * ((x * x) + (x * b[1])) / ((x * x) + (x * b[2]) + b[3]),
        "MGH10" => b[0] * Exp(b[1] / (x + b[2])),
        "MGH17" => b[0] + Decay(b[1], b[3], x) + Decay(b[2], b[4], x),
        "Misra1b" => b[0] * (1 - Pow(1 + (b[1] * x / 2), -2)),
        "Misra1c" => b[0] * (1 - Pow(1 + (2 * b[1] * x), -0.5)),
        "Misra1d" => b[0] * b[1] * x / (1 + (b[1] * x)),
        "Rat42" => b[0] / (1 + Exp(b[1] - (b[2] * x))),
        "Rat43" => b[0] / Pow(1 + Exp(b[1] - (b[2] * x)), 1 / b[3]),
        "Roszman1" => b[0] - (b[1] * x) - (Atan(b[2] / (x - b[3])) / Math.PI),
        _ => throw new ArgumentException($"There is no formula for the dataset {dataset}.", nameof(dataset)),
    };

    private static Term Decay(Term height, Term rate, Term x) => height * Exp(-rate * x);

    private static Term Peak(Term height, Term centre, Term width, Term x) => height * Exp(-Square(x - centre) / Square(width));

    private static Term Wave(Term even, Term odd, Term period, Term x) => (even * Cos(Math.Tau * x / period)) + (odd * Sin(Math.Tau * x / period));

    private static Term Polynomial(Term[] coefficients, Term x) => Sum(coefficients.Length, k => coefficients[k] * Pow(x, k));
}
