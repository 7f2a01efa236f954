using System.Globalization;
using System.Text;
using System.Text.Json;

namespace Expo.Modeling.Tests.Mps;

public sealed class HighsComparisonTests
{
    private const int Files = 300;

    private static readonly JsonSerializerOptions Json = new() { NumberHandling = System.Text.Json.Serialization.JsonNumberHandling.AllowReadingFromString };

    [PeerFact]
    public void Random_files_and_HiGHSs_copies_of_them_are_read_as_HiGHS_reads_them()
    {
        using var folder = new ScratchFolder();
        string[] paths = [.. Enumerable.Range(0, Files).Select(seed => folder.Write($"{seed}.mps", RandomFile(new(seed))))];
        string[] lines = Peers.Run(Peers.Python, folder, [Peers.Source("Mps/highs_models.py"), .. paths]).TrimEnd().Split('\n');

        Assert.Equal(Files, lines.Length);
        Assert.All(paths.Zip(lines), pair =>
        {
            Reading expected = JsonSerializer.Deserialize<Reading>(pair.Second, Json)!;
            Compare(expected, pair.First);
            Compare(expected, pair.First + ".highs.mps");
        });
    }

    private static void Compare(Reading expected, string path)
    {
        Problem<double> problem = ProblemFile.ReadRelaxation<double>(path);
        int n = problem.VariableCount, sense = expected.Maximize ? -1 : 1;
        Float128[][] hessian = [.. Enumerable.Range(0, n)
            .Select(i => Enumerable.Range(0, n).Select(j => (Float128)(sense * expected.Triangle[Math.Max(i, j)][Math.Min(i, j)])).ToArray())];
        Float128[][] gradients = [.. expected.Rows.Select((row, i) => row.Select(value => (Float128)(i == 0 ? sense * value : value)).ToArray())];
        double[] bounds = [.. problem.VariableLower.Span, .. problem.VariableUpper.Span, .. problem.ConstraintLower.Span, .. problem.ConstraintUpper.Span];

        Assert.Equal(expected.Maximize, problem.Maximize);
        Assert.Equal(expected.Bounds, bounds, (first, second) => first == second || Math.Abs(first - second) < 1e-9);
        Evaluated.Of(problem, new double[n]).AssertNear(new([sense * expected.Constant, .. new Float128[problem.ConstraintCount]], gradients, hessian), 1e-9);
    }

    // Every kind of row, range, bound and quadratic section, in the fixed format or the free one.
    private static string RandomFile(Random random)
    {
        (int n, int m, bool isFixed) = (random.Next(1, 7), random.Next(1, 6), random.Next(2) == 0);
        string set = isFixed && random.Next(2) == 0 ? "" : "SET";
        var text = new StringBuilder("NAME          RANDOM\n" + Pick("", "OBJSENSE\n    MAX\n", "OBJSENSE\n    MIN\n", "OBJSENSE MAX\n") + "ROWS\n N  COST\n");
        string Pick(params string[] choices) => choices[random.Next(choices.Length)];
        string Number(double low, double high) => (low + ((high - low) * random.NextDouble())).ToString(isFixed ? "G9" : "R", CultureInfo.InvariantCulture);
        void Line(string code, string first, string second = "", string third = "") =>
            text.Append(isFixed ? $" {code,-2} {first,-8}  {second,-8}  {third}\n" : $" {code} {first} {second} {third}\n");

        for (int i = 0; i < m; i++)
            Line(Pick("E", "L", "G"), $"R{i}");
        Line("N", "SPARE");
        text.Append("COLUMNS\n");
        for (int j = 0; j < n; j++)
        {
            bool isInteger = random.Next(4) == 0;
            text.Append(isInteger ? "    M         'MARKER'                 'INTORG'\n" : "");
            foreach (string row in Enumerable.Range(0, m).Where(_ => random.Next(2) == 0).Select(i => $"R{i}").Append("COST").Append("SPARE"))
                Line("", $"X{j}", row, Number(-5, 5));
            text.Append(isInteger ? "    M         'MARKER'                 'INTEND'\n" : "");
        }

        text.Append("RHS\n");
        foreach (string row in Enumerable.Range(0, m).Select(i => $"R{i}").Append("COST").Where(_ => random.Next(3) > 0))
            Line("", set, row, Number(-5, 5));
        text.Append("RANGES\n");
        foreach (int i in Enumerable.Range(0, m).Where(_ => random.Next(2) == 0))
            Line("", "SET", $"R{i}", Number(-5, 5));
        text.Append("BOUNDS\n");
        for (int j = 0; j < n; j++)
        {
            foreach (string kind in Pick("", "LO", "UP", "U0", "FX", "FR", "MI", "PL", "BV", "LO UP", "MI UP", "LI UI")
                .Split(' ', StringSplitOptions.RemoveEmptyEntries))
                Line(kind == "U0" ? "UP" : kind, set, $"X{j}",
                    kind switch { "U0" => "0", "LI" => "-2", "UI" => "7", "LO" or "FX" => Number(-5, 1), "UP" => Number(1, 5), _ => "" });
        }

        string section = Pick("", "QUADOBJ", "QMATRIX", "QSECTION COST");
        text.Append(section).Append('\n');
        string[,] entries = new string[n, n];
        for (int j = 0; j < n && section.Length > 0; j++)
        {
            for (int i = section == "QMATRIX" ? 0 : j; i < n; i++)
                Line("", $"X{j}", $"X{i}", entries[Math.Max(i, j), Math.Min(i, j)] ??= Number(1, 5));
        }

        return text.Append("ENDATA\n").ToString();
    }

    private sealed record Reading(bool Maximize, double Constant, double[][] Rows, double[][] Triangle, double[] Bounds);
}
