using System.Drawing;

namespace Expo.Cli.Plotting;

/// <summary>Draws one row per solve: the objective on the left, and the three residuals on the right.</summary>
internal static class ConvergencePlot
{
    /// <summary>More rows than this make a picture that no viewer shows well.</summary>
    public const int MostSolves = 25;

    private const int Width = 1200, RowHeight = 440, LongestName = 60;
    private const float ChartTop = 84, ChartWidth = 470, ChartHeight = 296, ObjectiveLeft = 110, ResidualsLeft = 690;
    private const float TitleSize = 20, TextSize = 14, Gap = 8, LineWidth = 2, DotWidth = 6, KeyLength = 22;

    // Past this many iterations, dots merge into a thick line.
    private const int MostDots = 60;

    // Okabe and Ito's colours, which colour-blind readers can tell apart.
    private static readonly Color Blue = Color.FromArgb(0, 114, 178), Vermilion = Color.FromArgb(213, 94, 0), Green = Color.FromArgb(0, 158, 115);
    private static readonly Color Dark = Color.FromArgb(60, 60, 60), Light = Color.FromArgb(226, 226, 226);

    public static Drawing Draw(IReadOnlyList<Convergence> solves)
    {
        var drawing = new Drawing(Width, RowHeight * solves.Count);
        foreach ((int row, Convergence solve) in solves.Index())
        {
            float top = row * RowHeight;
            string name = solve.Name.Length <= LongestName ? solve.Name : solve.Name[..LongestName] + "...";
            drawing.Labels.Add(new($"{Printable.Escape(name)}: {solve.Verdict}", new(Width / 2f, top + TitleSize + 2 * Gap), TitleSize, Anchor.Middle));

            double[] iterations = [.. solve.Steps.Select(step => (double)step.Number)];
            double[] objective = [.. solve.Steps.Select(step => step.Objective)];
            bool spansDecades = objective.Length > 0 && objective.Min() >= 0 && objective.Max() > 1e3 * objective.Where(value => value > 0).DefaultIfEmpty().Min();
            DrawChart(drawing, new(ObjectiveLeft, top + ChartTop), iterations,
                spansDecades ? Axis.Logarithmic(objective) : Axis.Linear(objective), [new("objective", Dark, objective)]);

            Series[] residuals =
            [
                new("primal", Blue, [.. solve.Steps.Select(step => step.Primal)]),
                new("dual", Vermilion, [.. solve.Steps.Select(step => step.Dual)]),
                new("complementarity", Green, [.. solve.Steps.Select(step => step.Complementarity)]),
            ];
            DrawChart(drawing, new(ResidualsLeft, top + ChartTop), iterations, Axis.Logarithmic(residuals.SelectMany(series => series.Values)), residuals);
        }

        return drawing;
    }

    private static void DrawChart(Drawing drawing, Vector2 corner, double[] iterations, Axis vertical, Series[] curves)
    {
        Axis horizontal = Axis.Linear(iterations, leastStep: 1);
        Vector2 At(double across, double up) => corner + new Vector2((float)across * ChartWidth, (float)(1 - up) * ChartHeight);

        foreach ((int index, string tick) in vertical.Ticks.Index())
        {
            double up = index / (vertical.Ticks.Count - 1.0);
            drawing.Lines.Add(new(Light, 1, At(0, up), At(1, up)));
            drawing.Labels.Add(new(tick, At(0, up) + new Vector2(-Gap, TextSize / 3), TextSize, Anchor.End));
        }

        foreach ((int index, string tick) in horizontal.Ticks.Index())
        {
            double across = index / (horizontal.Ticks.Count - 1.0);
            drawing.Lines.Add(new(Light, 1, At(across, 0), At(across, 1)));
            drawing.Labels.Add(new(tick, At(across, 0) + new Vector2(0, Gap + TextSize), TextSize, Anchor.Middle));
        }

        drawing.Lines.Add(new(Dark, 1, At(0, 1), At(0, 0), At(1, 0)));
        drawing.Labels.Add(new("iteration", At(0.5, 0) + new Vector2(0, 2 * (Gap + TextSize)), TextSize, Anchor.Middle));

        Vector2 key = corner - new Vector2(0, 2 * Gap);
        foreach (Series curve in curves)
        {
            Vector2[] points = [.. iterations.Zip(curve.Values).Where(pair => double.IsFinite(pair.Second))
                .Select(pair => At(horizontal.Place(pair.First), vertical.Place(pair.Second)))];
            drawing.Lines.Add(new(curve.Colour, LineWidth, points));
            if (points.Length <= MostDots)
                drawing.Lines.AddRange(points.Select(point => new Polyline(curve.Colour, DotWidth, point)));

            drawing.Lines.Add(new(curve.Colour, 2 * LineWidth, key, key + new Vector2(KeyLength, 0)));
            drawing.Labels.Add(new(curve.Name, key + new Vector2(KeyLength + Gap, TextSize / 3), TextSize, Anchor.Start));
            key.X += ChartWidth / 4;
        }
    }

    private sealed record Series(string Name, Color Colour, double[] Values);
}
