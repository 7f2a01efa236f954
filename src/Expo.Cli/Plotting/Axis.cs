using System.Globalization;

namespace Expo.Cli.Plotting;

/// <summary>Round ticks that span some values, and the place of a value between the first (0) and the last (1).</summary>
internal sealed record Axis(IReadOnlyList<string> Ticks, Func<double, double> Place)
{
    private const int MostIntervals = 8;

    // Keeps the difference of any two values finite.
    private const double Largest = 1e300;

    // A spread below this share of the values is rounding, and would need labels of 16 digits.
    private const double SmallestSpread = 1e-7;

    public static Axis Linear(IEnumerable<double> values, double leastStep = 1 / Largest)
    {
        double[] finite = [.. values.Where(double.IsFinite).Select(Clamp).DefaultIfEmpty()];
        double low = finite.Min(), high = finite.Max(), size = Math.Max(Math.Abs(low), Math.Abs(high));
        double step = RoundStep(Math.Max(leastStep, Math.Max(high - low, size > 0 ? SmallestSpread * size : 1) / MostIntervals));
        double first = Math.Floor(low / step);
        int intervals = Math.Max(1, (int)(Math.Ceiling(high / step) - first));
        return new(
            [.. Enumerable.Range(0, intervals + 1).Select(tick => Text((first + tick) * step))],
            value => (Clamp(value) / step - first) / intervals);
    }

    /// <summary>A logarithmic axis. If a value is zero, so is the first tick.</summary>
    public static Axis Logarithmic(IEnumerable<double> values)
    {
        double[] exponents = [.. values.Where(value => value > 0 && double.IsFinite(value)).Select(Math.Log10).DefaultIfEmpty()];
        int step = (int)RoundStep(Math.Max(1, (exponents.Max() - exponents.Min()) / MostIntervals));
        bool hasZero = values.Contains(0);
        int first = (int)Math.Floor(exponents.Min() / step) - (hasZero ? 1 : 0);
        int intervals = Math.Max(1, (int)Math.Ceiling(exponents.Max() / step) - first);
        return new(
            [.. Enumerable.Range(0, intervals + 1).Select(tick => hasZero && tick == 0 ? "0" : PowerOfTen((first + tick) * step))],
            value => value > 0 ? (Math.Log10(value) / step - first) / intervals : 0);
    }

    // The least of 1, 2 and 5 times a power of ten that is at least the given step.
    private static double RoundStep(double least)
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        return power * (least / power) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 };
    }

    private static double Clamp(double value) => Math.Clamp(value, -Largest, Largest);

    private static string PowerOfTen(int exponent) => exponent == 0 ? "1" : FormattableString.Invariant($"1e{exponent}");

    private static string Text(double value) =>
        value == 0 ? "0" : value.ToString(Math.Abs(value) is >= 1e-4 and < 1e7 ? "0.############" : "0.########e0", CultureInfo.InvariantCulture);
}
