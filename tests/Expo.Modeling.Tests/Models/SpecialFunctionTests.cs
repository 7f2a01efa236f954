using System.Globalization;
using Expo.Sparse;
using static Expo.Modeling.Functions;

namespace Expo.Modeling.Tests.Models;

public abstract class SpecialFunctionTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static readonly double Epsilon = double.CreateChecked(Precision<T>.Epsilon);

    // From mpmath.
    [Theory]
    [InlineData(0.0009765625, "0.001101932430071814704171253496118573694", "6.930908902419461889540619064660080536")]
    [InlineData(0.5, "0.5204998778130465376827466538919645287", "0.5723649429247000870717136756765293558")]
    [InlineData(-2.25, "-0.9985372834133188483020892036270170461", "0.5555015450206474705935758935402500594")]
    [InlineData(3.75, "0.9999998862727434302033467409234169934", "1.486815578593417055540581801444205025")]
    [InlineData(6.5, "0.9999999999999999999615785167287935253", "5.66256205985714152852211231232954373")]
    [InlineData(1000.5, "1.0", "5908.67417584867748868387473406262488")]
    public void Values_are_right_to_the_precision(double x, string erf, string logGamma)
    {
        Solution<T> any = new(default, [], [], [], []);
        T Error(Expression<T> value, string exact) => T.Abs(any[value] - T.Parse(exact, CultureInfo.InvariantCulture)) / Precision<T>.Epsilon;

        Assert.InRange(double.CreateChecked(Error(Erf<T>(T.CreateChecked(x)), erf)), 0, 10 * Math.Min(1, Math.Abs(x)));
        Assert.InRange(double.CreateChecked(Error(LogGamma<T>(T.CreateChecked(x)), logGamma)),
            0, 100 + (4 * Math.Abs(double.Parse(logGamma, CultureInfo.InvariantCulture))));
    }

    [Theory]
    [InlineData(0.25, 0.5)]
    [InlineData(-1.5, 40)]
    [InlineData(2, -2.25)]
    public void Derivatives_match_quad_differences(double a, double b)
    {
        var model = new Model<T>();
        model.Minimize(Erf(model.AddVariable()) * LogGamma(model.AddVariable()));

        Evaluated.Of(model.ToProblem(), [a, b]).AssertNear(
            Evaluated.ByDifferences(x => [SpecialFunctions<Float128>.Erf(x[0]) * SpecialFunctions<Float128>.LogGamma(x[1])], [a, b], []),
            Math.Max(1e-11, 200 * Epsilon));
    }
}

public sealed class SingleSpecialFunctionTests : SpecialFunctionTests<float>;

public sealed class DoubleSpecialFunctionTests : SpecialFunctionTests<double>;

public sealed class QuadSpecialFunctionTests : SpecialFunctionTests<Float128>;
