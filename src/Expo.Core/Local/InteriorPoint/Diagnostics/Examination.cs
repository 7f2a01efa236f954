namespace Expo.Local.InteriorPoint.Diagnostics;

/// <summary>Looks into the point at which a run has ended.</summary>
internal sealed class Examination<T>(CurrentPoint<T> point, ScaledProblem<T> problem, Flatness<T> flatness)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // With larger multipliers the Lagrangian says nothing of what f would be back on the constraints.
    private const double LargeMultiplier = 1e6;

    private readonly IdleVariables<T> idle = new(point, problem);

    /// <summary>Finds what is flat or idle at a feasible point.</summary>
    public void Run(in Accuracy<T> last, in StepRecord<T> steps, bool isAnswer, Findings<T> findings)
    {
        (T size, bool isFree) = (last.ObjectiveSize * problem.Scaling.Objective, problem.M == 0);
        idle.Find(size, steps.Taken == 0 ? T.One : steps.Staleness, findings.Idle, findings.Slopeless);
        if ((isAnswer || isFree) && problem.Derivatives.HasCurvature)
            flatness.Find(steps.Staleness, size, findings.Flat);
        idle.FindStrict(size, findings.Flat, findings.Strict);

        (bool isEquations, bool hasVanished) = (!isFree && point.HasZeroGradient, point.F >= T.Zero && point.F < Judge<T>.RoundingShare * size);
        findings.IsGlobal = isEquations || hasVanished || problem.User.Is(ProblemTraits.Convex);
        findings.ToBeat = -(Precision<T>.SqrtEpsilon * size) - (last.Resolution * problem.Scaling.Objective);
        if (isEquations || point.Residuals.LargestMultiplier >= LargeMultiplier)
            return;

        findings.Suspects.AddRange(findings.Idle);
        foreach (int j in findings.Flat)
        {
            if (isFree && !hasVanished && findings.Flat.Count <= Findings<T>.Few && !findings.Idle.Contains(j))
                findings.Suspects.Add(j);
        }
    }

    /// <summary>
    /// Finds the constraints and bounds that conflict at a minimum of the violation. In the user's units,
    /// a constraint with a large scale would win so completely that it would not seem to take part.
    /// </summary>
    public void FindConflict(Evidence conflict)
    {
        conflict.Constraints.Clear();
        conflict.Bounds.Clear();
        T least = Evidence.ConflictShare * MaxNorm(point.Y);
        for (int i = 0; i < point.Y.Length; i++)
        {
            if (T.Abs(point.Y[i]) >= least)
                conflict.Constraints.Add(i);
        }

        for (int j = 0; j < point.X.Length; j++)
        {
            T force = point.ConstraintForce[j], size = point.Size(j);
            if (T.Abs(force) * size >= least && point.RoomAlongForce(j) <= Evidence.ConflictShare * size)
                conflict.Bounds.Add((j, force < T.Zero));
        }
    }

    /// <summary>The change in the Lagrangian from the point to x, which is in the user's units. Without an objective it is per unit of ‖y‖₁.</summary>
    public T? Height(T[] x)
    {
        T[] units = problem.Scaling.Variable, scaled = idle.Copy();
        for (int j = 0; j < x.Length; j++)
            scaled[j] = x[j] == scaled[j] * units[j] ? scaled[j] : point.Bounds.Inside(j, x[j] / units[j], Precision<T>.SqrtEpsilon);
        TensorPrimitives.Multiply<T>(scaled, units, x);

        // What is left of the gap to an active bound says nothing of a variable's size.
        ReadOnlySpan<Bound<T>> list = point.Bounds.List;
        for (int k = 0; k < list.Length && list[k].Index is var j && j < x.Length; k++)
            x[j] = point.Distance[k] < point.Z[k] && scaled[j] == point.V[j] ? list[k].Value * units[j] : x[j];

        T? rise = idle.Rise(out bool isSame);
        return isSame ? null : point.ObjectiveWeight == T.Zero ? rise / VectorLoops.SumNorm(point.Y) : rise;
    }
}
