using static Expo.Modeling.Functions;

namespace Expo.Modeling.Tests.Evaluation;

public sealed class ThreadTests
{
    [Fact]
    public void Threads_that_share_a_long_model_leave_every_bit_of_its_solution()
    {
        // Long enough for batches, rows, the Jacobian and the Hessian to be shared, and no multiple of a chunk.
        const int Length = 9001;
        var model = new Model<double>();
        Variable<double>[] x = [.. Enumerable.Range(0, Length).Select(k => model.AddVariable(start: Math.Sin(k), lower: -2))];
        for (int k = 2; k < Length; k++)
            model.AddConstraint(Exp(0.3 * x[k] * x[k - 1]) + Square(x[k - 2] - 0.1) + (0.01 * x[0]) <= 1.5);
        model.Minimize(x.Select((v, k) => Square(v - Math.Cos(k)) + Sin(0.1 * v * x[7 * k % Length])).Sum());

        Solution<double> alone = model.Solve();
        Assert.Equal(Status.Solved, alone.Status);
        foreach (int threads in new[] { 2, 3, 1 })
        {
            Solution<double> shared = model.Solve(new() { Threads = threads });
            Assert.Equal(alone.X.ToArray(), shared.X.ToArray());
            Assert.Equal(alone.Y.ToArray(), shared.Y.ToArray());
        }
    }
}
