using static System.FormattableString;

namespace Expo.Modeling.Delegates;

/// <summary>
/// Hands plain delegates to the general solver's quasi-Newton method, with differences for the gradients that are not given.
/// If the residuals come down to the error of those differences, that error becomes the tolerance.
/// </summary>
internal sealed class DifferencedProblem<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Residuals within this factor of the differences' error are as small as they will get. No error excuses more than the second.
    private const double FloorMargin = 30;
    private const double LoosestTolerance = 0.01;

    // The error is an estimate, so it counts only once the residuals have not halved for so many iterations.
    private const int IdleIterations = 4;

    private readonly Func<T[], T>[] functions;
    private readonly AxisDifferences<T>[] differences;
    private readonly Func<T[], T[]>? gradient;
    private readonly Box<T> box;
    private readonly Control<T> control;
    private readonly Stages<T> stages;
    private readonly T[] lower, upper, values;
    private T[] point = [];
    private int calls;

    // The objective's largest slope, the residual that the differences' error explains, and the last clear fall in the residual.
    private T slope, floor;
    private (T Residual, int Iteration) lead = (T.PositiveInfinity, 0);

    public DifferencedProblem(Func<T[], T> objective, Func<T[], T[]>? gradient, (T Lower, Func<T[], T> Function, T Upper)[] constraints, Box<T> box, Control<T> control)
    {
        (this.gradient, this.box, this.control, stages) = (gradient, box, control, new(control));
        functions = [x => Count(objective, x), .. constraints.Select(constraint => constraint.Function)];
        differences = Array.ConvertAll(functions, function => new AxisDifferences<T>(function, box));
        (lower, upper, values) = ([.. constraints.Select(constraint => constraint.Lower)], [.. constraints.Select(constraint => constraint.Upper)], new T[functions.Length]);
    }

    public Solution<T> Solve()
    {
        (int n, int m) = (box.Count, lower.Length);
        T[] x = [.. box.Start], y = new T[m], z = new T[n], c = new T[m];
        using var solver = new Expo<T, int>();
        Inform<T> Run(Control<T> stage)
        {
            solver.ResetControl(stage with { MaxEvaluations = -1 });
            if (solver.Import(n, m, JacobianPattern.Dense<int>(), HessianPattern.Absent<int>()) == Status.Imported)
                solver.SolveQuasiNewton(lower, upper, box.Lower, box.Upper, x, y, z, c, new T[n], EvalFc, EvalGj);
            return stages.Total(solver.Information) with { FunctionEvaluations = calls };
        }

        try
        {
            return new(Run(stages.Next(IsAtFloor)), x, y, z, c);
        }
        catch (StageEndedException)
        {
            x = stages.Point;
            Inform<T> inform = Run(stages.Next() with
            {
                AbsoluteDualAccuracy = 2 * floor,
                RelativeDualAccuracy = 2 * floor,
                AbsoluteComplementarityAccuracy = floor,
                RelativeComplementarityAccuracy = floor,
                AbsolutePrimalAccuracy = differences.Skip(1).Select(row => FloorMargin * row.Noise).Append(control.AbsolutePrimalAccuracy).Max(),
            });
            return new(inform.Status == Status.Solved ? inform with { Message = Invariant($"A minimum was found, to the accuracy of {floor:G1} that differences of these functions allow.") } : inform, x, y, z, c);
        }
    }

    private bool IsAtFloor(IterationReport<T> report)
    {
        T residual = T.Max(report.DualInfeasibility, T.Max(report.PrimalInfeasibility, report.ComplementarySlackness)), error = differences[0].Error;
        for (int i = 0; i < report.Y.Length; i++)
            error += T.Abs(report.Y.Span[i]) * differences[i + 1].Error;
        floor = Scalar.AtMost(LoosestTolerance, FloorMargin * error / T.Max(T.One, slope));
        lead = residual < 0.5 * lead.Residual ? (residual, report.Iteration) : lead;
        return floor > control.DualTolerance && residual <= floor && report.Iteration >= lead.Iteration + IdleIterations;
    }

    // The solver does not see the calls that differences make, so their limit is kept here.
    private T Count(Func<T[], T> objective, T[] x)
    {
        if (stages.Point.Length > 0 && control.MaxEvaluations >= 0 && calls >= control.MaxEvaluations)
            throw new SolveFailureException(Status.IterationLimit, Invariant($"The limit of {control.MaxEvaluations} evaluations was reached; raise it, or start from the returned point."));
        if (stages.Point.Length > 0)
            stages.Deadline.Check();
        calls++;
        return objective(x);
    }

    private bool EvalFc(ReadOnlySpan<T> x, out T f, Span<T> c)
    {
        MoveTo(x);
        f = values[0];
        values.AsSpan(1).CopyTo(c);
        return true;
    }

    private bool EvalGj(ReadOnlySpan<T> x, Span<T> g, Span<T> j)
    {
        MoveTo(x);
        if (gradient is not null)
        {
            T[] given = gradient([.. x]);
            Arguments<T>.RequireCount(given?.Length ?? 0, nameof(gradient), x.Length, "start");
            given.CopyTo(g);
        }

        for (int i = gradient is null ? 0 : 1; i < functions.Length; i++)
        {
            if (!differences[i].TryFill(point, values[i], i == 0 ? g : j.Slice((i - 1) * x.Length, x.Length)))
                return false;
        }

        slope = Scalar.MaxNorm<T>(g);
        return true;
    }

    private void MoveTo(ReadOnlySpan<T> x)
    {
        if (x.SequenceEqual(point))
            return;

        for (int i = 0; i < functions.Length; i++)
            values[i] = functions[i]([.. x]);
        point = [.. x];
    }
}
