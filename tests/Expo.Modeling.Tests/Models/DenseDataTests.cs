using Expo.Sparse;
using static Expo.Modeling.Functions;

namespace Expo.Modeling.Tests.Models;

/// <summary>Long sums of variables, and many dense rows.</summary>
public sealed class DenseDataTests
{
    [Fact]
    public void A_long_sum_is_one_node_however_it_is_written()
    {
        var model = new Model<double>();
        Variable<double>[] x = model.AddVariables(40, name: "x");
        double[] a = [.. Enumerable.Range(0, 40).Select(j => j % 7 - 3.0)];
        Expression<double> loop = 0;
        for (int j = 0; j < 40; j++)
            loop = a[j] < 0 ? loop - (x[j] * -a[j]) : loop + (a[j] * x[j]);
        int before = model.Graph.Count;

        Assert.Single(new[] { Dot(a, x).Node, Sum(40, j => a[j] * x[j]).Node, loop.Node }.Distinct());
        Assert.Equal(before + 1, model.Graph.Count);
        Assert.StartsWith("2 * (-3 * x[0] - 2 * x[1] - x[2] + x[4] + 2 * x[5]", (2 * loop).ToString(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Long_sums_have_the_values_and_derivatives_of_their_terms(int seed)
    {
        // Adding each term on the left makes ordinary nodes.
        Evaluated Evaluate(Func<IEnumerable<Expression<double>>, Expression<double>> sum)
        {
            (var random, var model) = (new Random(seed), new Model<double>());
            Variable<double>[] x = model.AddVariables(30);
            Expression<double> Row(bool isShuffled) => sum(Enumerable.Range(0, 30).Select(j => random.Next(-3, 4) * x[isShuffled ? random.Next(30) : j]));
            model.Minimize(Square(Row(false)) + sum(Enumerable.Range(0, 900).Select(k => random.Next(-2, 3) * x[k / 30] * x[k % 30])));
            foreach (Expression<double> row in new[] { x[0] - x[1], Row(false) + 2, Row(true), x[2] + x[5], Sin(Row(true) / 50), (3 * Row(false)) + Exp(x[1]) })
                model.AddConstraint(row <= 1);
            return Evaluated.Of(model.Copy().ToProblem(), [.. x.Select(_ => random.NextDouble())], [1, 2, 3, 4, 5, 6]);
        }

        Evaluate(Sum).AssertNear(Evaluate(terms => terms.Aggregate((total, term) => term + total)), 1e-12);
    }

    [Fact]
    public void Running_totals_stay_small_and_right_when_the_last_is_used_first()
    {
        var model = new Model<double>();
        Variable<double>[] x = model.AddVariables(2000);
        List<Expression<double>> totals = [x[0]];
        totals.AddRange(x.Skip(1).Select(variable => totals[^1] + variable));
        model.Minimize(Sum(x, variable => Square(variable - 1)));
        Solution<double> solution = model.Solve();

        Assert.Equal(2000, solution[totals[^1]], 1e-6);
        Parallel.For(0, 2000, k => Assert.Equal(2000 - k, solution[totals[1999 - k]], 1e-6));
        Assert.Single(Enumerable.Range(0, model.Graph.Count), node => model.Graph[node].Operation == Expressions.Operation.Linear);
        Assert.Throws<ArgumentException>(() => solution[Sum(x[..20]) + model.AddVariable()]);
    }

    [Fact]
    public void A_fit_takes_a_long_sum_of_its_parameters()
    {
        double[] t = [.. Enumerable.Range(0, 50).Select(i => i / 10.0)];
        FitResult<double> fit = Optimizer.Fit(
            (p, x) => x * Sum(p), t, [.. t.Select(value => 3 * value)], new double[20], options: new() { Fixed = [.. Enumerable.Range(1, 19)] });
        Assert.Equal(3, fit.Parameters[0], 1e-10);
    }

    [Theory]
    [InlineData("projection")]
    [InlineData("linear")]
    [InlineData("repeated rows")]
    [InlineData("equalities")]
    [InlineData("nonconvex")]
    [InlineData("quasi-Newton")]
    [InlineData("conflict")]
    public void Many_dense_rows_give_the_same_answer_condensed_as_in_the_whole_system(string kind)
    {
        (var random, var model) = (new Random(5), new Model<double>());
        Variable<double>[] x = model.AddVariables(20);
        x[3].Fix(0.01);
        double[][] rows = [.. Enumerable.Range(0, 2000).Select(_ => x.Select(_ => random.NextDouble() - 0.5).ToArray())];
        for (int i = 0; i < rows.Length; i++)
            model.AddRange(kind == "equalities" && i < 60 ? 1 : -1, Dot(rows[kind is "repeated rows" or "equalities" && i < 1000 ? i % 2 : i], x), 1);
        if (kind == "conflict")
            model.AddConstraint(Dot(rows[7], x) >= 1.5);
        model.Minimize(kind == "linear" ? Sum(x) : Sum(x, variable => Square(variable - 1)) - (kind == "nonconvex" ? 1.1 * Square(x[0]) : 0));
        var control = new Control<double> { HessianAvailable = kind != "quasi-Newton" };
        var whole = new WholeSystem();
        (Solution<double> condensed, Solution<double> expected) = (model.Solve(control), model.Solve(control with { LinearSolver = whole }));

        Assert.True(Linear.Condensation<double>.Suits(new(20, 2000, new(new int[40000], new int[40000]), null)) && whole.IsUsed);
        Assert.Equal((kind == "conflict" ? Status.Infeasible : Status.Solved, expected.Status), (condensed.Status, condensed.Status));
        Assert.Equal(expected.Inform.ConflictingConstraints.Order(), condensed.Inform.ConflictingConstraints.Order());
        if (kind != "conflict")
            condensed.AssertAt(expected.X.ToArray(), 1e-6);
    }

    private sealed class WholeSystem : ISymmetricSolverFactory
    {
        public string Name => "the whole system";

        public bool IsUsed { get; private set; }

        public ISymmetricSolver<T, TInt>? Create<T, TInt>(LdlOptions<T> options)
            where T : unmanaged, IFloatingPointIeee754<T>
            where TInt : unmanaged, IBinaryInteger<TInt>
        {
            IsUsed = true;
            return new SparseLdl<T, TInt>(options);
        }
    }
}
