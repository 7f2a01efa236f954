namespace Expo.Tests;

/// <summary>
/// Draws problems around a point x* that is chosen first. The objective is made from the active rows and their multipliers, so that x*
/// meets the optimality conditions, and everything is convex, so that it is optimal. The other kinds then spoil that in known ways.
/// </summary>
internal sealed partial class Generator
{
    private const double Inf = double.PositiveInfinity;

    private static readonly (string Name, Func<Generator, KnownProblem> Make)[] Kinds =
    [
        ("face", g => g.Convex(Shape.Linear)),
        ("quadratic", g => g.Convex(Shape.Square)),
        ("smooth", g => g.Convex(g.Pick(Shape.Quartic, Shape.Hyperbola))),
        ("exponentials", g => g.Exponentials()),
        ("kinks", g => g.Convex(Shape.Abs)),
        ("repeated-rows", g => g.RepeatRows(g.Convex(g.Pick(Shape.Linear, Shape.Square)))),
        ("wide-box", g => g.Widen(g.Convex(g.Pick(Shape.Linear, Shape.Linear, Shape.Square)))),
        ("wide-bound", g => g.Widen(g.Exponentials())),
        ("far-optimum", g => g.FarOptimum()),
        ("big-m", g => g.AddBigM(g.Convex(Shape.Linear))),
        ("far-start", g => g.StartFar(g.Convex(g.Pick(Shape.Linear, Shape.Square, Shape.Quartic)))),
        ("conflict", g => g.Contradict(g.Convex(g.Pick(Shape.Linear, Shape.Linear, Shape.Square)))),
        ("wide-conflict", g => g.Widen(g.Contradict(g.Convex(Shape.Linear)))),
        ("conflict-and-ray", g => g.Contradict(g.Ray())),
        ("ray", g => g.Ray()),
        ("pole", g => g.Extend(g.Convex(Shape.Square), g.Pick(new Summand(-1, Shape.Reciprocal, []), new(1, Shape.Log, []), new(-1, Shape.Log, [])))),
        ("asymptote", g => g.Extend(g.Convex(Shape.Square), new(g.Whole(1, 9), g.Pick(Shape.Exp, Shape.Softplus, Shape.Reciprocal), []))),
        ("no-root", g => g.NoRoot()),
        ("unique", g => g.Unique()),
        ("distance", g => g.Distance()),
        ("ball", g => g.Ball()),
        ("balls-apart", g => g.AddBall(g.Ball(), gap: g.Pick(1, 0.25))),
        ("constant", g => g.AddConstant(g.Convex(g.Pick(Shape.Square, Shape.Hyperbola)))),
        ("log-sum-exp", g => g.LogSumExp()),
        ("equations", g => g.Equations()),
        ("nonconvex", g => g.Flatten(g.Unique())),
        ("near-pole", g => g.NearPole()),
        ("skew-pole", g => g.SkewPole()),
        ("curved-ray", g => g.CurvedRay()),
        ("separation", g => g.Separation()),
    ];

    private readonly Random random;
    private readonly bool hasFewDigits;
    private readonly int n;
    private readonly double size;
    private readonly double[] answer;

    private Generator(int seed, bool hasFewDigits)
    {
        (random, this.hasFewDigits) = (new(seed), hasFewDigits);
        (n, size) = (Whole(1, 5), Pick(1.0, 1, 1, hasFewDigits ? 16 : 1024));
        answer = Vector(_ => size * Whole(-5, 5));
    }

    public static IEnumerable<string> Names => Kinds.Select(kind => kind.Name);

    /// <summary>The problem with a seed. Single precision gets smaller numbers, so that its tolerance cannot change the outcome.</summary>
    public static KnownProblem Draw(int seed, bool hasFewDigits, string? kind = null)
    {
        var generator = new Generator(seed, hasFewDigits);
        (string name, Func<Generator, KnownProblem> make) = kind is null ? Kinds[seed % Kinds.Length] : Kinds.Single(each => each.Name == kind);
        KnownProblem problem = make(generator) with { Kind = name };
        double[] Units(int count) =>
            [.. Enumerable.Range(0, count).Select(_ => Math.ScaleB(1, generator.Whole(-1, 1) * generator.Whole(0, hasFewDigits ? 4 : 12)))];
        return generator.Whole(0, 3) > 0 ? problem : problem.InUnits(Units(problem.Start.Length), Units(problem.Rows.Count));
    }

