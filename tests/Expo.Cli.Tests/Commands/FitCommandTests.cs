using System.Text;
using System.Text.Json;
using System.Xml.Linq;
using Expo.Cli.Tables;

namespace Expo.Cli.Tests.Commands;

public sealed class FitCommandTests : CommandTest
{
    // Through (1, 1.5), (2, 2.25) and (3, 4.5) the line has a slope of 1.5.
    private const string Line = "y = a + b*x", Plain = "x,y\n1,1.5\n2,2.25\n3,4.5\n";

    [Theory]
    [InlineData(Plain, 0)]
    [InlineData("x;y\r\n1;1,5\r\n2;2,25\r\n3;4,5", 0)]
    [InlineData("X\tY\r1\t1,5\r2\t2,25\r3\t4,5\r", 0)]
    [InlineData("\"x\",\"note\",\"y\"\n\"1\",\"a, \"\"b\"\"\",\"1,5\"\n2,\"two\nlines\",\"2,25\"\n3,,\"4,5\"\n", 0)]
    [InlineData("sep=;\nRun 7, y against x\n\n;;\nx;y;\ns;V;\n1;1.5;\n;;\n2;2.25;\n3;4.5;\n", 0)]
    [InlineData("# made up\n#  x   y\n  1  1.5\n# half way\n  2 \t2.25\n  3  45e-1\n", 0)]
    [InlineData("| x | y |\n|---|---|\n| 1 | 1.5 |\n| 2 | 2.25 |\n| 3 | 4.5 |\n", 0)]
    [InlineData("x;y\n1.001,0;1,5\n1 002;2,25\n1.003;4,5\n", 0)]
    [InlineData("name,x,y\np,1,1.5\nq,7,\nr,NA,2\ns,2,2.25\nt,3,4.5\nu,8\nTotal,21,10.25\n", 3)]
    public void Tables_are_read_as_people_save_them(string text, int leftOut)
    {
        foreach (Encoding encoding in (Encoding[])[new UTF8Encoding(false), Encoding.UTF8, Encoding.Unicode])
        {
            JsonElement fit = Fit(Folder.Write("table.csv", [.. encoding.Preamble, .. encoding.GetBytes(text)]), Line);
            Assert.Equal((3, leftOut), (fit.Number("points"), fit.Number("rowsLeftOut")));
            Assert.Equal(1.5, Parameter(fit, "b").Number("value"), 1e-9);
            Assert.Equal(Math.Sqrt(0.375 / 2), Parameter(fit, "b").Number("standardError"), 1e-9);
        }
    }

    [Theory]
    [InlineData("x;y\n1;1,250\n2;2,500\n3;4,000\n", "line 2: '1,250' may have decimals or thousands")]
    [InlineData("x;y\n1;1.5\n2;2,25\n3;4\n", "line 3: '1.5' on line 2 has a decimal point, but '2,25' on line 3 a comma")]
    [InlineData("x,y\n1,1,5\n2,2,25\n", "line 2: The row has 3 cells under 2 headings; a decimal comma needs quotes")]
    [InlineData("x y z\n1 2 3\n2 3\n", "line 3: The row has 2 cells under 3 headings")]
    [InlineData("x,y,n\n1,1,\"a\nb\"\n2,two,c\n", "line 4: Expected a finite number with a decimal point under 'y', but found 'two'")]
    [InlineData("x,y,n\n1,1,5\" pipe\n2,2,c\n3,3,6\" pipe\n4,5,d\n", "line 2: A quote here takes in the rows below")]
    [InlineData("x,y,y\n1,2,3\n", "line 1: Columns 2 and 3 could both be 'y'")]
    [InlineData("x,why\n1,2\n", "No column is headed 'y'; the headings are 'x', 'why'")]
    [InlineData("t,y\n1,2\n", "No name on the right of the formula heads a column")]
    [InlineData("1,2\n2,3\n", "needs a row of headings")]
    [InlineData("x,y\n1,2\n2,5\n3,5\n6,12\n", "line 5: This row is the sum of those above")]
    [InlineData("x,y\n1,2\n", "1 points for 2 free parameters")]
    [InlineData("", "The table is empty")]
    public void An_ambiguous_or_broken_table_is_refused_with_its_line_and_cause(string text, string cause) =>
        AssertRefused(cause, Folder.Write("table.csv", text), Line);

