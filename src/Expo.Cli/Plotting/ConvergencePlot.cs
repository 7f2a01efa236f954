using ScottPlot;
using ScottPlot.TickGenerators;
using SkiaSharp;
using static Expo.Cli.Plotting.Picture;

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

    // More rows than this make a picture that no viewer shows well.
    public const int MostSolves = 25;

    public static void Write(IReadOnlyList<Convergence> solves, Stream stream, bool isSvg) =>
        Picture.Write(stream, isSvg, Width, RowHeight * solves.Count, canvas => Draw(solves, canvas));

    private static void Draw(IReadOnlyList<Convergence> solves, SKCanvas canvas)
    {
        foreach ((int row, Convergence solve) in solves.Index())
        {
            double[] positive = [.. solve.Steps.Select(step => step.Objective).Where(value => value > 0)];
            bool spansDecades = positive.Length > 0 && solve.Steps.All(step => step.Objective >= 0) && positive.Max() > WidestLinearRatio * positive.Min();
            using Plot objective = Chart(
                $"{Label(solve.Name, LongestName)}: {solve.Verdict}", solve.Steps, spansDecades, new Series("objective", Dark, step => step.Objective));
            using Plot residuals = Chart(
                "residuals", solve.Steps, isLogarithmic: true, new("primal", Blue, step => step.Primal),
                new("dual", Vermilion, step => step.Dual), new("complementarity", Green, step => step.Complementarity));
            foreach ((int column, Plot plot) in new[] { objective, residuals }.Index())
                plot.Render(canvas, new PixelRect(column * Width / 2f, (column + 1) * Width / 2f, (row + 1) * RowHeight, row * RowHeight));
        }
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
