namespace Expo.Tests;

/// <summary>The kinds whose rows are curved, or whose objective is a function of a sum.</summary>
internal sealed partial class Generator
{
    private KnownProblem Free(Truth truth, params List<Row> rows) => new("", truth, rows, Vector(_ => Whole(-9, 9)), Vector(_ => -Inf), Vector(_ => Inf));

    private Summand[] Around(double[] centre, Shape shape) => [.. centre.Select((value, j) => new Summand(1, shape, Axis(j), -value))];

    private double[] NotZero() => Vector(j => j == 0 ? Pick(-2, -1, 1, 2) : Whole(-3, 3));

    // One term for each variable, which need have no curvature at x*.
    private KnownProblem Unique() =>
        Free(Truth.Optimal, new Row(-Inf, Around(answer, Pick(Shape.Square, Shape.Quartic, Shape.Abs)), Inf)) with { IsUnique = true };

    // The nearest point of a half-space to a point outside it. The distance has no curvature along the way there.
    private KnownProblem Distance()
    {
        double[] a = NotZero();
        Row objective = new(-Inf, Around([.. answer.Zip(a, (x, step) => x - step)], Shape.Square), Inf) { Outer = new(1, Shape.Root, [1]) };
        return Free(Truth.Optimal, objective, Linear(Dot(a, answer), a, Inf)) with
        {
            Optimum = Math.Sqrt(Dot(a, a)),
            Scale = 1 + Math.Abs(Dot(a, answer)),
            IsUnique = true,
        };
    }

    // A linear objective over a ball, whose centre is x* plus the gradient.
    private KnownProblem Ball()
    {
        double[] g = NotZero();
        Row ball = new(-Inf, Around([.. answer.Zip(g, (x, step) => x + step)], Shape.Square), Dot(g, g));
        return Free(Truth.Optimal, Linear(-Inf, g, Inf), ball) with { Optimum = Dot(g, answer), Scale = Dot(g, g) + Math.Abs(Dot(g, answer)), IsUnique = true };
    }

    // The same ball again, beyond x* by a share of its radius.
    private KnownProblem AddBall(KnownProblem problem, double gap)
    {
        double[] g = problem.Rows[0].Terms[0].A;
        problem.Rows.Add(new(-Inf, Around([.. answer.Zip(g, (x, step) => x - ((1 + gap) * step))], Shape.Square), Dot(g, g)));
        return problem with { Truth = Truth.Infeasible };
    }

    // The constant counts for a hundredth of itself.
    private KnownProblem AddConstant(KnownProblem problem)
    {
        double constant = Pick(-1, 1) * Math.ScaleB(1, Whole(4, hasFewDigits ? 8 : 28));
        problem.Rows[0] = problem.Rows[0] with { Terms = [.. problem.Rows[0].Terms, new(1, Shape.Linear, new double[n], constant)] };
        return problem with { Optimum = problem.Optimum + constant, Scale = problem.Scale + Math.Abs(constant / 100) };
    }

    // log Σ (e^u + e^−u), which is nearly a kink from far away.
    private KnownProblem LogSumExp()
    {
        double[] at = Vector(_ => Whole(-5, 5)), rates = Vector(_ => Pick(0.25, 1, 4));
        Summand[] terms =
            [.. from j in Enumerable.Range(0, n) from rate in (double[])[rates[j], -rates[j]] select new Summand(1, Shape.Exp, Axis(j, rate), -rate * at[j])];
        return Free(Truth.Optimal, new Row(-Inf, terms, Inf) { Outer = new(1, Shape.Log, [1]) }) with { Optimum = Math.Log(2 * n), IsUnique = true };
    }

    // e^u + u = 1 for each of n independent combinations u, which vanish at the root.
    private KnownProblem Equations()
    {
        double[] root = Vector(_ => Whole(-5, 5));
        IEnumerable<Row> rows = Enumerable.Range(0, n).Select(i => Vector(j => j == i ? Pick(-2, 0.5, 1) : j < i ? Whole(-1, 1) : 0))
            .Select(a => new Row(1, [new(1, Shape.Exp, a, -Dot(a, root)), new(1, Shape.Linear, a, -Dot(a, root))], 1));
        return Free(Truth.Optimal, [Linear(-Inf, new double[n], Inf), .. rows]) with { IsUnique = true };
    }

    // log(1 + f) and −1/(1 + f) have the minimiser of f, and are concave away from it.
    private KnownProblem Flatten(KnownProblem problem)
    {
        Summand outer = Pick(new Summand(1, Shape.Log, [1]), new(-1, Shape.Reciprocal, [1]));
        problem.Rows[0] = problem.Rows[0] with { Terms = [.. problem.Rows[0].Terms, new(1, Shape.Linear, new double[n], 1)], Outer = outer };
        return problem with { Optimum = outer.Value([1.0]), Start = [.. answer.Select(x => x + Whole(-9, 9))] };
    }

    // A root or a logarithm that is steep at t = 0, but has a value there.
    private KnownProblem NearPole()
    {
        Summand term = Pick(new Summand(1, Shape.Root, []), new(1, Shape.Log, [], Math.ScaleB(1, -Whole(1, hasFewDigits ? 10 : 40))));
        KnownProblem problem = Extend(Convex(Shape.Square), term);
        double constant = term.Value<double>([]);
        return problem with { Truth = Truth.Optimal, Optimum = problem.Optimum + constant, Scale = problem.Scale + Math.Abs(constant) };
    }

    // A pole along the edge of a row, where no single variable need reach a bound.
    private KnownProblem SkewPole()
    {
        double[] a = NotZero();
        Summand pole = new(1, Shape.Log, a, -Dot(a, answer));
        Row objective = new(-Inf, [.. Around(answer, Shape.Square), Pick(pole, pole with { Weight = -1, Shape = Shape.Reciprocal })], Inf);
        return Free(Truth.Unbounded, objective, Linear(Dot(a, answer), a, Inf)) with { Start = [.. answer.Zip(a, (x, step) => x + step)] };
    }

    // Inside a parabola the objective falls without limit, but along no straight line.
    private KnownProblem CurvedRay() => new(
        "", Truth.Unbounded,
            [Linear(-Inf, [Pick(-2, 1), 0], Inf), new(-Inf, [new(1, Shape.Square, [1, 0], Whole(-5, 5)), new(-Whole(1, 4), Shape.Linear, [0, 1])], 0)],
        [Whole(-9, 9), Whole(-9, 9)], [-Inf, -Inf], [Inf, Inf]);

    // A logistic regression of data that a plane separates, on which the last variable has a part.
    private KnownProblem Separation()
    {
        double[] normal = Vector(j => j == n - 1 ? 1 : Whole(-2, 2));
        IEnumerable<double[]> points = Enumerable.Range(0, 4 * n).Select(k => k < n ? Axis(k) : Sparse()).Where(a => Dot(a, normal) != 0);
        Summand[] terms = [.. points.Select(a => new Summand(1, Shape.Softplus, [.. a.Select(entry => -Math.Sign(Dot(a, normal)) * entry)]))];
        return Free(Truth.NotAttained, new Row(-Inf, terms, Inf)) with { Start = new double[n] };
    }
}
