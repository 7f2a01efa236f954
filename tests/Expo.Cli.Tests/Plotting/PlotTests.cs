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
        int BluePixels(int top) =>
            Enumerable.Range(0, png.Width * 440).Count(k => png.GetPixel(k % png.Width, top + k / png.Width) is { R: 0, G: 114, B: 178 });

        Assert.Equal((1200, 880), (png.Width, png.Height));
        Assert.All(new[] { BluePixels(0), BluePixels(440) }, count => Assert.InRange(count, 300, 5000));
    }

    [Fact]
    public void The_svg_has_a_point_for_each_iteration()
    {
        string path = Folder.PathOf("plot.svg");
        int iterations = (int)Solve(Hs71, "--plot", path).Number("iterations");

        Assert.Equal(4, XDocument.Load(path).Descendants()
            .Count(element => (string?)element.Attribute("stroke-width") == "2" && element.Attribute("d")?.Value.Count('L') >= iterations));
    }

    [Theory]
    [MemberData(nameof(AwkwardValues))]
    public void Any_history_and_any_name_give_a_sound_svg(double[] values)
    {
        using var stream = new MemoryStream();
        ConvergencePlot.Write(
            [new("<script>&\u001B\uFFFF\uD800", "Solved", [.. values.Select((value, k) => new Step(k, value, Math.Abs(value), 0, 1, 1, 0))])],
            stream, isSvg: true);
        stream.Position = 0;
        XDocument picture = XDocument.Load(stream);

        Assert.DoesNotContain(picture.Descendants(), element => element.Name.LocalName == "script");
        Assert.Contains(picture.Descendants(), element => (string?)element.Attribute("stroke") == "#009E73");
    }

    [UnixFact]
    public void A_machine_that_cannot_draw_still_solves()
    {
        // A copy of the command without the folder of native libraries.
        foreach (string file in Directory.GetFiles(AppContext.BaseDirectory).Where(file => Path.GetExtension(file) is ".dll" or ".json"))
            Folder.Write(Path.GetFileName(file), File.ReadAllBytes(file));

        string output = Peers.Run("sh", Folder, "-c", $"dotnet expo.dll solve '{Hs71}' --quiet --output saved.json --plot plot.png 2>&1; echo $?");

        Assert.Matches(@"^hs71: Solved.*\nexpo: --plot cannot draw on this machine.*\n2\n$", output);
        Assert.Equal((true, false), (File.Exists(Folder.PathOf("saved.json")), File.Exists(Folder.PathOf("plot.png"))));
    }

    [Fact]
    public void Too_many_files_for_one_picture_are_refused_at_once() =>
        Assert.Contains("at most 25", Run(["solve", .. Enumerable.Repeat(Hs71, 26), "--plot", Folder.PathOf("plot.svg")]).Error);
}
