using Expo.Modeling;
using Term = Expo.Modeling.Expression<double>;

namespace Expo.Tests;

/// <summary>A formula, data and a start, with the parameters and standard errors that a fit should find.</summary>
internal sealed record CurveCase(
    string Name, Func<Term[], Term[], Term> Formula, double[][] X, double[] Y, double[] Start, double[] Parameters, double[] Errors)
{
    public const double RightErrorDigits = 4;

    /// <summary>One of NIST's runs as given, or with the predictors, the response and the parameters in the units that a seed draws.</summary>
    public static CurveCase Of(NistFit fit, int? seed = null)
    {
        (int n, int predictors) = (fit.Start.Length, fit.Observations[0].Length - 1);
        Units<double> units = seed is null ? Units<double>.Unchanged(n, predictors) : Units<double>.Draw(fit.Name, seed.Value, n, predictors, decades: 8);
        double[] Converted(double[] b) => [.. b.Zip(units.Variables, (value, unit) => value * unit)];
        static Term[] Restored(Term[] values, double[] units) => [.. values.Zip(units, (value, unit) => value / unit)];
        return new(
            fit.Name,
            seed is null
                ? (b, x) => NistFormulas.Curve(fit.Dataset, b, x)
                : (b, x) => units.Objective * NistFormulas.Curve(fit.Dataset, Restored(b, units.Variables), Restored(x, units.Constraints)),
            [.. units.Constraints.Select((unit, k) => Array.ConvertAll(fit.Observations, row => unit * row[k + 1]))],
            Array.ConvertAll(fit.Observations, row => units.Objective * NistFormulas.Observed(fit.Dataset, row)),
            Converted(fit.Start),
            Converted(fit.Certified),

            // Its residuals are at the level of rounding, so double cannot give its errors.
            fit.Dataset == "Lanczos1" ? [] : Converted(fit.CertifiedErrors));
    }

    public FitResult<double> Fit() => Optimizer.Fit(Formula, X, Y, Start);

    public double ErrorDigits(FitResult<double> fit) => Errors.Length == 0 ? NistFit.CertifiedDigits : NistFit.Digits(fit.StandardErrors, Errors);

    public bool IsRight(FitResult<double> fit) =>
        fit.Status == Status.Solved && NistFit.Digits(fit.Parameters, Parameters) >= NistFit.RightDigits && ErrorDigits(fit) >= RightErrorDigits;
}
