using System.Xml;
using ScottPlot;
using ScottPlot.TickGenerators;
using SkiaSharp;

namespace Expo.Cli.Plotting;

/// <summary>Draws one row per solve: the objective on the left, and the three residuals on the right.</summary>
internal static class ConvergencePlot
{
    private const int Width = 1200, RowHeight = 440, LongestName = 40;
    private const float LineWidth = 2, DotWidth = 6;

    // Past this many iterations, dots merge into a thick line.
    private const int MostDots = 60;

    // An objective that falls by more than this factor gets a logarithmic axis.
    private const double WidestLinearRatio = 1e3;

    // Keeps the difference of any two values finite.
    private const double Largest = 1e300;

    // Okabe and Ito's colours, which colour-blind readers can tell apart.
    private const string Blue = "#0072B2", Vermilion = "#D55E00", Green = "#009E73", Dark = "#3C3C3C";

    public static void WritePng(IReadOnlyList<Convergence> solves, Stream stream)
    {
        using var surface = SKSurface.Create(new SKImageInfo(Width, RowHeight * solves.Count));
        Draw(solves, surface.Canvas);
        using SKImage image = surface.Snapshot();
        using SKData data = image.Encode();
        stream.Write(data.AsSpan());
    }

    public static void WriteSvg(IReadOnlyList<Convergence> solves, Stream stream)
    {
        // A failure to write must not arise inside Skia's native code.
        using var memory = new MemoryStream();
        using (SKCanvas canvas = SKSvgCanvas.Create(new SKRect(0, 0, Width, RowHeight * solves.Count), memory))
            Draw(solves, canvas);
        memory.WriteTo(stream);
    }

    private static void Draw(IReadOnlyList<Convergence> solves, SKCanvas canvas)
    {
        canvas.Clear(SKColors.White);
        foreach ((int row, Convergence solve) in solves.Index())
        {
            double[] positive = [.. solve.Steps.Select(step => step.Objective).Where(value => value > 0)];
            bool spansDecades = positive.Length > 0 && solve.Steps.All(step => step.Objective >= 0) && positive.Max() > WidestLinearRatio * positive.Min();
            using Plot objective = Chart(Title(solve), solve.Steps, spansDecades, new Series("objective", Dark, step => step.Objective));
            using Plot residuals = Chart(
                "residuals", solve.Steps, isLogarithmic: true, new("primal", Blue, step => step.Primal),
                new("dual", Vermilion, step => step.Dual), new("complementarity", Green, step => step.Complementarity));
            foreach ((int column, Plot plot) in new[] { objective, residuals }.Index())
                plot.Render(canvas, new PixelRect(column * Width / 2f, (column + 1) * Width / 2f, (row + 1) * RowHeight, row * RowHeight));
        }
    }

    private static string Title(Convergence solve)
    {
        string name = Printable.Escape(solve.Name.Length <= LongestName ? solve.Name : solve.Name[..LongestName] + "...");
        return string.Concat(name.EnumerateRunes().Select(rune => rune.IsBmp && !XmlConvert.IsXmlChar((char)rune.Value) ? Rune.ReplacementChar : rune))
            + $": {solve.Verdict}";
    }

    private static Plot Chart(string title, IReadOnlyList<Step> steps, bool isLogarithmic, params Series[] curves)
    {
        var plot = new Plot { RenderManager = { ClearCanvasBeforeEachRender = false } };
        plot.Title(title);
        plot.XLabel("iteration");
        plot.Axes.Bottom.TickGenerator = new NumericAutomatic { IntegerTicksOnly = true };

        // On a logarithmic axis, zero is drawn a decade below all else.
        double floor = Math.Floor(
            curves.SelectMany(curve => steps.Select(curve.Value)).Where(value => value > 0).Select(Math.Log10).DefaultIfEmpty().Min()) - 1;
        plot.Axes.Left.TickGenerator = isLogarithmic
            ? new NumericAutomatic
            {
                IntegerTicksOnly = true,
                LabelFormatter = exponent => exponent < floor ? "" : exponent == floor ? "0" : Invariant($"1e{exponent + 0.0:0}"),
            }
            : new NumericAutomatic { LabelFormatter = value => value.ToString("G10", CultureInfo.InvariantCulture) };

        foreach ((string name, string colour, Func<Step, double> value) in curves)
        {
            ScottPlot.Coordinates[] points = [.. steps.Where(step => double.IsFinite(value(step)))
                .Select(step => new ScottPlot.Coordinates(
                    step.Number, isLogarithmic ? Math.Max(floor, Math.Log10(value(step))) : Math.Clamp(value(step), -Largest, Largest)))];
            ScottPlot.Plottables.Scatter line = plot.Add.Scatter(points, Color.FromHex(colour));
            (line.LegendText, line.LineWidth, line.MarkerSize) = (name, LineWidth, points.Length <= MostDots ? DotWidth : 0);
        }

        plot.Legend.Orientation = Orientation.Horizontal;
        plot.ShowLegend(Edge.Bottom);

        // A first rendering settles the axes, and is otherwise drawn under the second.
        plot.RenderInMemory(Width / 2, RowHeight);
        return plot;
    }

    private sealed record Series(string Name, string Colour, Func<Step, double> Value);
}
