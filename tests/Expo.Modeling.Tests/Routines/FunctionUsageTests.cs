using static Expo.Modeling.Functions;

namespace Expo.Modeling.Tests.Routines;

public sealed class FunctionUsageTests
{
    [Fact]
    public void A_fit_calls_a_traced_function_a_table_and_plain_code()
    {
        LookupTable<double> gain = LookupTable.Cubic([0.0, 1, 2, 4], [1.0, 2, 5, 17]);
        VectorFunction<double> box = VectorFunction.External<double>(1, 1, v => [Math.Cosh(v[0])]);
        VectorFunction<double> curve = VectorFunction.Trace<double>(3, v => [(box.Call(v[0])[0] * gain[v[1] * v[2]]) + box.Call(v[1] * v[2])[0]]);
        double[] times = [.. Enumerable.Range(0, 30).Select(k => k / 10.0)];
        FitResult<double> fit = Optimizer.Fit((p, t) => curve.Call(p[0], p[1], t)[0], times, [.. times.Select(t => curve.Evaluate(1.5, 0.7, t)[0])], [1.0, 1]);

        Assert.Equal([1.5, 0.7], fit.Parameters, (a, b) => Math.Abs(a - b) < 1e-8);
        Assert.Equal((Math.Cosh(1.5) * 2.96) + Math.Cosh(1.4), fit.Predict(2), 1e-7);
    }

    [Fact]
    public void A_linear_or_convex_function_is_known_to_be_so()
    {
        VectorFunction<double> step = VectorFunction.Trace<double>(2, v => [v[0] + (0.5 * v[1]), Softplus(v[0]), Sin(v[0])]);
        var model = new Model<double>();
        Variable<double>[] x = model.AddVariables(2);
        Expression<double>[] outputs = step.Call(x);
        model.AddConstraint(outputs[0] == 1);
        model.Minimize(outputs[1] + model.SumOverRows([[1.0, -2]], row => Square((row[0] * x[1]) - 1)));
        Assert.True(model.Solve().Inform.Proved);

        model.Minimize(outputs[2] + Square(x[1]));
        Assert.Equal((Status.Solved, false), model.Solve() is var other ? (other.Status, other.Inform.Proved) : default);
    }

    [Fact]
    public void A_start_is_moved_into_the_domain_of_a_traced_function_and_an_unused_output_does_no_harm()
    {
        VectorFunction<double> logs = VectorFunction.Trace<double>(1, v => [Log(v[0] - 100), Sqrt(-v[0])]);
        var model = new Model<double>();
        Variable<double> x = model.AddVariable();
        model.Minimize(x - logs.Call(x)[0] + If(x < 0, logs.Call(-x)[0], 0));
        model.Solve().AssertAt([101], 1e-6);
    }

    [Theory]
    [InlineData(1, 2)]
    [InlineData(1e-7, 2)]
    [InlineData(1e6, 2)]
    [InlineData(1, 1e6)]
    [InlineData(1, 0)]
    public void Plain_code_is_minimised_whatever_the_scale_of_its_input(double unit, double place)
    {
        VectorFunction<double> box = VectorFunction.External<double>(1, 1, v => [Math.Exp((v[0] / unit) - place) - ((v[0] / unit) - place)]);
        var model = new Model<double>();
        Variable<double> x = model.AddVariable(unit * (place + 1));
        model.Minimize(box.Call(x)[0]);
        Solution<double> solution = model.Solve();
        Assert.Equal(Status.Solved, solution.Status);
        Assert.Equal(place, solution[x] / unit, 1e-5);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(6)]
    [InlineData(9)]
    public void Noisy_or_rounded_code_ends_beside_its_minimiser(int digits)
    {
        double noise = Math.Pow(10, -digits);
        foreach (Func<double, double> spoil in new Func<double, double>[] { f => Math.Round(f, digits), f => f + (noise * Math.Sin(1e15 * f)), f => (float)f })
        {
            var model = new Model<double>();
            Variable<double> x = model.AddVariable(0.5);
            model.Minimize(VectorFunction.External<double>(1, 1, v => [spoil(Math.Cosh(v[0] - 2))]).Call(x)[0]);
            Assert.Equal(2, model.Solve()[x], Math.Sqrt(noise) + 1e-4);
        }
    }

