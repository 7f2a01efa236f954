using System.Text;

namespace Expo.Benchmarks.Reliability;

/// <summary>Draws the performance profile (Dolan and Moré 2002) of Hessian evaluations as SVG.</summary>
internal static class PerformanceProfile
{
    private const int Left = 64, Top = 44, Width = 540, Height = 300;
    private const int Doublings = 6;

    public static string Draw(IReadOnlyList<Outcome> outcomes)
    {
        double[] ours = [.. outcomes.Select(outcome => outcome.Solved ? outcome.Hessians + 1.0 : double.PositiveInfinity)];
        double[] theirs = [.. outcomes.Select(outcome => outcome.Row.IpoptSolved ? outcome.Row.Number("ipopt_hessians") + 1 : double.PositiveInfinity)];

        var svg = new StringBuilder();
        svg.AppendLine("""<svg xmlns="http://www.w3.org/2000/svg" width="640" height="400" viewBox="0 0 640 400" font-family="sans-serif" font-size="13">""");
        svg.AppendLine("""<rect width="640" height="400" fill="white"/>""");
        Label(svg, Left + (Width / 2), 24, "middle", $"Share of {outcomes.Count} problems solved within a factor of the fewer Hessian evaluations");
        Label(svg, Left + (Width / 2), Top + Height + 42, "middle", "factor");
        for (int k = 0; k <= Doublings; k++)
        {
            Line(svg, $"M{X(1 << k):0} {Top}v{Height}", "#ddd", 1);
            Label(svg, X(1 << k), Top + Height + 20, "middle", $"{1 << k}");
        }

        for (int percent = 0; percent <= 100; percent += 20)
        {
            Line(svg, $"M{Left} {Y(percent / 100.0):0}h{Width}", "#ddd", 1);
            Label(svg, Left - 8, Y(percent / 100.0) + 4, "end", $"{percent}%");
        }

        Curve(svg, ours, theirs, "Expo", "#0072b2", 0);
        Curve(svg, theirs, ours, "Ipopt 3.14", "#d55e00", 1);
        return svg.AppendLine("</svg>").ToString();
    }

    private static double X(double factor) => Left + (Width * Math.Log2(factor) / Doublings);

    private static double Y(double share) => Top + (Height * (1 - share));

    private static void Curve(StringBuilder svg, double[] own, double[] other, string name, string colour, int place)
    {
        double[] factors = [.. own.Zip(other).Where(pair => double.IsFinite(pair.First)).Select(pair => pair.First / Math.Min(pair.First, pair.Second))];
        IEnumerable<string> points = Enumerable.Range(0, (Width / 3) + 1)
            .Select(k => Math.Pow(2, Doublings * 3.0 * k / Width))
            .Select(limit => $"{X(limit):0} {Y((double)factors.Count(factor => factor <= limit) / own.Length):0.#}");
        Line(svg, "M" + string.Join('L', points), colour, 2);

        int y = Top + Height - 50 + (22 * place);
        Line(svg, $"M{Left + Width - 200} {y}h28", colour, 2);
        Label(svg, Left + Width - 164, y + 4, "start", $"{name} ({factors.Length} solved)");
    }

    private static void Line(StringBuilder svg, string path, string colour, int width) =>
        svg.AppendLine(null, $"""<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width}"/>""");

    private static void Label(StringBuilder svg, double x, double y, string anchor, string text) =>
        svg.AppendLine(null, $"""<text x="{x:0}" y="{y:0}" text-anchor="{anchor}">{text}</text>""");
}