    private static double Dot(double[] a, double[] b) => a.Zip(b, (p, q) => p * q).Sum();

    private static Row Linear(double lower, double[] a, double upper) => new(lower, [new(1, Shape.Linear, a)], upper);

    private int Whole(int least, int most) => random.Next(least, most + 1);

    private TItem Pick<TItem>(params TItem[] items) => items[random.Next(items.Length)];

    private double[] Vector(Func<int, double> entry) => [.. Enumerable.Range(0, n).Select(entry)];

    private double[] Sparse() => Vector(_ => Whole(0, 3) == 0 ? 0 : Whole(-4, 4));

    private double[] Axis(int axis, double length = 1) => Vector(j => j == axis ? length : 0);

    // Linear rows and bounds, and an objective with a few terms of a shape that are least at x*. With a direction, none of them limits that.
    private KnownProblem Convex(Shape shape, double[]? free = null)
    {
        (double[] g, double[] lower, double[] upper, List<Row> rows, double scale) = (new double[n], Vector(_ => -Inf), Vector(_ => Inf), [], 1);
        (double Lower, double Upper) Limit(double[] a, bool mayBeEquality)
        {
            (double value, double along, int side) = (Dot(a, answer), Dot(a, free ?? new double[n]), Pick(-1, 1));
            (bool isActive, bool isEquality) = (Whole(0, 2) > 0, mayBeEquality && along == 0 && Whole(0, 4) == 0);
            side = along == 0 ? side : Math.Sign(along);
            double y = isActive || isEquality ? side * Whole(0, 3) : 0, bound = isActive ? value : value - (side * Whole(1, 9));
            Array.ForEach([.. Enumerable.Range(0, n)], j => g[j] += y * a[j]);
            scale += Math.Abs(y) * Math.Max(1, Math.Abs(value));
            return isEquality ? (value, value) : side > 0 ? (bound, Inf) : (-Inf, bound);
        }

        for (int count = Whole(0, 4); count > 0 && Sparse() is var a && Limit(a, mayBeEquality: true) is var (low, high); count--)
            rows.Add(Linear(low, a, high));
        for (int j = 0; j < n; j++)
            (lower[j], upper[j]) = Whole(0, 2) == 0 ? Limit(Axis(j), mayBeEquality: false) : (-Inf, Inf);

        Summand[] terms = [.. Enumerable.Range(0, shape == Shape.Linear ? 0 : Whole(1, n + 1))
            .Select(_ => Sparse()).Select(a => new Summand(Whole(1, 4), shape, a, -Dot(a, answer)))];
        rows.Insert(0, new(-Inf, [new(1, Shape.Linear, g), .. terms], Inf));
        double optimum = rows[0].Evaluate<double>(answer);
        return new(
            "", Truth.Optimal, rows, Pick(new double[n], Vector(_ => Whole(-9, 9))), lower, upper)
        { Optimum = optimum, Scale = scale + Math.Abs(optimum) };
    }

    // A linear objective against a sum of exponentials, from a start that may be far up their sides.
    private KnownProblem Exponentials()
    {
        (double[] at, double[] rates, double[] weights) =
            (Vector(_ => Whole(-3, 3)), Vector(_ => Pick(-3, -1, -0.5, 0.5, 1, 3)), Vector(_ => Whole(1, 8) / 4.0));
        (double[] g, int reach) = (Vector(j => -weights[j] * rates[j]), Pick(1, 10, hasFewDigits ? 20 : 100));
        Row row = new(-Inf, [.. Enumerable.Range(0, n).Select(j => new Summand(weights[j], Shape.Exp, Axis(j, rates[j]), -rates[j] * at[j]))], weights.Sum());
        double[] lower = Vector(j => Whole(0, 2) == 0 ? at[j] - Whole(0, 3) : -Inf);
        return new("", Truth.Optimal, [Linear(-Inf, g, Inf), row], Vector(_ => Whole(-reach, reach)), lower, Vector(_ => Inf))
        {
            Optimum = Dot(g, at),
            Scale = 1 + Math.Abs(Dot(g, at)) + row.Upper,
        };
    }