    [Fact]
    public void A_sum_of_squares_that_falls_for_decades_along_a_valley_is_not_unbounded()
    {
        double[] t = [.. Enumerable.Range(0, 16).Select(k => 50.0 + (5 * k))];
        VectorFunction<double> squares = VectorFunction.External<double>(
            3, 1, p => [t.Sum(at => Math.Pow((p[0] * Math.Exp(p[1] / (at + p[2]))) - (0.0056 * Math.Exp(6180 / (at + 345))), 2))]);
        for (int k = 1; k <= 8; k++)
        {
            var model = new Model<double>();
            model.Minimize(squares.Call(model.AddVariable(0.5 * k), model.AddVariable(4e5), model.AddVariable(2.5e4))[0]);
            Assert.NotEqual(Status.Unbounded, model.Solve().Status);
        }
    }

    [Fact]
    public void A_minimum_on_a_knot_names_the_table()
    {
        var model = new Model<double>();
        model.Minimize(LookupTable.Linear([0.0, 1, 2, 3], [3.0, 1, 2, 5])[model.AddVariable(2.5, name: "x")]);
        Solution<double> solution = model.Solve();
        Assert.Equal(1, solution[0], 1e-6);
        Assert.Contains("kink of table(x)", solution.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0, 1e-6)]
    [InlineData(1, 1e-9)]
    [InlineData(2, 1e-14)]
    public void Derivatives_that_are_given_are_used_and_the_others_come_from_differences(int given, double tolerance)
    {
        int calls = 0;
        VectorFunction<double> box = VectorFunction.External<double>(
            2, 2, v => ++calls > 0 ? [v[0] * Math.Exp(v[1]), v[1] * v[1]] : [],
            given < 1 ? null : v => new[,] { { Math.Exp(v[1]), v[0] * Math.Exp(v[1]) }, { 0, 2 * v[1] } },
            given < 2 ? null : v => [new[,] { { 0, Math.Exp(v[1]) }, { Math.Exp(v[1]), v[0] * Math.Exp(v[1]) } }, new[,] { { 0.0, 0 }, { 0, 2 } }]);
        static Evaluated Evaluate(Func<Expression<double>[], Expression<double>[]> call)
        {
            var model = new Model<double>();
            Variable<double>[] x = model.AddVariables(2);
            Expression<double>[] outputs = call([x[0] * x[1], Sin(x[1])]);
            model.Minimize(outputs[0] * outputs[1]);
            model.AddConstraint(outputs[0] <= 1);
            return Evaluated.Of(model.ToProblem(), [1.5, 0.5], [3]);
        }

        Evaluate(box.Call).AssertNear(Evaluate(v => [v[0] * Exp(v[1]), Square(v[1])]), tolerance);
        Assert.Equal(given > 0, calls == 1);
    }

    [Fact]
    public void NaN_means_no_value_and_an_exception_reaches_the_caller()
    {
        bool throws = true;
        VectorFunction<double> box = VectorFunction.External<double>(
            1, 1, v => throws && v[0] < 5 ? throw new TimeoutException() : [v[0] - Math.Log(v[0])], name: "cost");
        var model = new Model<double>();
        Variable<double> x = model.AddVariable(9, name: "x");
        model.Minimize(box.Call(x)[0]);
        Assert.Throws<TimeoutException>(() => model.Solve());

        throws = false;
        model.Solve().AssertAt([1], 1e-6);
        (x.Start, x.Upper) = (-2, -1);
        Assert.Contains("takes cost of x = -", model.Solve().Message, StringComparison.Ordinal);
        Assert.Equal(1, VectorFunction.External<double>(1, 1, v => [v[0] < 0 ? double.NaN : Math.Exp(v[0])]).Jacobian(0.0)[0, 0], 1e-8);
    }

