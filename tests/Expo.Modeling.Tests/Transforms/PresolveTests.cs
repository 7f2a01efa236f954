using FsCheck;
using FsCheck.Xunit;
using static Expo.Modeling.Functions;

namespace Expo.Modeling.Tests.Transforms;

public abstract class PresolveTests<T>(double tolerance)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Presolved = "Presolve leaves", AsStated = "solved as it was stated";

    private static readonly Control<T> On = new() { LeastPresolvedOrder = 0 }, Off = new() { Presolve = false };

    [Property(MaxTest = 150, Replay = "3,11")]
    public void Presolve_keeps_the_optimum_and_its_restored_multipliers_pass_the_outside_check(DoNotSize<int> seed, bool isLinear)
    {
        Problem<T> problem = Reducible(seed.Item, isLinear).ToProblem();
        (var log, SolutionCheck<T>? restored) = (new StringWriter(), null);
        bool Watch(IterationReport<T> report)
        {
            // A wrong way back would be made good by a second solve, so the points before that count.
            if (!log.ToString().Contains(AsStated, StringComparison.Ordinal) && restored?.Passes(tolerance) != true)
                restored = Check(problem, report.X, report.Y, report.Z);
            return true;
        }

        (Solution<T> on, Solution<T> off) = (problem.Solve(On with { PrintLevel = 1, Output = log, Progress = Watch }), problem.Solve(Off));

        Assert.Equal((Status.Solved, Status.Solved), (on.Status, off.Status));
        Assert.Equal(Number(off.Objective), Number(on.Objective), 30 * tolerance * Math.Max(1, Math.Abs(Number(off.Objective))));
        Assert.True(Check(problem, on.X, on.Y, on.Z).Passes(tolerance));
        Assert.Contains(Presolved, log.ToString(), StringComparison.Ordinal);
        Assert.True(restored?.Passes(tolerance) ?? on.Inform.Iterations == 0, log.ToString());
    }

    [Property(MaxTest = 30, Replay = "5,13")]
    public void A_conflict_is_found_with_and_without_presolve_and_named_in_the_users_terms(DoNotSize<int> seed, bool isRepeated)
    {
        Model<T> model = Reducible(seed.Item, isLinear: true);
        (Variable<T> a, Variable<T> b, Variable<T> c) = (model.AddVariable(), model.AddVariable(), model.AddVariable(lower: T.Zero));
        Constraint<T>[] conflict = [model.AddConstraint(a + b >= Of(5)), model.AddConstraint((isRepeated ? a + b : a + b + c) <= Of(2))];
        foreach (Solution<T> solution in (Solution<T>[])[model.Solve(On), model.Solve(Off)])
        {
            Assert.Equal(Status.Infeasible, solution.Status);
            Assert.Equal(conflict.Select(row => row.Index), solution.Inform.ConflictingConstraints.Take(2).Order());
        }
    }

    [Fact]
    public void A_problem_that_presolve_decides_takes_no_iteration()
    {
        var model = new Model<T>();
        Variable<T>[] x = model.AddVariables(4, lower: T.Zero);
        Constraint<T>[] rows =
            [model.AddConstraint(Of(2) * x[0] == Of(6)), model.AddConstraint(x[1] - x[0] >= T.One), model.AddConstraint(x[2] + x[3] <= T.Zero)];
        model.Minimize(x[0] + (Of(5) * x[1]) - (Of(2) * x[2]) + x[3]);
        Solution<T> solution = model.Solve(On);

        solution.AssertAt([3, 4, 0, 0], 0);
        Assert.Equal([3, 5, -2], rows.Select(row => Number(solution.Multiplier(row))));
        Assert.Equal([0, 0, 0, 3], x.Select(variable => Number(solution.Multiplier(variable))));
        Assert.Equal((0, true, 23), (solution.Inform.Iterations, solution.Inform.Proved, Number(solution.Objective)));
    }

    [Fact]
    public void An_unbounded_problem_and_an_undetermined_variable_are_named_in_the_users_terms()
    {
        var model = new Model<T>();
        Variable<T>[] x = [.. ((string[])["fixed", "copy", "loose", "held"]).Select(name => model.AddVariable(lower: T.Zero, name: name))];
        x[0].Fix(T.One);
        model.AddConstraint(x[1] == Of(2) * x[2]);
        model.Minimize(Square(x[3] - x[0]) - x[2]);
        Assert.Contains("variable 'copy'", model.Solve(On) is { Status: Status.Unbounded } ray ? ray.Message : "", StringComparison.Ordinal);

        x[2].Upper = Of(3);
        model.Minimize(Square(x[3] - x[0]));
        Assert.Equal([1, 2], model.Solve(On).Inform.UndeterminedVariables);
    }

    [Fact]
    public void Progress_and_a_limit_give_points_of_the_stated_problem()
    {
        Problem<T> problem = Reducible(1, isLinear: false).ToProblem();
        List<T[]> points = [];
        bool Watch(IterationReport<T> report)
        {
            Assert.Equal((problem.ConstraintCount, problem.VariableCount), (report.Y.Length, report.Z.Length));
            points.Add(report.X.ToArray());
            return true;
        }

        Solution<T> cut = problem.Solve(On with { MaxIterations = 2, Progress = Watch });
        Assert.Equal((Status.IterationLimit, 2, 3), (cut.Status, cut.Inform.Iterations, points.Count));
        Assert.Contains(points, point => point.AsSpan().SequenceEqual(cut.X.Span));
        Assert.Equal(Number(Check(problem, cut.X, cut.Y, cut.Z).Primal), Number(cut.Inform.PrimalInfeasibility), tolerance);
        Assert.Equal(Status.Solved, problem.Solve(On, cut).Status);
    }

    [Fact]
    public void Declared_callbacks_are_presolved_within_their_bounds_and_a_repeated_solve_allocates_nothing()
    {
        Problem<T> problem = Reducible(2, isLinear: true).ToProblem();
        (int n, int m, bool isInside) = (problem.VariableCount, problem.ConstraintCount, true);
        (T[] x, T[] y, T[] z, T[] c, T[] gl) = (new T[n], new T[m], new T[n], new T[m], new T[n]);
        var log = new StringWriter();
        Control<T> control = On with { Traits = ProblemTraits.LinearConstraints | ProblemTraits.ConstantHessian };
        using var solver = new Expo<T, int>(control with { PrintLevel = 1, Output = log });
        solver.Import(n, m, JacobianPattern.Coordinate(problem.JacobianRows.Span, problem.JacobianColumns.Span), HessianPattern.Coordinate<int>([], []));
        (EvalGj<T> gradients, EvalHl<T> hessian, EvalFc<T> functions) = (problem.EvalGj, problem.EvalHl, (ReadOnlySpan<T> at, out T f, Span<T> rows) =>
        {
            for (int j = 0; j < n; j++)
                isInside &= at[j] >= problem.VariableLower.Span[j] && at[j] <= problem.VariableUpper.Span[j];
            return problem.EvalFc(at, out f, rows);
        }
        );
        long Solve()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            Array.Clear(x);
            Status status = solver.SolveHessianDirect(
                problem.ConstraintLower.Span, problem.ConstraintUpper.Span, problem.VariableLower.Span, problem.VariableUpper.Span,
                x, y, z, c, gl, functions, gradients, hessian);
            return status == Status.Solved ? GC.GetAllocatedBytesForCurrentThread() - before : -1;
        }

        Assert.True(Solve() > 0 && isInside);
        Assert.Contains(Presolved, log.ToString(), StringComparison.Ordinal);
        solver.ResetControl(control);
        Assert.Equal(0, Math.Min(Solve(), Solve()));
    }

    private static T Of(double value) => T.CreateChecked(value);

    private static double Number(T value) => double.CreateChecked(value);

    private static SolutionCheck<T> Check(Problem<T> problem, ReadOnlyMemory<T> x, ReadOnlyMemory<T> y, ReadOnlyMemory<T> z) => SolutionCheck<T>.Of(
        problem, problem.JacobianRows.Span, problem.JacobianColumns.Span, problem.ConstraintLower.Span, problem.ConstraintUpper.Span,
        problem.VariableLower.Span, problem.VariableUpper.Span, x.Span, y.Span, z.Span);

    /// <summary>A convex problem with a known feasible point, and rows of every kind that presolve removes.</summary>
    private static Model<T> Reducible(int seed, bool isLinear)
    {
        (var random, var model) = (new Random(seed), new Model<T>());
        int[] point = [.. Enumerable.Range(0, 24).Select(_ => random.Next(-3, 4))];
        Variable<T>[] x = [.. point.Select(value => model.AddVariable(lower: Of(value - random.Next(3)), upper: Of(value + random.Next(4))))];
        for (int i = 0; i < 14; i++)
        {
            (int J, int Weight)[] terms = [.. Enumerable.Range(0, random.Next(5)).Select(_ => (random.Next(x.Length), random.Next(-4, 5)))];
            for (int copy = 0, copies = random.Next(5) / 4; copy <= copies; copy++)
            {
                int factor = copy == 0 ? 1 : -2, value = factor * terms.Sum(term => term.Weight * point[term.J]), kind = random.Next(4);
                model.AddRange(
                    kind == 0 ? T.NegativeInfinity : Of(value - (kind == 1 ? random.Next(3) : 0) + 1),
                    Sum(terms, term => Of(factor * term.Weight) * x[term.J]) + T.One,
                    Of(value + (kind < 2 ? random.Next(9) : 0) + 1));
            }
        }

        Expression<T> objective = Sum(x, variable => Of(random.Next(-9, 10) + 0.5) * variable);
        if (!isLinear)
            model.AddConstraint(Sum(4, j => Square(x[j] - Of(point[j]))) <= Of(2));
        model.Minimize(isLinear ? objective : objective + Sum(6, j => Exp(x[2 * j] / Of(2))));
        return model;
    }
}

public sealed class SinglePresolveTests() : PresolveTests<float>(2e-3);

public sealed class DoublePresolveTests() : PresolveTests<double>(1e-7);

public sealed class QuadPresolveTests() : PresolveTests<Float128>(1e-15);
