using Expo.Modeling.Evaluation;
using Expo.Modeling.Expressions;

namespace Expo.Modeling.Tests.Evaluation;

public sealed class ColumnArithmeticTests
{
    [Fact]
    public void Small_whole_powers_agree_with_the_library_at_every_kind_of_base()
    {
        double[] bases = [0, -0.0, 1.5, -1.5, 1e200, -1e200, 1e-200, double.NegativeInfinity, double.NaN];
        Assert.All(from a in bases from b in Enumerable.Range(-1, 6) select (a, b),
            pair => Assert.Equal(Math.Pow(pair.a, pair.b), Arithmetic<double>.Apply(Operation.Power, pair.a, pair.b, 0)));
    }

    [Fact]
    public void A_column_has_the_same_bits_wherever_it_lies_in_memory()
    {
        // Runs of small and of large arguments, for which a vector's sine takes different ways.
        const int Length = 4096;
        double[] slots = [.. Enumerable.Range(0, Length).Select(k => 1e-3 + Math.Abs(Math.Sin(k) * (k % 37 < 30 ? 0.7 : 900)))];
        double[] results = new double[Length + 8];
        foreach (Operation operation in new[] { Operation.Sin, Operation.Cos, Operation.Exp, Operation.Log })
        {
            double[] At(int offset)
            {
                ColumnArithmetic<double>.Apply(operation, results.AsSpan(offset, Length), slots, 0, 0, 0);
                return results[offset..(offset + Length)];
            }

            double[] first = At(0);
            Assert.All(Enumerable.Range(1, 7), offset => Assert.Equal(first, At(offset)));
        }
    }
}
