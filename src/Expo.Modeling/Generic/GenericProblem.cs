using Expo.Modeling.Delegates;

namespace Expo.Modeling.Generic;

/// <summary>
/// Minimises generic code. Without branches, one recording is a model of it. With them, it is recorded again at each point
/// where derivatives are wanted, and compiled again if it did anything else there.
/// </summary>
internal sealed class GenericProblem<T>(IGenericFunction objective, (T Lower, IGenericFunction Function, T Upper)[] constraints, Box<T> box)
    : IProblemFunctions<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly GrowingPattern jacobian = new(), hessian = new();
    private (Recording<T> Recording, Problem<T> Problem)? compiled;
    private T[] point = [];
    private bool hasLeaked;
    private bool wantsHessian;

    public Solution<T> Solve(Control<T> control)
    {
        var stages = new Stages<T>(control);
        Recording<T> first = Record(box.Start);
        if (!first.HasBranches && !hasLeaked)
        {
            foreach (Variable<T> variable in first.Model.Variables)
                (variable.Lower, variable.Upper) = (box.Lower[variable.Index], box.Upper[variable.Index]);
            return first.Model.Solve(stages.Deadline.Remainder(control)).Restated(stages.Total);
        }

        wantsHessian = control.HessianAvailable;
        jacobian.Foresee(constraints.Length, box.Count, isSymmetric: false);
        hessian.Foresee(box.Count, box.Count, isSymmetric: true);
        Compile(first);
        while (true)
        {
            T[] start = stages.Point.Length > 0 ? stages.Point : box.Start;
            try
            {
                return (hasLeaked ? SolveByDifferences(stages.Next(), start) : SolveExactly(stages.Next(), [.. start])).Restated(stages.Total);
            }
            catch (StageEndedException)
            {
                // The patterns have grown, or a value has leaked.
            }
        }
    }

    public bool EvalFc(ReadOnlySpan<T> x, out T f, Span<T> c)
    {
        f = objective.Evaluate(x);
        for (int i = 0; i < c.Length; i++)
            c[i] = constraints[i].Function.Evaluate(x);
        return true;
    }

    public bool EvalGj(ReadOnlySpan<T> x, Span<T> g, Span<T> j)
    {
        Problem<T> problem = ProblemAt(x);
        var entries = new T[problem.JacobianRows.Length];
        problem.EvalGj(x, g, entries);
        jacobian.Scatter(entries, j);
        return true;
    }

    public bool EvalHl(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> h)
    {
        Problem<T> problem = ProblemAt(x);
        var entries = new T[problem.HessianRows.Length];
        problem.EvalHl(x, y, entries);
        hessian.Scatter(entries, h);
        return true;
    }

    private Solution<T> SolveExactly(Control<T> control, T[] x)
    {
        (int n, int m, Problem<T> problem) = (x.Length, constraints.Length, compiled!.Value.Problem);
        T[] y = new T[m], z = new T[n], c = new T[m];
        using var solver = new Expo<T, int>(control) { VariableNames = problem.VariableNames };
        if (solver.Import(n, m, JacobianPattern.Coordinate<int>(jacobian.Rows, jacobian.Columns),
            HessianPattern.Coordinate<int>(hessian.Rows, hessian.Columns)) == Status.Imported)
            solver.SolveHessianDirect(problem.ConstraintLower.Span, problem.ConstraintUpper.Span, box.Lower, box.Upper, x, y, z, c, new T[n], this);
        return new(solver.Information, x, y, z, c);
    }

    private Solution<T> SolveByDifferences(Control<T> control, T[] start)
    {
        static Func<T[], T> Plain(IGenericFunction function) => x => function.Evaluate<T>(x);
        return new DelegateProblem<T>(Plain(objective), null,
            [.. constraints.Select(constraint => (constraint.Lower, Plain(constraint.Function), constraint.Upper))], box with { Start = start })
            .Solve(control)
            .Restated(inform => inform with
            {
                Message = inform.Message
                + " The code converts a value that depends on x to another number type, so differences stood in for its derivatives."
            });
    }

    private Recording<T> Record(ReadOnlySpan<T> x)
    {
        var recording = new Recording<T>(objective, constraints, x);
        hasLeaked |= recording.HasLeaked;
        return recording;
    }

    private Problem<T> ProblemAt(ReadOnlySpan<T> x)
    {
        if (!x.SequenceEqual(point))
        {
            Recording<T> recording = Record(point = x.ToArray());
            if (hasLeaked || (!recording.IsSameAs(compiled!.Value.Recording) && Compile(recording)))
                throw new StageEndedException();
        }

        return compiled!.Value.Problem;
    }

    // Returns whether a pattern has grown.
    private bool Compile(Recording<T> recording)
    {
        Problem<T> problem = recording.Model.ToProblem();
        compiled = (recording, problem);
        return jacobian.Admit(problem.JacobianRows.Span, problem.JacobianColumns.Span)
            | (wantsHessian && hessian.Admit(problem.HessianRows.Span, problem.HessianColumns.Span));
    }
}
