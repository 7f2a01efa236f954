using System.Globalization;
using Expo.Modeling.Formats.Ampl;

namespace Expo.Modeling.Tests.Ampl;

public sealed class AslComparisonTests
{
    // All four signs, ties, short decimals, and counts of places.
    private static readonly double[][] Points =
    [
        [0.75, 2.25], [-0.4, 1.7], [3.3, -0.6], [-26.5, -1], [0.5, 0.5], [2.5, 0], [-3.5, 0],
        [0.29, 2], [4.35, 2], [1.005, 2], [0.125, 2], [-1234.5678, -2], [1234.5678, 3], [49, 49],
    ];

    // The library makes the powers for itself and reads none from a file, and Debian's is older than the last two.
    private static readonly Opcode[] NotInTheLibrary = [Opcode.ConstantExponent, Opcode.Square, Opcode.ConstantBase, Opcode.Logistic, Opcode.SignedPower];

    [AslFact]
    public void Every_operator_has_the_value_and_the_derivatives_that_the_AMPL_Solver_Library_gives()
    {
        using var folder = new ScratchFolder();
        Peers.Run("gcc", folder, $"-I{Peers.AslHeaders}", Peers.Source("Ampl/evaluate.c"), "-o", "evaluate", "-lamplsolver", "-lm");

        // The library leaves the derivatives of a step function unset, so it is asked only for the value, and they must be 0.
        (string, bool)[] others =
        [
            ("o13 o3 v0 n49", true), ("o35 o24 o3 v0 n49 n1 v0 o2 v0 v1", false), ("o5 v0 n2.5", false), ("o5 v0 n-3", false), ("o5 n2.5 v1", false),
        ];
        Assert.All(Enum.GetValues<Opcode>().Except(NotInTheLibrary).Select(code => (Expression(code), IsStep(code))).Concat(others), sample =>
        {
            (string expression, bool isStep) = sample;
            string text = NlSamples.Objective(expression)
                .Replace("0 0\n0 0\n0 0 0 0 0\nO0", "0 2\n0 0\n0 0 0 0 0\nG0 2\n0 0\n1 0\nO0", StringComparison.Ordinal);
            string[] lines = Peers.Run(folder.PathOf("evaluate"), folder,
                [isStep ? "0" : "2", folder.Write("one.nl", text), .. Points.SelectMany(point => point).Select(NumberText.Format)]).TrimEnd().Split('\n');
            Problem<double> problem = Samples.Read<double>(text);

            Assert.Contains(lines, line => line != "undefined");
            foreach ((double[] point, string line) in Points.Zip(lines).Where(pair => pair.Second != "undefined"))
            {
                Evaluated ours = Evaluated.Of(problem, point);
                double[] actual = [.. new[]
                {
                    ours.Values[0],
                    ours.Gradients[0][0],
                    ours.Gradients[0][1],
                    ours.Hessian[0][0],
                    ours.Hessian[0][1],
                    ours.Hessian[1][1],
                }.Select(value => (double)value)];
                double[] expected = [.. line.Split(' ').Select(word => double.Parse(word, CultureInfo.InvariantCulture))];
                Assert.True(
                    expected.Zip(actual)
                        .All(pair => !double.IsFinite(pair.First) || Math.Abs(pair.First - pair.Second) <= 1e-12 * Math.Max(1, Math.Abs(pair.First))),
                    $"At ({point[0]}, {point[1]}): {line}, not {string.Join(' ', actual)}.");
            }
        });
    }

    private static bool IsStep(Opcode code) =>
        (NlOperators.Jumps(code) && code != Opcode.Remainder) || code is Opcode.Or or Opcode.And or Opcode.Not or (>= Opcode.AndList and <= Opcode.Iff);

    private static string Expression(Opcode code)
    {
        string operands = code switch
        {
            // The library needs a breakpoint at 0, or it jumps.
            Opcode.PiecewiseLinear => "4 n5 n-1 n2 n0 n3 n1 n-4 v0",
            Opcode.If => "o22 v0 v1 o2 v0 v0 o44 v1",
            Opcode.Implies => "o22 v0 v1 o22 v0 n1 o22 v1 n0",
            Opcode.CountList or Opcode.AndList or Opcode.OrList => "3 o22 v0 v1 o29 v0 n0 o30 v1 n2",
            _ => NlOperators.OperandCount(code) switch { 1 => "v0", 2 => "v0 v1", _ => "3 v0 v1 n0.75" },
        };
        return $"o{(int)code} {operands}";
    }
}
