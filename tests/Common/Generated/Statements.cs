using System.Globalization;
using System.Text;
using Expo.Modeling;
using Expo.Modeling.Formats;

namespace Expo.Tests;

/// <summary>The ways in which a problem can reach the library.</summary>
internal enum Way
{
    Model,
    Nl,
    Mps,
    Callbacks,
    Generic,
    Delegate,
}

/// <summary>States a known problem in each of those ways, and solves it.</summary>
internal sealed class Statements<T>(KnownProblem problem) : IProblemFunctions<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int n = problem.Start.Length, m = problem.Rows.Count - 1;
    private readonly T[] start = Numbers(problem.Start), lower = Numbers(problem.Lower), upper = Numbers(problem.Upper);
    private readonly Row[] rows = [.. problem.Rows[1..]];

    /// <summary>A nonlinear problem has no MPS form, and goes as a .nl file instead.</summary>
    public (Inform<T> Inform, T[] X) Solve(Way way, Control<T> control)
    {
        Solution<T> solution = way switch
        {
            Way.Model => ToModel().Solve(control),
            Way.Mps when problem.IsLinear => Read("known.mps", ToMps()).Solve(control, new(start)),
            Way.Nl or Way.Mps => Read("known.nl", ToNl()).Solve(control),
            Way.Callbacks => SolveWithCallbacks(control),
            Way.Generic => Optimizer.Minimize(
                problem.Rows[0], start, lower, upper, rows.Select(row => (Number(row.Lower), (IGenericFunction)row, Number(row.Upper))), control),
            _ => Optimizer.Minimize(
                Plain(problem.Rows[0]), start, lower, upper, rows.Select(row => (Number(row.Lower), Plain(row), Number(row.Upper))), control: control),
        };
        return (solution.Inform, solution.X.ToArray());
    }

    public bool EvalFc(ReadOnlySpan<T> x, out T f, Span<T> c)
    {
        f = problem.Rows[0].Evaluate(x);
        for (int i = 0; i < m; i++)
            c[i] = rows[i].Evaluate(x);
        return true;
    }

    public bool EvalGj(ReadOnlySpan<T> x, Span<T> g, Span<T> j)
    {
        for (int i = 0; i <= m; i++)
        {
            (T[] inner, T outer) = (SlopesOfSum(problem.Rows[i], x), problem.Rows[i].Outer.Derivatives([problem.Rows[i].Sum(x)]).Slope);
            for (int k = 0; k < n; k++)
                (i == 0 ? g : j[((i - 1) * n)..])[k] = outer * inner[k];
        }

        return true;
    }

    public bool EvalHl(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> h)
    {
        for (int i = 0; i <= m; i++)
        {
            (Row body, T weight) = (problem.Rows[i], i == 0 ? T.One : -y[i - 1]);
            (T slope, T curvature) = body.Outer.Derivatives([body.Sum(x)]);
            AddSquare(h, weight * curvature, body.Outer.Shape == Shape.Linear ? new T[n] : SlopesOfSum(body, x));
            foreach (Summand term in body.Terms)
                AddSquare(h, weight * slope * term.Derivatives(x).Curvature, Numbers(term.A));
        }

        return true;
    }

    private static void AddSquare(Span<T> h, T weight, T[] v)
    {
        for (int row = 0, entry = 0; row < v.Length; row++)
        {
            for (int column = 0; column <= row; column++)
                h[entry++] += v[row] * v[column] == T.Zero ? T.Zero : weight * (v[row] * v[column]);
        }
    }

    private static T[] SlopesOfSum(Row row, ReadOnlySpan<T> x)
    {
        var slopes = new T[x.Length];
        foreach (Summand term in row.Terms)
        {
            for (int k = 0; k < slopes.Length; k++)
                slopes[k] += term.A[k] == 0 ? T.Zero : term.Derivatives(x).Slope * Number(term.A[k]);
        }

        return slopes;
    }

    private static T Number(double value) => T.CreateChecked(value);

    private static T[] Numbers(IEnumerable<double> values) => [.. values.Select(Number)];

    private static Func<T[], T> Plain(Row row) => x => row.Evaluate<T>(x);

    // With all its digits, so that it is exact in every precision.
    private static string Text(double value) => value.ToString("G40", CultureInfo.InvariantCulture);

    private static Problem<T> Read(string name, string text) =>
        ProblemFile.Read<T>(new ReadContext(new TextInput(name, Encoding.ASCII.GetBytes(text)), ReadLimits.Default), null);

    private Solution<T> SolveWithCallbacks(Control<T> control)
    {
        T[] x = [.. start], y = new T[m], z = new T[n], c = new T[m];
        using var solver = new Expo<T, int>(control);
        solver.Import(n, m, JacobianPattern.Dense<int>(), HessianPattern.Dense<int>());
        solver.SolveHessianDirect(Numbers(rows.Select(row => row.Lower)), Numbers(rows.Select(row => row.Upper)), lower, upper, x, y, z, c, new T[n], this);
        return new(solver.Information, x, y, z, c);
    }

    private Model<T> ToModel()
    {
        var model = new Model<T>();
        Variable<T>[] x = [.. start.Select((value, j) => model.AddVariable(value, lower[j], upper[j]))];
        Expression<T> Body(Row row) => row.Outer.ToExpression([Functions.Sum(row.Terms.Select(term => term.ToExpression(x)))]);
        model.Minimize(Body(problem.Rows[0]));
        Array.ForEach(rows, row => model.AddRange(Number(row.Lower), Body(row), Number(row.Upper)));
        return model;
    }

    private string ToNl()
    {
        static string Sum(string[] terms) => string.Concat(Enumerable.Repeat("o0\n", terms.Length - 1)) + string.Concat(terms);
        static string Formula(Summand term, string u) => $"o2\nn{Text(term.Weight)}\n" + term.Shape switch
        {
            Shape.Linear => u,
            Shape.Square => $"o5\n{u}n2\n",
            Shape.Quartic => $"o5\n{u}n4\n",
            Shape.Exp => $"o44\n{u}",
            Shape.Log => $"o43\n{u}",
            Shape.Reciprocal => $"o3\nn1\n{u}",
            Shape.Abs => $"o15\n{u}",
            Shape.Root => $"o39\n{u}",
            Shape.Hyperbola => $"o39\no0\nn1\no5\n{u}n2\n",
            _ => $"o43\no0\nn1\no44\n{u}",
        };
        static string Body(Row row) => Formula(
            row.Outer, Sum([.. row.Terms.Select(term => Formula(term, Sum([.. term.A.Select((a, j) => $"o2\nn{Text(a)}\nv{j}\n"), $"n{Text(term.B)}\n"])))]));
        static string Range(double low, double high) => (double.IsFinite(low), double.IsFinite(high)) switch
        {
            (true, true) => $"0 {Text(low)} {Text(high)}\n",
            (false, true) => $"1 {Text(high)}\n",
            (true, false) => $"2 {Text(low)}\n",
            _ => "3\n",
        };

        return $"g3 1 1 0\n{n} {m} 1 0 0\n{m} 1\n0 0\n{n} {n} {n}\n0 0 0 1\n0 0 0 0 0\n0 0\n0 0\n0 0 0 0 0\n"
            + string.Concat(rows.Select((row, i) => $"C{i}\n{Body(row)}")) + $"O0 0\n{Body(problem.Rows[0])}"
            + $"x{n}\n" + string.Concat(problem.Start.Select((x, j) => $"{j} {Text(x)}\n"))
            + (m > 0 ? "r\n" : "") + string.Concat(rows.Select(row => Range(row.Lower, row.Upper)))
            + "b\n" + string.Concat(problem.Lower.Zip(problem.Upper, Range));
    }

    private string ToMps()
    {
        static char Sense(Row row) => row.Lower == row.Upper ? 'E' : double.IsFinite(row.Lower) ? 'G' : 'L';
        static double Coefficient(Row row, int j) => row.Outer.Weight * row.Terms.Sum(term => term.Weight * term.A[j]);
        IEnumerable<int> columns = Enumerable.Range(0, n);
        return string.Join('\n', [
            "NAME known", "ROWS", " N r0", .. rows.Select((row, i) => $" {Sense(row)} r{i + 1}"),
            "COLUMNS", .. columns.SelectMany(j => problem.Rows.Select((row, i) => $" x{j} r{i} {Text(Coefficient(row, j))}")),
            "RHS", .. rows.Select((row, i) => $" rhs r{i + 1} {Text(Sense(row) == 'L' ? row.Upper : row.Lower)}"),
            "BOUNDS", .. columns.Select(j => double.IsFinite(problem.Lower[j]) ? $" LO b x{j} {Text(problem.Lower[j])}" : $" MI b x{j}"),
            .. columns.Where(j => double.IsFinite(problem.Upper[j])).Select(j => $" UP b x{j} {Text(problem.Upper[j])}"),
            "ENDATA", ""]);
    }
}
