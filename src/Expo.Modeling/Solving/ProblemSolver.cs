namespace Expo.Modeling.Solving;

/// <summary>Solves one problem, as often as asked, with one import and so one analysis.</summary>
internal sealed class ProblemSolver<T, TInt>(Problem<T> problem) : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
    where TInt : unmanaged, IBinaryInteger<TInt>
{
    private Expo<T, TInt>? solver;
    private bool hasHessian;

    public Solution<T> Solve(Control<T>? given, StartPoint<T>? start)
    {
        ProblemData<T> data = problem.Data;
        (int n, int m) = (problem.VariableCount, problem.ConstraintCount);
        T[] x = StartPoint<T>.Copy(start?.X ?? data.Start, n, "variables"), c = new T[m];
        T[] y = start is { Y.IsEmpty: true } ? new T[m] : StartPoint<T>.Copy(start?.Y ?? data.StartMultipliers, m, "constraints' multipliers");
        T[] z = start is { Z.IsEmpty: false } ? StartPoint<T>.Copy(start.Z, n, "bounds' multipliers") : new T[n];

        Control<T> control = Adapt(given ?? new(), start);
        if (!TryImport(control, out Inform<T> inform))
            return new(inform, x, y, z, c);

        ChangeSense(y, z);
        solver!.Checkpoint = start?.Checkpoint;
        if (problem.TakesProducts(control))
            solver.SolveWithProducts(
                data.ConstraintLower, data.ConstraintUpper, data.VariableLower, data.VariableUpper, x, y, z, c, new T[n],
                problem.EvalFc, ((IGradient<T>)problem).EvalG, MultiplyJacobian, MultiplyHessian);
        else if (hasHessian)
            solver.SolveHessianDirect(data.ConstraintLower, data.ConstraintUpper, data.VariableLower, data.VariableUpper, x, y, z, c, new T[n], problem);
        else
            solver.SolveQuasiNewton(
                data.ConstraintLower, data.ConstraintUpper, data.VariableLower, data.VariableUpper, x, y, z, c, new T[n], problem.EvalFc, problem.EvalGj);
        ChangeSense(y, z);

        inform = solver.Information;
        return new(problem.Maximize ? inform with { Objective = T.Zero - inform.Objective } : inform, x, y, z, c) { Checkpoint = solver.Checkpoint?.Copy() };
    }

    public void Dispose() => solver?.Dispose();

    private bool MultiplyJacobian(ReadOnlySpan<T> x, bool transpose, ReadOnlySpan<T> v, Span<T> product)
    {
        problem.Evaluator.MultiplyJacobian(x, transpose, v, product);
        return true;
    }

    private bool MultiplyHessian(ReadOnlySpan<T> x, ReadOnlySpan<T> y, ReadOnlySpan<T> v, Span<T> product)
    {
        problem.Evaluator.MultiplyHessian(x, y, v, product);
        return true;
    }

    private Control<T> Adapt(Control<T> control, StartPoint<T>? start) => control with
    {
        OneBasedIndexing = false,
        WarmStart = control.WarmStart || start is { Y.IsEmpty: false } or { Z.IsEmpty: false },
        Progress = problem.Maximize && control.Progress is { } progress
            ? report => progress(report with { Objective = T.Zero - report.Objective })
            : control.Progress,
    };

    private bool TryImport(Control<T> control, out Inform<T> failure)
    {
        failure = default;
        bool needsHessian = control.HessianAvailable && !problem.TakesProducts(control);
        if (solver is not null && hasHessian == needsHessian)
        {
            solver.ResetControl(control);
            return true;
        }

        Coordinates? hessian = needsHessian ? new(problem.Evaluator.Hessian.Rows, problem.Evaluator.Hessian.Columns) : null;
        solver?.Dispose();
        (solver, hasHessian) = (new(control) { VariableNames = problem.VariableNames, ConstraintNames = problem.ConstraintNames }, needsHessian);
        Coordinates jacobian = new(problem.Evaluator.Gradients.Rows, problem.Evaluator.Gradients.Columns);
        if (solver.Import(new Structure(problem.VariableCount, problem.ConstraintCount, jacobian, hessian)) == Status.Imported)
            return true;

        failure = solver.Information;
        solver.Dispose();
        solver = null;
        return false;
    }

    // Between the problem's own sense and the solver's, which always minimises.
    private void ChangeSense(T[] y, T[] z)
    {
        for (int k = 0; problem.Maximize && k < y.Length; k++)
            y[k] = T.Zero - y[k];
        for (int k = 0; problem.Maximize && k < z.Length; k++)
            z[k] = T.Zero - z[k];
    }
}
