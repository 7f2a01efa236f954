namespace Expo.Search;

/// <summary>A flat ending may be one of many true minimisers, or a plateau. Only trying other points tells them apart.</summary>
internal sealed class SecondOpinion<T>(
    LocalSolver<T> solver, BestPoint<T> best, Findings<T> findings, Evidence evidence, Budget budget, Supervisor<T> supervisor)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The runs that would confirm a point, were every variable suspect. A few idle ones in a large model are the rule, and earn none.
    private const int RunsIfAllSuspect = 12;

    private readonly PlateauProbe<T> probe = new(solver, findings, budget);
    private readonly LimitProbe<T> limits = new(new(solver, best, supervisor.Settings), new(solver, best), best, findings, evidence);
    private readonly Valley<T> valley = new(solver, findings);
    private int escapes, rescalings, reflections, continuations;

    // The counts of improvements when the best point was last examined, and last rescaled: doing that again would repeat the run.
    private int examined, rescaled;

    public void Reset()
    {
        (escapes, rescalings, reflections, continuations) = (0, 0, 0, 0);
        valley.Reset();
    }

    /// <summary>Examines an ending, which may change its meaning, and returns the run that it calls for.</summary>
    public Start<T>? Next(ref Ending<T> ending)
    {
        // A steady decrease counts as unbounded only if runs in new units find no end to it.
        if (best.ShowsUnboundedDecrease && ending.Stop == StopReason.SteadyDecrease && continuations++ < budget.Continuations)
            return From(best.Point!.X, "the lowest point, in units of its own size", budget.RunIterations);
        if (best.ShowsUnboundedDecrease)
        {
            // A sum of squares may fall steadily for decades along a valley, so a fall that has not crossed zero needs a ray for its witness.
            findings.Clear();
            ending = ending with { Stop = best.Accuracy.Objective < T.Zero || limits.Run(hasConverged: false) ? StopReason.Unbounded : StopReason.Stalled };
            return null;
        }

        // The steps leave a true minimiser alone, so one that they have left for a lower place needs confirming.
        if (ending is { Stop: StopReason.Converged, Last.IsFeasible: false } && best.IsCurrent && Uses(Heuristic.Confirmation)
            && (ending.Last with { ViolationEffect = T.Zero }).IsClearlyBelow(best.Accuracy))
        {
            best.RunsToConfirm = RunsIfAllSuspect;
        }

        bool isNew = examined != best.Improvements && best.Accuracy.IsFeasible;
        if (examined != best.Improvements)
        {
            evidence.Variables.Clear();
            evidence.Leaving.Clear();
        }

        examined = best.Improvements;
        findings.Clear();
        solver.Examine(ending.Stop, best.IsCurrent || best.Point is null, findings, evidence);
        if (isNew && limits.Run(ending.HasConverged))
        {
            best.NoteUnbounded(best.Accuracy, best.Point!);
            ending = ending with { Stop = StopReason.Unbounded };
            return null;
        }

        T? height = findings.Suspects.Count > 0 && !solver.Traits.Has(ProblemTraits.Convex) && Uses(Heuristic.PlateauProbe)
            ? probe.Run(supervisor.MayRestart && escapes < budget.Escapes) : null;
        (bool isLower, int far) = (height < findings.ToBeat, FindFar(out int farCount));
        if (findings.Flaw != Flaw.None && (best.IsCurrent || isNew))
            best.Refuse(findings.Flaw);
        else if (best.Accuracy.Passes && best.IsCurrent)
            Qualify(findings.IsGlobal ? 0 : farCount + (height is null ? 0 : findings.Idle.Count), far, isLower);

        if (isLower && escapes++ < budget.Escapes)
            return From(probe.Lowest, "a lower point beyond the plateau", budget.RunIterations);

        if (!best.HasConstraints && best.IsCurrent)
            valley.Note(isEndless: far >= 0 || (findings.Flat.Count > 0 && !ending.HasConverged && !findings.IsGlobal));
        if (Uses(Heuristic.Reflection) && valley.Next() is var (end, origin) && reflections++ < budget.Reflections)
            return From(end, origin, budget.RestartIterations);
        if (isNew && limits.Lower is { } lower && escapes++ < budget.Escapes)
            return From(lower, "a lower point along a ray", budget.RestartIterations);

        return NeedsFinerUnits(ending) ? From(best.Point!.X, "the best point, in units of its own size", budget.RefiningIterations) : null;
    }

    private static Start<T> From(T[] x, string origin, int iterations) => new(RunKind.Rescaled, x, iterations, origin);

    private bool Uses(Heuristic heuristic) => supervisor.Settings.Uses(heuristic);

    /// <summary>Whether the answer is not resolved, or the steps could not follow its objective, tiny or still plainly falling, to its end.</summary>
    private bool NeedsFinerUnits(in Ending<T> ending)
    {
        Accuracy<T> point = best.Accuracy;
        bool isCoarse = point.HasTinyObjective || point.Decrease > Judge<T>.Near(supervisor.Control.ComplementarityTolerance) * point.ObjectiveSize;
        if (ending.Stop is not (StopReason.Converged or StopReason.Stalled or StopReason.Unfinished) || !point.Passes || best.Improvements == rescaled
            || !(point.IsUnresolved || (isCoarse && !ending.HasConverged)))
        {
            return false;
        }

        rescaled = best.Improvements;
        return Uses(Heuristic.Rescaling) && rescalings++ < budget.Rescalings;
    }

    /// <summary>
    /// Counts the variables that a flat direction has led far from their units, and returns one, or −1.
    /// A barrier does that to one in a wide box, or with one bound.
    /// </summary>
    private int FindFar(out int count)
    {
        (int far, count) = (-1, 0);
        foreach (int j in findings.Weak.Count > 0 ? findings.Weak : findings.Flat)
        {
            (T value, T lower, T upper) = (T.Abs(solver.X(j)), solver.Box.Lower[j], solver.Box.Upper[j]);
            if (value > Valley<T>.Far * solver.Unit(j) && (best.HasConstraints ? T.IsInfinity(Min(-lower, upper)) : Valley<T>.Far * value < upper - lower))
                (far, count) = (j, count + 1);
        }

        return far;
    }

    /// <summary>Notes what is undetermined at a point that passes, and how far to trust it.</summary>
    private void Qualify(int suspects, int far, bool isLower)
    {
        List<int> named = evidence.Variables;
        named.Clear();
        if (Uses(Heuristic.Confirmation))
            best.RunsToConfirm = (int)((long)RunsIfAllSuspect * suspects / solver.Box.Count);

        if (isLower && !supervisor.MayRestart)
        {
            named.AddRange(findings.Suspects);
            best.Refuse(Flaw.Plateau);
            return;
        }

        // The further x has run, the more its rounding would excuse.
        if (far >= 0 && !best.HasPassedStrictly)
        {
            evidence.Leaving.Add(far);
            best.Refuse(Flaw.Diverging);
            return;
        }

        // Both lists are in order.
        named.AddRange(findings.Flat);
        foreach (int j in findings.Idle)
        {
            if (findings.Flat.BinarySearch(j) < 0)
                named.Add(j);
        }

        foreach (int j in findings.Strict)
            named.Remove(j);
        named.Sort();
    }
}
