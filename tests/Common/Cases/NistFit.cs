using System.Globalization;
using Expo.Modeling;

namespace Expo.Tests;

/// <summary>One of NIST's certified regressions from one of its two starts, as a plain sum of squares.</summary>
internal sealed record NistFit(string Dataset, int StartNumber, double[] Start, double[] Certified, double CertifiedSum, double[][] Observations)
{
    // A fit is right with the first, and a success with fewer than the second is plainly wrong. NIST certifies the third.
    public const double RightDigits = 6, WrongDigits = 4, CertifiedDigits = 11;

    public string Name => $"{Dataset}@{StartNumber}";

    public double[] CertifiedErrors { get; init; } = [];

    /// <summary>The digits that the worst of some values has right.</summary>
    public static double Digits(IEnumerable<double> values, IEnumerable<double> right) =>
        Math.Min(CertifiedDigits, -Math.Log10(values.Zip(right, (value, exact) => double.IsNaN(value) ? 1 : Math.Abs((value - exact) / exact)).Max()));

    public static NistFit[] In(string folder) => [.. Directory.GetFiles(folder, "*.dat").Order(StringComparer.Ordinal).SelectMany(Read)];

    /// <summary>The model, whose variables are the parameters times their units.</summary>
    public Model<double> ToModel(Units<double> units)
    {
        var model = new Model<double> { Name = Name };
        Expression<double>[] b = [.. units.Variables.Select((unit, k) => model.AddVariable(Start[k] * unit, name: $"b{k + 1}") / unit)];
        model.Minimize(units.Objective * Functions.Sum(Observations, observation => Functions.Square(NistFormulas.Residual(Dataset, b, observation))));
        return model;
    }

    /// <summary>Solves as given, or in the units that a seed draws. The result is in the original units.</summary>
    public CaseResult Solve(Control<double> control, int? seed = null)
    {
        Units<double> units = seed is null ? Units<double>.Unchanged(Start.Length, 0) : Units<double>.Draw(Name, seed.Value, Start.Length, 0);
        Solution<double> solution = ToModel(units).Solve(control);
        double[] b = [.. solution.X.ToArray().Zip(units.Variables, (value, unit) => value / unit)];
        double digits = Digits(b, Certified);
        return new(
            Name, solution.Inform, b, solution.Objective / units.Objective, solution.Status == Status.Solved && digits >= RightDigits)
        { Digits = digits };
    }

    private static IEnumerable<NistFit> Read(string path)
    {
        string[][] lines = [.. File.ReadLines(path).Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries)).Where(words => words.Length > 0)];

        // "b1 = first-start second-start certified-value standard-error"
        double[][] parameters = [.. lines.Where(words => words is [['b', ..], "=", _, _, _, _]).Select(words => Numbers(words[2..]))];
        double sum = Numbers(lines.Single(words => words is ["Residual", "Sum", "of", "Squares:", _])[^1..])[0];
        double[][] observations = [.. lines.SkipWhile(words => words is not ["Data:", "y", ..]).Skip(1).Select(Numbers)];
        double[] Column(int index) => Array.ConvertAll(parameters, row => row[index]);
        return Enumerable.Range(0, 2).Select(start =>
            new NistFit(Path.GetFileNameWithoutExtension(path), start + 1, Column(start), Column(2), sum, observations) { CertifiedErrors = Column(3) });
    }

    private static double[] Numbers(string[] words) => Array.ConvertAll(words, word => double.Parse(word, CultureInfo.InvariantCulture));
}
