using static Expo.Modeling.Functions;

namespace Expo.Modeling.Tests.Models;

public sealed class EditedModelTests
{
    [Fact]
    public void Replaced_objectives_are_let_go_and_older_expressions_still_serve()
    {
        var model = new Model<double>();
        (Variable<double>[] x, Parameter<double> p) = (model.AddVariables(20, name: "x"), model.AddParameter(3));
        VectorFunction<double> cube = VectorFunction.Trace<double>(1, v => [Pow(v[0], 3)]);
        model.AddConstraint(Sum(x) + cube.Call(p)[0] == 47);
        (Expression<double> early, Expression<double> unused) = (Square(cube.Call(x[0])[0] - 8) + SquaredNorm(x[1..]), (2 * x[0]) + x[1]);
        Solution<double>? first = null;
        for (int k = 0; k < 300; k++)
        {
            model.Minimize(Sum(x, variable => Square(variable - k - (variable.Index < 10 ? 0.5 : -0.5))));
            Solution<double> solution = model.Solve();
            Assert.Equal(1.5, solution[x[0]], 1e-6);
            first ??= solution;
        }

        Assert.InRange(model.Graph.Count, 0, 2000);
        Assert.Equal((4.5, "2 * x[0] + x[1]"), (Math.Round(first![unused], 5), unused.ToString()));
        x[0].Fix(1);
        model.Minimize(early);
        Assert.Equal(49 + 19, model.Copy().Solve().Objective, 1e-5);
    }

    [Fact]
    public void Another_thread_can_neither_change_nor_solve_a_model_during_its_solve()
    {
        var model = new Model<double>();
        (Variable<double> x, Parameter<double> p, List<Exception?> refusals) = (model.AddVariable(), model.AddParameter(2), []);
        model.Minimize(Cosh(x - p));
        bool Meddle(IterationReport<double> report)
        {
            Action[] changes = [() => p.Value = 5, () => model.Minimize(x), () => model.AddVariable(), () => model.Solve()];
            var other = new Thread(() => refusals.AddRange(changes.Select(Record.Exception)));
            other.Start();
            other.Join();
            return true;
        }

        model.Solve(new() { Progress = Meddle }).AssertAt([2], 1e-7);
        Assert.NotEmpty(refusals);
        Assert.All(refusals, refusal => Assert.IsType<InvalidOperationException>(refusal));
        p.Value = 3;
        model.Solve().AssertAt([3], 1e-7);
    }
}