    [Fact]
    public void Flags_give_starts_bounds_weights_and_a_loss()
    {
        string table = Folder.Write("t.csv", "x;Y;s\n1;1,000;0,5\n2;2,000;0,5\n3;3,000;0,5\n4;40,000;0,5\n5;5,000;0,5\n");
        double Slope(params string[] flags) => Parameter(Fit([table, Line, "--fix", "a=0", .. flags]), "b").Number("value");
        Assert.Equal(199.0 / 55, Slope("--decimal", "comma"), 1e-9);
        Assert.Equal(1, Slope("--loss", "l1", "--weights", "s"), 1e-6);
        Assert.Equal(2, Slope("--decimal=comma", "--lower", "b=-1", "--upper", "b=2", "--start", "b=1", "--precision", "quad"));
        Assert.Equal(0.5 / Math.Sqrt(55), Parameter(Fit(table, "y = b*x", "--sigma", "s"), "b").Number("standardError"), 1e-12);

        AssertRefused("'c' has a start, but the parameters are a, b", table, Line, "--sigma", "s", "--start", "a=1,c=2");
        AssertRefused("line 2: 'log(y - 1)' is -Infinity", table, "log(y - 1) = a*x", "--sigma", "s");
        AssertRefused("is a flag of 'expo solve' only", table, Line, "--quiet");
        AssertRefused("a formula in quotes", table);
        AssertRefused("and an equals sign", table, "a*x");
        AssertRefused("    y = a*(x\n            ^\n", table, "y = a*(x");
    }

    [Fact]
    public void A_name_that_differs_from_a_column_s_in_case_alone_is_a_parameter_if_the_column_is_taken()
    {
        Outcome outcome = Run("fit", Sample("decay.csv"), "y = A*exp(-t/T) + c");
        Assert.Equal(0, outcome.Code);
        Assert.Matches(@"\nT +1\.285", outcome.Output);
        Assert.Equal(1, Run("fit", Sample("decay.csv"), "y = A*exp(-t/T) + c", "--max-iterations", "0").Code);
    }

    [Theory]
    [InlineData("y = a + b*x", "95% band of the curve")]
    [InlineData("y = a*w + b*x", "fitted value")]
    [InlineData("y = a*b*log(x - 1.5)", "residual")]
    public void The_plot_has_the_curve_and_the_residuals(string formula, string label)
    {
        string picture = Path.Combine(Path.GetDirectoryName(Folder.Write("t.csv", "x,w,y\n1,1,1.5\n2,5,2.25\n3,2,4.5\n4,3,5\n"))!, "fit.svg");
        Assert.InRange(Run("fit", picture.Replace("fit.svg", "t.csv", StringComparison.Ordinal), formula, "--plot", picture).Code, 0, 1);
        Assert.Contains(label, XDocument.Load(picture).Root!.Value, StringComparison.Ordinal);
    }

    [Fact]
    public void A_damaged_table_is_read_or_refused() => Mutator.Fuzz(
        [.. ((string[])[Plain, "Run 7\n\"x\";y;note\n1.001,5;2,5;\"a;b\"\n2;;c\nSum;3;\n", "# x y\n1 2\n3\t4e1\n"]).Select(Encoding.UTF8.GetBytes)],
        bytes =>
        {
            Table<double> table = Table<double>.Read(new("table", bytes), ["y"], ["a", "x"]);
            Assert.All(table.Columns.Values, column => Assert.Equal(table.Lines.Length, column.Count(double.IsFinite)));
        },
        cases: 5000);

    private static JsonElement Parameter(JsonElement fit, string name) => fit.GetProperty("parameters").GetProperty(name);

    private JsonElement Fit(params string[] arguments) =>
        Run(["fit", .. arguments, "--json"]) is var outcome && outcome.Code == 0 ? Assert.Single(outcome.Json)
            : throw new InvalidOperationException($"{outcome}");

    private void AssertRefused(string cause, params string[] arguments)
    {
        Outcome outcome = Run(["fit", .. arguments]);
        Assert.Equal((2, ""), (outcome.Code, outcome.Output));
        Assert.Contains(cause, outcome.Error, StringComparison.Ordinal);
    }
}
