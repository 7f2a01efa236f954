namespace Expo.Modeling;

/// <summary>
/// The optimality conditions at a solution, differentiated by a parameter p (Fiacco 1976). With Σ = |z|/distance and D = distance/|y|
/// it is the solver's Newton system, whose step tells the active bounds in any units. Σ and D then become 0 or ∞.
/// The factor serves every parameter, and its analysis every solve.
/// <code>
/// [ H + Σ   Jᵀ ] [  dx/dp ]     [ ∂(g − Jᵀy)/∂p ]
/// [ J      −D  ] [ −dy/dp ] = − [ ∂c/∂p         ]
/// </code>
/// </summary>
internal sealed class SensitivitySystem<T>(Problem<T> problem)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int n = problem.VariableCount, m = problem.ConstraintCount;
    private readonly Dictionary<int, Problem<T>> derivatives = [];
    private (SparseLdl<T, int> Solver, int[] Rows, int[] Columns)? analysed;

    // A variable on its bound, or a constraint without a multiplier, is out of the system.
    private (WholeSolution<T> At, bool[] IsOut, bool IsFactorised)? current;
    private bool isGaussNewton;

    /// <summary>For x and then c: 0 for an equality, and +∞ where there is no multiplier.</summary>
    public static T[] Distances(Problem<T> problem, Solution<T> solution)
    {
        ProblemData<T> data = problem.Data;
        T Distance(T value, T multiplier, T lower, T upper) => lower == upper ? T.Zero
            : T.IsZero(multiplier) ? T.PositiveInfinity
            : T.Max(T.Zero, multiplier > T.Zero != data.Maximize ? value - lower : upper - value);
        return
        [
            .. data.VariableLower.Select((lower, j) => Distance(solution.X.Span[j], solution.Z.Span[j], lower, data.VariableUpper[j])),
            .. data.ConstraintLower.Select((lower, i) => Distance(solution.C.Span[i], solution.Y.Span[i], lower, data.ConstraintUpper[i])),
        ];
    }

    /// <summary>
    /// The rates of f, and of the first entries of x and y, in the problem's own sense. Those of x and y are NaN if the system has no solution.
    /// </summary>
    public (T Objective, T[] X, T[] Y) Solve(WholeSolution<T> at, T[] parameters, int parameter, int variables, int constraints)
    {
        T sense = problem.Maximize ? T.NegativeOne : T.One;
        (T[] x, T[] y, bool[] isOut) = (at.Solution.X.ToArray(), Multipliers(at), Prepare(at, parameters, gaussNewton: false));

        // As one more variable, the parameter has the right-hand side for its derivatives.
        if (!derivatives.TryGetValue(parameter, out Problem<T>? wider))
            derivatives[parameter] =
                wider = problem.Extended(problem.Network!.WithVariables([n + 1 + parameter], Deadline.None), _ => "the parameter", _ => "");

        T[] vector = new T[n + m], g = new T[n + 1], jacobian = new T[wider.JacobianRows.Length], hessian = new T[wider.HessianRows.Length];
        wider.SetParameters(parameters);
        wider.EvalGj([.. x, parameters[parameter]], g, jacobian);
        wider.EvalHl([.. x, parameters[parameter]], y, hessian);
        for (int k = 0; k < jacobian.Length; k++)
            vector[n + wider.JacobianRows.Span[k]] += wider.JacobianColumns.Span[k] == n ? jacobian[k] : T.Zero;
        for (int k = 0; k < hessian.Length; k++)
        {
            if (wider.HessianRows.Span[k] == n && wider.HessianColumns.Span[k] < n)
                vector[wider.HessianColumns.Span[k]] = hessian[k];
        }

        T objective = sense * (g[n] - TensorPrimitives.Dot<T>(y, vector.AsSpan(n)));
        for (int k = 0; k < vector.Length; k++)
            vector[k] = isOut[k] ? T.Zero : -vector[k];

        SolveInPlace(vector);
        return (objective, vector[..variables], Array.ConvertAll(vector[n..(n + constraints)], rate => -sense * rate));
    }

    /// <summary>Part of the inverse, with the Hessian of Gauss and Newton, which is 2JᵀWJ.</summary>
    public T[,] Covariance(WholeSolution<T> at, T[] parameters, int[] variables)
    {
        T[] switchedOff = [.. parameters];
        switchedOff[problem.Data.CurvatureSwitch!.Value] = T.Zero;
        (bool[] isOut, var covariance, var column) = (Prepare(at, switchedOff, gaussNewton: true), new T[variables.Length, variables.Length], new T[n + m]);
        IReadOnlyList<int> undetermined = at.Solution.Inform.UndeterminedVariables;
        for (int j = 0; j < variables.Length; j++)
        {
            Array.Clear(column);
            column[variables[j]] = isOut[variables[j]] ? T.Zero : Scalar.Of<T>(2);
            SolveInPlace(column);
            for (int i = 0; i <= j; i++)
                covariance[i, j] = covariance[j, i] = undetermined.Contains(variables[i]) || undetermined.Contains(variables[j]) ? T.NaN : column[variables[i]];
        }

        return covariance;
    }

    private T[] Multipliers(WholeSolution<T> at) => Array.ConvertAll(at.Solution.Y.ToArray(), multiplier => problem.Maximize ? -multiplier : multiplier);

    /// <summary>Factorises unless that has been done, and returns what is out of the system.</summary>
    private bool[] Prepare(WholeSolution<T> at, T[] parameters, bool gaussNewton)
    {
        if (!ReferenceEquals(current?.At, at) || isGaussNewton != gaussNewton)
            (isGaussNewton, current) = (gaussNewton, Factorise(at, parameters, at.Solution.X.ToArray(), Multipliers(at), gaussNewton));
        return current!.Value.IsOut;
    }

    private void SolveInPlace(T[] vector)
    {
        if (!(current!.Value.IsFactorised && analysed!.Value.Solver.Solve(vector) <= Precision<T>.SqrtEpsilon))
            Array.Fill(vector, T.NaN);
    }

    private (WholeSolution<T>, bool[], bool) Factorise(WholeSolution<T> at, T[] parameters, T[] x, T[] y, bool gaussNewton)
    {
        (SparseLdl<T, int> solver, int[] rows, int[] columns) = analysed ??= Analyse();
        var values = new T[rows.Length];
        problem.SetParameters(parameters);
        problem.EvalHl(x, gaussNewton ? new T[m] : y, values.AsSpan(n + m, problem.HessianRows.Length));
        problem.EvalGj(x, new T[n], values.AsSpan(n + m + problem.HessianRows.Length));
        for (int k = 0; k < n + m; k++)
            values[k] = k < n ? T.Abs(at.Solution.Z.Span[k]) / at.Distances[k] : T.IsZero(at.Distances[k]) ? T.Zero : -at.Distances[k] / T.Abs(y[k - n]);

        bool[] isOut = new bool[n + m];
        bool TryFactorise()
        {
            for (int k = 0; k < isOut.Length; k++)
                isOut[k] |= !T.IsFinite(values[k]);
            for (int k = 0; k < values.Length; k++)
                values[k] = !isOut[rows[k]] && !isOut[columns[k]] ? values[k] : k < n + m ? T.One : T.Zero;
            solver.Reset();
            return solver.Factorize(values) >= FactorStatus.Success;
        }

        bool isFactorised = TryFactorise();
        int[] undecided = [.. Enumerable.Range(0, n + m).Where(k => !isOut[k] && !T.IsZero(values[k]))];
        if (!isFactorised || undecided.Length == 0)
            return (at, isOut, isFactorised);

        // The step to exact complementarity takes away an active bound's distance, and another's multiplier (Tapia 1980).
        T sense = problem.Maximize ? T.NegativeOne : T.One;
        var step = new T[n + m];
        foreach (int k in undecided)
            step[k] = k < n ? -sense * at.Solution.Z.Span[k] : -T.CopySign(at.Distances[k], y[k - n]);
        solver.Solve(step);
        foreach (int k in undecided)
            (isOut[k], values[k]) = (step[k] / (k < n ? -T.CopySign(at.Distances[k], sense * at.Solution.Z.Span[k]) : y[k - n]) > 0.5, T.Zero);
        return (at, isOut, TryFactorise());
    }

    private (SparseLdl<T, int>, int[], int[]) Analyse()
    {
        int[] diagonal = [.. Enumerable.Range(0, n + m)];
        int[] rows = [.. diagonal, .. problem.HessianRows.Span, .. problem.JacobianRows.ToArray().Select(row => n + row)];
        int[] columns = [.. diagonal, .. problem.HessianColumns.Span, .. problem.JacobianColumns.Span];
        var solver = new SparseLdl<T, int>();
        return solver.Analyse(n + m, rows, columns) is var status && status >= FactorStatus.Success
            ? (solver, rows, columns)
            : throw new InvalidOperationException($"The system for the sensitivities cannot be analysed: {status}.");
    }
}
