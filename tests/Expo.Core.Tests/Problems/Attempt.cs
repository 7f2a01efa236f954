namespace Expo.Tests.Problems;

/// <summary>A solver with a small problem imported, and the vectors of its solves.</summary>
public sealed class Attempt<T, TInt> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
    where TInt : unmanaged, IBinaryInteger<TInt>
{
    public Attempt(SmallProblem<T> problem, Control<T>? control = null, Sparse.ISymmetricSolver<T, TInt>? linearSolver = null)
    {
        (Problem, Solver) = (problem, new(control, linearSolver));
        (X, Y, Z, C, Gl) = (problem.Start, new T[problem.M], new T[problem.N], new T[problem.M], new T[problem.N]);
        Import(JacobianPattern.Dense<TInt>(), HessianPattern.Dense<TInt>());
    }

    /// <summary>The default tolerance, √ε.</summary>
    public static double Tolerance => double.CreateChecked(T.Sqrt(T.BitIncrement(T.One) - T.One));

    public SmallProblem<T> Problem { get; set; }

    public Expo<T, TInt> Solver { get; }

    public T[] X { get; }

    public T[] Y { get; }

    public T[] Z { get; }

    public T[] C { get; }

    public T[] Gl { get; }

    public Inform<T> Inform => Solver.Information;

    public double Objective => double.CreateChecked(Inform.Objective);

    public double[] Point => Array.ConvertAll(X, double.CreateChecked);

    internal SolutionCheck<T> Check =>
        SolutionCheck<T>.Of(Problem, Problem.JacobianRows, Problem.JacobianColumns, Problem.CLower, Problem.CUpper, Problem.XLower, Problem.XUpper, X, Y, Z);

    public Status Import(JacobianPattern<TInt> jacobian, HessianPattern<TInt> hessian) =>
        Solver.Import(TInt.CreateChecked(Problem.N), TInt.CreateChecked(Problem.M), jacobian, hessian);

    /// <summary>Solves with exact derivatives, any of whose callbacks may be replaced.</summary>
    public Attempt<T, TInt> Solve(EvalFc<T>? evalFc = null, EvalGj<T>? evalGj = null, EvalHl<T>? evalHl = null)
    {
        Solver.SolveHessianDirect(Problem.CLower, Problem.CUpper, Problem.XLower, Problem.XUpper, X,
            Y, Z, C, Gl, evalFc ?? Problem.EvalFc, evalGj ?? Problem.EvalGj, evalHl ?? Problem.EvalHl);
        return this;
    }

    public Attempt<T, TInt> SolveQuasiNewton()
    {
        Import(JacobianPattern.Dense<TInt>(), HessianPattern.Absent<TInt>());
        Solver.SolveQuasiNewton(Problem.CLower, Problem.CUpper, Problem.XLower, Problem.XUpper, X, Y, Z, C, Gl, Problem.EvalFc, Problem.EvalGj);
        return this;
    }

    public Attempt<T, TInt> SolveWithDifferences()
    {
        Import(JacobianPattern.Dense<TInt>(), HessianPattern.Absent<TInt>());
        Solver.SolveWithDifferences(Problem.CLower, Problem.CUpper, Problem.XLower, Problem.XUpper, X, Y, Z, C, Gl, Problem.EvalFc);
        return this;
    }

    public Attempt<T, TInt> SolveWithProducts()
    {
        var products = new MatrixProducts<T>(
            Problem, Problem.N, Problem.M, Problem.JacobianRows, Problem.JacobianColumns, Problem.HessianRows, Problem.HessianColumns);
        Import(JacobianPattern.Absent<TInt>(), HessianPattern.Absent<TInt>());
        Solver.SolveWithProducts(Problem.CLower, Problem.CUpper, Problem.XLower, Problem.XUpper, X, Y, Z,
            C, Gl, Problem.EvalFc, products.Gradient, products.JacobianProduct, products.HessianProduct);
        return this;
    }

    /// <summary>Asserts status 0, and that the independent check agrees, up to its own rounding.</summary>
    public Attempt<T, TInt> AssertSolved(double? tolerance = null)
    {
        Assert.True(Inform.Status == Status.Solved, Inform.Message);
        Assert.True(Check.Passes(tolerance ?? (1.5 * Tolerance)), $"Status 0, but {Check}");
        return this;
    }

    /// <summary>Asserts a status, and that its message has each of the given parts.</summary>
    public Attempt<T, TInt> AssertStatus(Status status, params string[] parts)
    {
        Assert.True(Inform.Status == status, $"{Inform.Status}: {Inform.Message}");
        Assert.All(parts, part => Assert.Contains(part, Inform.Message, StringComparison.Ordinal));
        return this;
    }

    /// <summary>Asserts that the outputs are finite, and that c, gl and the reported objective belong to x and y.</summary>
    public Attempt<T, TInt> AssertConsistent()
    {
        Assert.All(X.Concat(Y).Concat(Z).Concat(C).Concat(Gl), value => Assert.True(T.IsFinite(value)));
        T[] c = new T[Problem.M], g = new T[Problem.N], jacobian = new T[Problem.M * Problem.N];
        Problem.EvalFc(X, out T f, c);
        Problem.EvalGj(X, g, jacobian);
        Assert.Equal(f, Inform.Objective);
        Assert.Equal(c, C);
        for (int j = 0; j < Problem.N; j++)
        {
            T[] terms = [g[j], .. Y.Select((y, i) => -y * jacobian[(i * Problem.N) + j])];
            Assert.True(T.Abs(terms.Aggregate((a, b) => a + b) - Gl[j]) <= T.CreateChecked(Tolerance) * terms.Max(T.Abs));
        }

        return this;
    }

    public void Dispose() => Solver.Dispose();
}
