using System.Xml.Linq;
using BigGustave;
using Expo.Cli.Plotting;

namespace Expo.Cli.Tests.Plotting;

public sealed class PlotTests : CommandTest
{
    public static TheoryData<double[]> AwkwardValues =>
    [
        [], [0], [5, 5], [1e-320, 0, 1e308], [-1.7e308, 1.7e308], [double.NaN, 1, double.PositiveInfinity], [17.000000000000004, 17], [-1e-310, 1e-310],
    ];

    [Fact]
    public void The_png_decodes_and_has_a_row_of_curves_for_each_file()
    {
        string path = Folder.PathOf("plot.PNG");
        Run("solve", Hs71, Chain, "--quiet", "--plot", path);
        Png png = Png.Open(path);
        int BluePixels(int top) => Enumerable.Range(0, png.Width * 440).Count(k => png.GetPixel(k % png.Width, top + k / png.Width) is { R: 0, G: 114, B: 178 });

        Assert.Equal((1200, 880), (png.Width, png.Height));
        Assert.All(new[] { BluePixels(0), BluePixels(440) }, count => Assert.InRange(count, 300, 5000));
    }

    [Fact]
    public void The_svg_has_a_point_for_each_iteration()
    {
        string path = Folder.PathOf("plot.svg");
        int iterations = (int)Solve(Hs71, "--plot", path).Number("iterations");

        Assert.Equal(4, XDocument.Load(path).Descendants().Count(element => (string?)element.Attribute("stroke-width") == "2"
            && element.Attribute("points")!.Value.Split(' ').Length == iterations + 1));
    }

    [Fact]
    public void A_name_stays_text_in_the_svg()
    {
        using var stream = new MemoryStream();
        SvgWriter.Write(ConvergencePlot.Draw([new("<script>&\u001B\uFFFF\uD800", "Solved", [])]), stream);
        stream.Position = 0;

        Assert.Contains(XDocument.Load(stream).Descendants(), element => !element.HasElements && element.Value == "<script>&\\u001B\uFFFD\uFFFD: Solved");
    }

    [Theory]
    [MemberData(nameof(AwkwardValues))]
    public void Any_history_stays_inside_the_picture(double[] values)
    {
        Drawing drawing = ConvergencePlot.Draw([new("name", "verdict", [.. values.Select((value, k) => new Step(k, value, Math.Abs(value), 0, 1, 1, 0))])]);

        Assert.All(drawing.Lines.SelectMany(line => line.Points), point => Assert.True(point is { X: >= 0 and <= 1200, Y: >= 0 and <= 440 }));
        Assert.InRange(drawing.Labels.Count, 10, 60);
    }

    [Fact]
    public void Axes_have_round_ticks_and_place_values_between_them()
    {
        Axis linear = Axis.Linear([0.12, 0.58]), logarithmic = Axis.Logarithmic([0, 2e-3, 5]);

        Assert.Equal(["0.1", "0.2", "0.3", "0.4", "0.5", "0.6"], linear.Ticks);
        Assert.Equal(0.5, linear.Place(0.35), 12);
        Assert.Equal(["0", "1e-3", "1e-2", "1e-1", "1", "1e1"], logarithmic.Ticks);
        Assert.Equal((0, 0.8), (logarithmic.Place(0), logarithmic.Place(1)));
    }

    [Fact]
    public void Every_visible_ascii_character_has_a_glyph_of_its_own()
    {
        IEnumerable<string> shapes = Enumerable.Range('!', '~' - '!' + 1)
            .Select(code => string.Concat(StrokeFont.Strokes(new Label($"{(char)code}", default, 14, Anchor.Start)).SelectMany(stroke => stroke)));

        Assert.Distinct(shapes);
    }

    [Fact]
    public void Too_many_files_for_one_picture_are_refused_at_once() =>
        Assert.Contains("at most 25", Run(["solve", .. Enumerable.Repeat(Hs71, 26), "--plot", Folder.PathOf("plot.svg")]).Error);
}
