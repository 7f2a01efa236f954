using static Expo.Modeling.Functions;

namespace Expo.Modeling.Tests;

/// <summary>Bounds beyond <see cref="Control{T}.Infinity"/> on the side where they cannot mean "none".</summary>
public sealed class HugeBoundTests
{
    private const double Huge = 1e21, Accuracy = 1e-6 * Huge;

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void A_models_relations_keep_them(double sign)
    {
        var model = new Model<double>();
        Variable<double> x = model.AddVariable(), y = model.AddVariable();
        model.Minimize(Square(x / Huge) + Square(y / Huge));
        model.AddConstraint(sign > 0 ? x >= Huge : x <= -Huge);
        model.AddConstraint(y == sign * Huge);

        Assert.All(model.Solve().X.ToArray(), value => Assert.Equal(sign * Huge, value, Accuracy));
    }

    [Theory]
    [InlineData("2 1e21", "3", Huge)]
    [InlineData("1 -1e21", "3", -Huge)]
    [InlineData("4 1e21", "3", Huge)]
    [InlineData("3", "4 -1e21", -Huge)]
    [InlineData("3", "0 1e21 3e21", Huge)]
    public void A_nl_file_keeps_them(string range, string bound, double expected)
    {
        string text = "g3 1 1 0\n1 1 1 0 0\n0 1\n0 0\n0 1 0\n0 0 0 1\n0 0 0 0 0\n1 1\n0 0\n0 0 0 0 0\n"
            + $"C0\nn0\nO0 0\no5\no2\nn1e-21\nv0\nn2\nr\n{range}\nb\n{bound}\nJ0 1\n0 1\nG0 1\n0 0\n";

        Assert.Equal(expected, Samples.Read<double>(text).Solve().X.Span[0], Accuracy);
    }
}
