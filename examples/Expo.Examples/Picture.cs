using static System.FormattableString;

namespace Expo.Examples;

/// <summary>A drawing in metres, with y upwards. It is saved as SVG in the folder that EXPO_PICTURES names, if that is set.</summary>
internal sealed class Picture(double left, double bottom, double width, double height)
{
    private const double Pixels = 560;

    private readonly List<string> shapes = [];

    public void Line(IEnumerable<(double X, double Y)> points, string colour, double opacity = 1) => shapes.Add(Invariant(
        $"<polyline points='{string.Join(' ', points.Select(Place))}' fill='none' stroke='{colour}' stroke-width='2' opacity='{opacity:F2}'/>"));

    public void Disc(double x, double y, double radius, string colour, double opacity = 1) => shapes.Add(Invariant(
        $"<circle transform='translate({Place((x, y))})' r='{radius * Pixels / width:F1}' fill='{colour}' opacity='{opacity:F2}'/>"));

    public void Save(string name)
    {
        if (Environment.GetEnvironmentVariable("EXPO_PICTURES") is not { } folder)
            return;

        File.WriteAllLines(Path.Combine(folder, name),
        [
            Invariant($"<svg xmlns='http://www.w3.org/2000/svg' width='{Pixels}' height='{height * Pixels / width:F0}'>"),
            "<rect width='100%' height='100%' fill='white'/>", .. shapes, "</svg>",
        ]);
    }

    private string Place((double X, double Y) point) => Invariant($"{(point.X - left) * Pixels / width:F1},{(bottom + height - point.Y) * Pixels / width:F1}");
}
