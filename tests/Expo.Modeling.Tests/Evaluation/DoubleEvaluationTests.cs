using static Expo.Modeling.Functions;

namespace Expo.Modeling.Tests.Evaluation;

public sealed class DoubleEvaluationTests
{
    [Fact]
    public void A_model_in_quad_is_all_but_solved_in_double_for_each_value_of_a_parameter()
    {
        // The least of exp(x) − a·k·x is at log(a·k). The two weights are one number in double.
        Float128 third = (Float128)1 / 3, nearThird = third + 1e-25;
        var model = new Model<Float128>();
        Parameter<Float128> a = model.AddParameter(2);
        Variable<Float128>[] x = [.. Enumerable.Range(0, 60).Select(_ => model.AddVariable(start: 3))];
        model.Minimize(x.Select((v, k) => Exp(third * v) - ((k + 1) * nearThird * a * v)).Sum());

        foreach (int value in new[] { 2, 50 })
        {
            a.Value = value;
            Solution<Float128> solution = model.Solve(new Control<Float128>().WithTolerance(1e-28), new StartPoint<Float128>(new Float128[x.Length]));
            Assert.Equal(Status.Solved, solution.Status);
            Assert.InRange(solution.Inform.Iterations - solution.Inform.IterationsInDouble, 1, 3);
            Assert.All(x.Index(),
                entry => Assert.True(Float128.Abs(solution[entry.Item] - (Float128.Log((entry.Index + 1) * value * nearThird / third) / third)) < 1e-27));
        }
    }
}