    // A linear objective in a huge box, whose bounds do matter.
    private KnownProblem FarOptimum()
    {
        (double[] g, double width) = (Sparse(), Huge());
        double optimum = -width * g.Sum(Math.Abs);
        return new("", Truth.Optimal, [Linear(-Inf, g, Inf)], answer, Vector(_ => -width), Vector(_ => width)) { Optimum = optimum, Scale = 1 - optimum };
    }

    private double Huge() => Math.ScaleB(1, Whole(20, 50));

    private KnownProblem RepeatRows(KnownProblem problem)
    {
        foreach (Row row in problem.Rows[1..])
            problem.Rows.AddRange(Enumerable.Repeat(Linear(3 * row.Lower, [.. row.Terms[0].A.Select(a => 3 * a)], 3 * row.Upper), Whole(0, 2)));
        return problem;
    }

    private KnownProblem Widen(KnownProblem problem) => Huge() is var huge
        ? problem with { Lower = [.. problem.Lower.Select(b => Math.Max(b, -huge))], Upper = [.. problem.Upper.Select(b => Math.Min(b, huge))] }
        : problem;

    // aᵀx ≤ aᵀx* + M·(xⱼ − x*ⱼ + 1), which x* meets with room to spare.
    private KnownProblem AddBigM(KnownProblem problem)
    {
        (double[] a, int j, double m) = (Sparse(), Whole(0, n - 1), Math.ScaleB(1, Whole(6, hasFewDigits ? 10 : 24)));
        a[j] = -m;
        problem.Rows.Add(Linear(-Inf, a, Dot(a, answer) + m));
        return problem;
    }

    private KnownProblem StartFar(KnownProblem problem) => problem with { Start = Vector(_ => Pick(-1, 1) * Math.ScaleB(1, Whole(4, hasFewDigits ? 8 : 24))) };

    // Two rows that leave a gap between them, well above the tolerance.
    private KnownProblem Contradict(KnownProblem problem)
    {
        double[] a = Sparse();
        double value = Dot(a, answer), gap = Math.Max(1, Math.Abs(value)) * Math.ScaleB(1, -Whole(0, hasFewDigits ? 2 : 10));
        problem.Rows.AddRange(Linear(Pick(value, -Inf), a, value), Linear(value + gap, a, Inf));
        return problem with { Truth = Truth.Infeasible };
    }

    private KnownProblem Ray()
    {
        double[] direction = Vector(j => j == 0 ? Pick(-1, 1) : Whole(-1, 1));
        KnownProblem problem = Convex(Shape.Linear, direction);
        double[] g = Sparse();
        g[0] -= direction[0] * (Dot(g, direction) + Whole(1, 5));
        problem.Rows[0] = Linear(-Inf, g, Inf);
        return problem with { Truth = Truth.Unbounded };
    }

    // One more variable t ≥ 0, and a term in it that falls: without end if it is a logarithm or has a negative weight, and otherwise to 0.
    private KnownProblem Extend(KnownProblem problem, Summand term)
    {
        List<Row> rows = [.. problem.Rows.Select(row => row with { Terms = [.. row.Terms.Select(each => each with { A = [.. each.A, 0] })] })];
        rows[0] = rows[0] with { Terms = [.. rows[0].Terms, term with { A = [.. new double[n], term.Shape is Shape.Exp or Shape.Softplus ? -1 : 1] }] };
        return problem with
        {
            Truth = term.Shape == Shape.Log || term.Weight < 0 ? Truth.Unbounded : Truth.NotAttained,
            Rows = rows,
            Start = [.. problem.Start, Whole(1, 8) / 2.0],
            Lower = [.. problem.Lower, 0],
            Upper = [.. problem.Upper, Inf],
        };
    }

    private KnownProblem NoRoot()
    {
        (int sign, Shape shape) = (Pick(-1, 1), Pick(Shape.Reciprocal, Shape.Exp));
        Summand[] terms = [.. Enumerable.Range(1, Whole(1, 3)).Select(k => new Summand(sign * Whole(1, 400), shape, [shape == Shape.Exp ? -k : k], 1))];
        return new("", Truth.NoRoot, [Linear(-Inf, [0], Inf), new(0, terms, 0)], [Whole(0, 8) / 4.0], [0], [Inf]);
    }
}
