namespace Expo.Differences.Check;

/// <summary>One run of the derivative check: the choice of a point, the first derivatives, then the second.</summary>
internal sealed class DerivativeAudit<T>(CheckedProblem<T> problem, Box<T> box, DerivativeCheckOptions<T> options)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Where the functions fail at the perturbed point, the perturbation shrinks by these factors.
    private static readonly double[] Retreats = [1, 1e-2, 1e-4, 0];

    private readonly FaultList<T> faults = new(options);
    private readonly List<string> omissions = [];
    private readonly Random random = new(1);

    public DerivativeReport<T> Run(ReadOnlySpan<T> start)
    {
        T[] x = new T[start.Length], y = [.. Enumerable.Range(0, problem.ConstraintCount).Select(i => (i % 2 == 0 ? T.One : -T.One) * RandomFraction())];
        foreach (double retreat in Retreats)
        {
            for (int j = 0; j < x.Length; j++)
            {
                T inside = box.Clamp(j, start[j]), size = T.IsZero(inside) ? T.One : T.Abs(inside);
                x[j] = inside + (box.Inward(j, inside, size * options.Perturbation) * RandomFraction() * T.CreateChecked(retreat));
            }

            if (problem.FirstDerivatives(x) is { } given
                && new DirectionalTest<T>(problem.Functions, given, x, options.Tolerance) is { IsEvaluated: true } test)
            {
                Check(test, given, x, y);
                return new(faults.All, [.. omissions.Distinct()], x, y);
            }
        }

        return new([], ["Nothing was checked: the functions or their gradients cannot be evaluated at or near the given point."], x, y);
    }

    private void Check(DirectionalTest<T> test, ColumnMatrix<T> given, T[] x, T[] y)
    {
        static DerivativeKind KindOf(int row) => row == 0 ? DerivativeKind.Gradient : DerivativeKind.Jacobian;

        bool finished = Search(given.RowCount, new(test, box, x, options)
        {
            Wants = row => !faults.IsFull(KindOf(row)),
            Found = (row, j, estimate) => faults.Add(KindOf(row), Math.Max(0, row - 1), j, given.Entry(row, j), estimate),
        });

        // The Hessian is checked against the first derivatives, so it takes all their faults to be known.
        if (problem.HasHessian && finished && !faults.IsFull(DerivativeKind.Gradient) && !faults.IsFull(DerivativeKind.Jacobian))
            CheckHessian(x, y);
        else if (problem.HasHessian)
            omissions.Add("The Hessian was not checked, since that needs right first derivatives.");

        foreach (DerivativeKind kind in Enum.GetValues<DerivativeKind>().Where(faults.IsFull))
            omissions.Add(Invariant(
                $"The search of the {(kind == DerivativeKind.Gradient ? "gradient" : kind)} ended at {options.MaxFaults} faults; there may be more."));
    }

    private void CheckHessian(T[] x, T[] y)
    {
        if (problem.SecondDerivatives(x, y) is not { } given
            || new DirectionalTest<T>(
                (at, values, sizes) => problem.LagrangianGradient(at, y, values, sizes), given, x, options.Tolerance) is not { IsEvaluated: true } test)
        {
            omissions.Add("The Hessian was not checked: it, or a first derivative, cannot be evaluated at the point.");
            return;
        }

        HashSet<int> spoilt = [.. faults.All.Select(fault => fault.Column)];
        if (spoilt.Count > 0)
            omissions.Add("The Hessian was not fully checked in the variables whose first derivatives are wrong.");

        Lazy<ColumnMatrix<T>?> otherSign = new(() => problem.SecondDerivatives(x, [.. y.Select(value => -value)]));
        Search(given.RowCount, new(test, box, x, options)
        {
            // The first derivatives for a fixed variable were not checked, and no solve uses them.
            Wants = row => !spoilt.Contains(row) && !box.IsFixed(row) && !faults.IsFull(DerivativeKind.Hessian),
            Found = (row, j, estimate) =>
            {
                bool signIsWrong = otherSign.Value?.Entry(row, j) is { } other && T.Abs(other - estimate) <= options.Tolerance * T.Abs(estimate);
                string advice = signIsWrong ? " It would be right with the opposite sign of y: the Lagrangian is f - y'c." : "";
                faults.Add(DerivativeKind.Hessian, Math.Max(row, j), Math.Min(row, j), given.Entry(row, j), estimate, advice);
            },
        });
    }

    /// <summary>Runs a search, notes what it left out, and tells whether it came to its end.</summary>
    private bool Search(int rowCount, FaultSearch<T> search)
    {
        search.Run(rowCount);
        if (search.Blocked.Count > 0)
        {
            string others = search.Blocked.Count > 1 ? Invariant($" and {search.Blocked.Count - 1} more") : "";
            omissions.Add($"The derivatives for {faults.Variable(search.Blocked[0])}{others} were not checked: "
                + "the functions cannot be evaluated on either side of the point.");
        }

        if (search.StoppedEarly)
        {
            omissions.Add(options.CancellationToken.IsCancellationRequested
                ? "The check was stopped before its end."
                : "The check gave up on disagreements that it could not trace to single entries; try a higher precision or a larger tolerance.");
        }

        return !search.StoppedEarly;
    }

    private T RandomFraction() => T.CreateChecked(0.5 + (0.5 * random.NextDouble()));
}
