using Expo.Modeling;
using static Expo.Modeling.Functions;

namespace Expo.Tests;

/// <summary>Fits of made-up data, whose truth is known. Each has its own seed.</summary>
internal static class Simulations
{
    public static double Normal(this Random random) => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

    /// <summary>The share of the trials in which each kind of 95% interval holds the truth.</summary>
    public static (string What, double Share)[] Coverage(int trials)
    {
        (Random random, double[] t) = (new(1), [.. Enumerable.Range(0, 12).Select(i => i / 2.0)]);
        static double Truth(double at) => (3 * Math.Exp(-0.8 * at)) + 0.5;
        Dictionary<string, int> hits = [];
        void Count(string what, (double Lower, double Upper) interval, double truth) =>
            hits[what] = hits.GetValueOrDefault(what) + (interval.Lower <= truth && truth <= interval.Upper ? 1 : 0);
        for (int trial = 0; trial < trials; trial++)
        {
            FitResult<double> fit =
                Optimizer.Fit((p, at) => (p[0] * Exp(-p[1] * at)) + p[2], t, [.. t.Select(at => Truth(at) + (0.1 * random.Normal()))], [1.0, 1, 0]);
            Quantity<double> halfLife = fit.Derive(p => Math.Log(2) / p[1]);
            Count("a rate's interval", fit.ConfidenceIntervals()[1], 0.8);
            Count("its profile", fit.ProfileInterval(1), 0.8);
            Count("a half-life's interval", (halfLife.Lower, halfLife.Upper), Math.Log(2) / 0.8);
            Count("the confidence band", fit.ConfidenceBand(1.2), Truth(1.2));
            Count("the prediction band", fit.PredictionBand(1.2), Truth(1.2) + (0.1 * random.Normal()));

            double[] lives = [.. Enumerable.Range(0, 40).Select(_ => -Math.Log(1 - random.NextDouble()) / 2)];
            LikelihoodResult<double> rate = Optimizer.MaximizeLikelihood((p, row) => Log(p[0]) - (p[0] * row[0]), [lives], [1.0]);
            Count("a likelihood's interval", rate.ConfidenceIntervals()[0], 2);
            Count("a likelihood's profile", rate.ProfileInterval(0), 2);
        }

        return [.. hits.Select(entry => (entry.Key, (double)entry.Value / trials))];
    }

    /// <summary>Waves of 30 to 1,000 even samples, at up to 0.85 of Nyquist's frequency, and with noise of up to half their height.</summary>
    public static (int Right, int Aliased) Waves(int count)
    {
        (Random random, int right, int aliased) = (new(2), 0, 0);
        for (int k = 0; k < count; k++)
        {
            (int points, double spacing) = ((int)(30 * Math.Pow(33, random.NextDouble())), Math.Pow(10, (4 * random.NextDouble()) - 2));
            (double nyquist, double phase, double noise) = (Math.PI / spacing, 2 * Math.PI * random.NextDouble(), random.NextDouble());
            (double frequency, double[] t) = (nyquist * (0.1 + (0.75 * random.NextDouble())), [.. Enumerable.Range(0, points).Select(i => i * spacing)]);
            FitResult<double> fit = Optimizer.Fit(
                (p, at) => (p[0] * Sin((p[1] * at) + p[2])) + p[3], t,
                [.. t.Select(at => (2 * Math.Sin((frequency * at) + phase)) + (noise * random.Normal()))],
                [1, frequency * (0.9 + (0.2 * random.NextDouble())), 0, 0]);
            right += fit.Status == Status.Solved && Math.Abs(fit.Parameters[1] - frequency) * t[^1] < Math.PI / 2 ? 1 : 0;
            aliased += Math.Abs(fit.Parameters[1]) > nyquist ? 1 : 0;
        }

        return (right, aliased);
    }

    /// <summary>Logistic curves that rise or fall, from a start whose top is above its bottom, and whose slope is 1.</summary>
    public static int SwappedEnds(int count)
    {
        (Random random, double[] doses) = (new(3), [.. Enumerable.Range(0, 16).Select(i => -9 + (0.4 * i))]);
        return Enumerable.Range(0, count).Count(_ =>
        {
            (double middle, double slope) = (-7.5 + (3 * random.NextDouble()), (0.6 + random.NextDouble()) * (random.Next(2) == 0 ? 1 : -1));
            double[] y = [.. doses.Select(x => 10 + (80 / (1 + Math.Pow(10, (middle - x) * slope))) + (3 * random.Normal()))];
            FitResult<double> fit = Optimizer.Fit(
                (p, x) => p[0] + ((p[1] - p[0]) / (1 + Pow(10.0, (p[2] - x) * p[3]))), doses, y, [y.Min(), y.Max(), -8 + (4 * random.NextDouble()), 1]);
            return fit.Status != Status.Solved || fit.Parameters[0] > fit.Parameters[1];
        });
    }
}
