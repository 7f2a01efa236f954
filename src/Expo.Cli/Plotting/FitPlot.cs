using ScottPlot;
using ScottPlot.TickGenerators;
using static Expo.Cli.Plotting.Picture;

namespace Expo.Cli.Plotting;

/// <summary>Draws a fit above its residuals: the data with the curve and its bands, or with several predictors the data against the fitted values.</summary>
/// <param name="Title">The formula.</param>
/// <param name="Labels">Those of the axes.</param>
/// <param name="Points">The place, the observed value and the residual of each row.</param>
/// <param name="Curve">The fit at some places, with its 95% bands.</param>
internal sealed record FitPlot(
    string Title, (string X, string Y) Labels, (double X, double Y, double Residual)[] Points,
    (double X, double Y, (double Lower, double Upper) Confidence, (double Lower, double Upper) Prediction)[] Curve)
{
    private const int Width = 800, UpperHeight = 420, LowerHeight = 200, LongestTitle = 70, LongestLabel = 40;

    // More dots than the first merge, and are drawn small. More than the second only fill a file, so some are left out.
    private const int MostLargeDots = 300, MostDots = 20_000;

    private static readonly PixelPadding UpperMargins = new(90, 20, 30, 45), LowerMargins = new(90, 20, 55, 10);

    public void Write(Stream stream, bool isSvg) => Picture.Write(stream, isSvg, Width, UpperHeight + LowerHeight, canvas =>
    {
        using Plot fit = Chart(Labels.Y, UpperMargins), residuals = Chart("residual", LowerMargins);
        AddBand(fit, "95% of new points", 0.12, place => Curve[place].Prediction);
        AddBand(fit, "95% band of the curve", 0.35, place => Curve[place].Confidence);
        AddDots(fit, point => point.Y).LegendText = "data";
        ScottPlot.Plottables.Scatter line = fit.Add.ScatterLine(Finite(Curve.Select(at => (at.X, at.Y))), Color.FromHex(Blue));
        (line.LegendText, line.LineWidth) = ("fit", 2);
        fit.Title(Label(Title, LongestTitle));
        fit.ShowLegend(Curve[0].Y > Curve[^1].Y ? Alignment.UpperRight : Alignment.UpperLeft);

        residuals.Add.HorizontalLine(0, 1, Color.FromHex(Blue));
        AddDots(residuals, point => point.Residual);
        residuals.XLabel(Label(Labels.X, LongestLabel));

        // A first rendering settles the axes.
        fit.RenderInMemory(Width, UpperHeight);
        residuals.RenderInMemory(Width, LowerHeight);
        residuals.Axes.SetLimitsX(fit.Axes.GetLimits());
        fit.Render(canvas, new PixelRect(0, Width, UpperHeight, 0));
        canvas.Translate(0, UpperHeight);
        residuals.Render(canvas, new PixelRect(0, Width, LowerHeight, 0));
    });

    private static ScottPlot.Coordinates[] Finite(IEnumerable<(double X, double Y)> points) =>
        [.. points.Where(point => Math.Abs(point.X) < Largest && Math.Abs(point.Y) < Largest).Select(point => new ScottPlot.Coordinates(point.X, point.Y))];

    private static Plot Chart(string label, PixelPadding margins)
    {
        var plot = new Plot { RenderManager = { ClearCanvasBeforeEachRender = false } };
        plot.YLabel(Label(label, LongestLabel));
        plot.Layout.Fixed(margins);
        foreach (IAxis axis in (IAxis[])[plot.Axes.Left, plot.Axes.Bottom])
            axis.TickGenerator = new NumericAutomatic { LabelFormatter = value => value.ToString("G8", CultureInfo.InvariantCulture) };
        return plot;
    }

    private ScottPlot.Plottables.Scatter AddDots(Plot plot, Func<(double X, double Y, double Residual), double> height)
    {
        int stride = 1 + (Points.Length / MostDots);
        ScottPlot.Plottables.Scatter dots =
            plot.Add.ScatterPoints(Finite(Points.Where((_, i) => i % stride == 0).Select(point => (point.X, height(point)))), Color.FromHex(Dark));
        dots.MarkerSize = Points.Length <= MostLargeDots ? 6 : 2;
        return dots;
    }

    private void AddBand(Plot plot, string name, double opacity, Func<int, (double Lower, double Upper)> band)
    {
        ScottPlot.Coordinates[] outline = Finite(
            Curve.Select((at, place) => (at.X, band(place).Lower)).Concat(Curve.Select((at, place) => (at.X, band(place).Upper)).Reverse()));
        if (outline.Length == 0)
            return;

        ScottPlot.Plottables.Polygon area = plot.Add.Polygon(outline);
        (area.FillColor, area.LineWidth, area.LegendText) = (Color.FromHex(Blue).WithAlpha(opacity), 0, name);
    }
}
