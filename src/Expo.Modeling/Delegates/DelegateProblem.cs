using Expo.Local.Values;
using Expo.Modeling.Solving;
using Expo.Search;

namespace Expo.Modeling.Delegates;

/// <summary>Minimises plain delegates: by values alone where that applies, and otherwise by the general solver.</summary>
internal sealed class DelegateProblem<T>(Func<T[], T> objective, Func<T[], T[]>? gradient, (T Lower, Func<T[], T> Function, T Upper)[] constraints, Box<T> box)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Steps may cross a constraint that does not bind, but soon come back.
    private const int MostStepsOutside = 5;

    // A value like double.MaxValue or 1e300 stands for none.
    private static readonly T Wall = Precision<T>.Largest * Precision<T>.SqrtEpsilon * Precision<T>.EpsilonTo(0.25);

    private readonly Names names = new()
    {
        AreCode = true,
        Variables = new NameList(box.Count, j => Invariant($"x[{j}]")),
        Constraints = new NameList(constraints.Length, i => Invariant($"constraints[{i}]")),
    };

    // The general solver also knows what to do about a start that has no value, and about bad options.
    public Solution<T> Solve(Control<T> control)
    {
        bool suitsValues = gradient is null && box.Count <= ValueDescent<T>.MostVariables;
        return (!suitsValues ? null : constraints.Length == 0 ? SolveByValues(new(control)) : SolveIfNothingBinds(control)) ?? SolveInGeneral(control);
    }

    /// <summary>
    /// A minimiser within the bounds that happens to meet the constraints is one with them too, and takes far fewer calls.
    /// Null unless the start is strictly inside them.
    /// </summary>
    private Solution<T>? SolveIfNothingBinds(Control<T> control)
    {
        var c = new T[constraints.Length];
        if (Array.Exists(constraints, row => row.Lower == row.Upper) || !IsInside(box.Start, c))
            return null;

        (Deadline deadline, int outside) = (Deadline.Of(control), 0);
        bool Watch(IterationReport<T> report) => (outside = IsInside(report.X.Span, c) ? 0 : outside + 1) > 0
            ? outside <= MostStepsOutside
            : control.Progress?.Invoke(report with { Y = new T[c.Length] }) != false;
        if (SolveByValues(new(control with { Progress = Watch })) is not { } first)
            return null;
        if (first.Status is not (Status.Unbounded or Status.StepTooSmall) && outside == 0 && IsInside(first.X.Span, c))
            return new(first.Inform, first.X.ToArray(), new T[c.Length], first.Z.ToArray(), c);

        return Sequel<T>.Solve(control, deadline, first.Inform, SolveInGeneral);
    }

    private bool IsInside(ReadOnlySpan<T> x, T[] c) =>
        EvalConstraints(x, out _, c) && constraints.Zip(c).All(row => row.First.Lower < row.Second && row.Second < row.First.Upper);

    private Solution<T>? SolveByValues(Supervisor<T> supervisor)
    {
        var search = new Search<T>(new ValueSolver<T>(Objective, box, supervisor), Budget.Values, supervisor);
        SolveFailureException? failure = supervisor.Run(() => search.Solve(box.Start));
        return search.Outcome.Point is { } point
            ? new(supervisor.Conclude(Judge<T>.Report(search.Outcome, new(box, names), failure)), point.X, [], point.Z, [])
            : null;
    }

    private Solution<T> SolveInGeneral(Control<T> control)
    {
        (T[], T[]) rows = ([.. constraints.Select(constraint => constraint.Lower)], [.. constraints.Select(constraint => constraint.Upper)]);
        return DenseCallbacks<T>.Solve(control, names, box, rows, gradient is null || constraints.Length > 0 ? Supply.Values : Supply.Gradients, functions =>
        {
            functions.Fc = EvalFc;
            if (gradient is not null)
                (functions.G, functions.Gj, functions.Constraints) = (EvalG, (at, g, _) => EvalG(at, g), EvalConstraints);
        });
    }

    private T Objective(T[] x) => objective(x) is var value && value < Wall ? value : T.NaN;

    private bool EvalFc(ReadOnlySpan<T> x, out T f, Span<T> c)
    {
        f = Objective([.. x]);
        return EvalConstraints(x, out _, c);
    }

    private bool EvalConstraints(ReadOnlySpan<T> x, out T f, Span<T> c)
    {
        for (int i = 0; i < c.Length; i++)
            c[i] = constraints[i].Function([.. x]);
        f = T.Zero;
        return true;
    }

    private bool EvalG(ReadOnlySpan<T> x, Span<T> g)
    {
        T[] given = gradient!([.. x]);
        Arguments<T>.RequireCount(given?.Length ?? 0, nameof(gradient), x.Length, "start");
        given.CopyTo(g);
        return true;
    }
}