    [Fact]
    public void A_simulation_with_a_control_in_each_step_has_the_derivatives_of_its_small_parts()
    {
        const int Steps = 2500;
        VectorFunction<double> step = VectorFunction.Trace<double>(2, v => [v[0] + ((v[1] - Sin(v[0])) / Steps)]);
        var model = new Model<double>();
        Variable<double>[] u = model.AddVariables(Steps);
        Expression<double> last = u.Aggregate((Expression<double>)0, (state, control) => step.Call(state, Tanh(control))[0]);
        model.Minimize((SquaredNorm(u) / Steps) + Square(last));
        model.AddConstraints([Exp(last) >= 1.25, u[3] * u[7] <= 5]);
        Problem<double> problem = model.ToProblem();
        double[] x = [.. u.Select(control => Math.Cos(control.Index))], v = [.. u.Select(control => Math.Sin(control.Index) + 1)], y = [2, 3];
        double[] Gradient(double along)
        {
            (double[] g, double[] j) = (new double[Steps], new double[problem.JacobianRows.Length]);
            problem.EvalGj([.. x.Zip(v, (a, b) => a + (along * b))], g, j);
            for (int k = 0; k < j.Length; k++)
                g[problem.JacobianColumns.Span[k]] -= y[problem.JacobianRows.Span[k]] * j[k];
            return g;
        }

        double Lagrangian(double along)
        {
            double[] c = new double[2];
            problem.EvalFc([.. x.Zip(v, (a, b) => a + (along * b))], out double f, c);
            return f - (y[0] * c[0]) - (y[1] * c[1]);
        }

        double[] product = new double[Steps];
        problem.Evaluator.MultiplyHessian(x, y, v, product);
        Assert.Equal(Steps + 2, problem.JacobianRows.Length);
        Assert.Equal((Lagrangian(1e-5) - Lagrangian(-1e-5)) / 2e-5, Gradient(0).Zip(v, (a, b) => a * b).Sum(), 1e-7);
        Assert.Equal(Gradient(1e-5).Zip(Gradient(-1e-5), (a, b) => (a - b) / 2e-5), product, (a, b) => Math.Abs(a - b) < 1e-9);

        (Solution<double> quasi, Solution<double> byProducts) =
            (model.Solve(new() { HessianAvailable = false }), model.Solve(new() { SubproblemDirect = false }));
        Assert.Equal((Status.Solved, Status.Solved), (quasi.Status, byProducts.Status));
        Assert.Equal(quasi.Objective, byProducts.Objective, 1e-7);
    }

    [Fact]
    public void Mistakes_are_refused_with_their_cause()
    {
        static string Message(Func<object> mistake) => Assert.ThrowsAny<SystemException>(mistake).Message;
        var model = new Model<double>();
        (Variable<double> x, Expression<double>? leaked) = (model.AddVariable(), null);
        VectorFunction<double> twice = VectorFunction.Trace<double>(1, v => [2 * v[0]], "twice");
        model.SumOverRows([[1.0]], row => leaked = row[0] * x);
        model.Minimize(leaked!);
        (string Message, string Part)[] cases =
        [
            (Message(() => twice.Call(x, x)), "'twice' takes 1 inputs, but is given 2"),
            (Message(() => VectorFunction.Trace<double>(1, v => [v[1]])), "it has 1 inputs"),
            (Message(() => VectorFunction.Trace<double>(1, v => [v[0] * x])), "as one more input"),
            (Message(() => VectorFunction.External<double>(1, 2, v => v).Evaluate(1.0)), "returned 1 values, but must return 2"),
            (Message(() => VectorFunction.External<double>(1, 1, v => v, _ => new double[2, 1]).Jacobian(1.0)), "a Jacobian of 2 by 1"),
            (Message(() => model.SumOverRows([[1.0, 2], [1.0]], row => row[0])), "columns[1] has 1 values"),
            (Message(() => model.SumOverRows([[1.0, double.NaN]], row => row[0])), "columns[0][1] is NaN"),
            (Message(() => model.Solve()), "a row of data outside"),
            (Message(() => model.AddConstraint(x < 1)), "x0 < 1' cannot be a constraint"),
        ];
        Assert.All(cases, mistake => Assert.Contains(mistake.Part, mistake.Message, StringComparison.Ordinal));
        Assert.Equal("twice(Sin(x0))", twice.Call(Sin(x))[0].ToString());
    }
}
