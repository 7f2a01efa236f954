namespace Expo.Modeling.Fitting;

/// <summary>
/// A parameter that places a jump in the curve has no slope: the cost changes only as it passes a point. So it is tried in the gaps between
/// the points, from coarse to fine.
/// </summary>
internal static class StepPlaces<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // So many gaps are tried at each spacing. The next spacing covers this many of the last on each side of the best.
    private const int Tried = 64, Kept = 4;

    /// <summary>Lists the parameters that are such places, and moves the solver's point to their best gaps. Returns whether that lowered the cost.</summary>
    public static bool TryMove(FitObjective<T> objective, LeastSquaresSolver<T> solver)
    {
        (FitPoint<T> point, T cost, List<int> steps) = (solver.Point, solver.Point.Cost, solver.Steps);
        steps.Clear();
        for (int j = 0; j < point.P.Length; j++)
        {
            if (!T.IsZero(point.Norms[j]) || objective.Box.IsFixed(j) || !objective.MayJump(j))
                continue;

            foreach (T[] column in objective.Data.Predictors)
            {
                if (Best(solver, j, Gaps(column, objective.Box, j)) is not var (p, least) || least > cost + point.CostNoise || steps.Contains(j)
                    || !IsLevelInGap(objective, p, j, column))
                {
                    continue;
                }

                p.CopyTo(point.P, 0);
                cost = least;
                steps.Add(j);
            }
        }

        return cost < point.Cost - point.CostNoise;
    }

    /// <summary>Noise may hide a slope too, but then the cost is not the very same across a gap.</summary>
    private static bool IsLevelInGap(FitObjective<T> objective, T[] p, int j, T[] column)
    {
        T CostAt(T place) => objective.CostAt([.. p.Select((value, k) => k == j ? objective.Box.Clamp(j, (place / 2) + (value / 2)) : value)]);
        return CostAt(column.Where(x => x < p[j]).DefaultIfEmpty(p[j]).Max()) == CostAt(column.Where(x => x > p[j]).DefaultIfEmpty(p[j]).Min());
    }

    private static T[] Gaps(T[] column, Box<T> box, int j)
    {
        T[] sorted = [.. column.Distinct().Order()];
        return [.. sorted.Zip(sorted.Skip(1), (below, above) => box.Clamp(j, (below / 2) + (above / 2))).Distinct()];
    }

    /// <summary>Null unless the cost is higher in both of the next gaps, where there are any.</summary>
    private static (T[] P, T Cost)? Best(LeastSquaresSolver<T> solver, int j, T[] gaps)
    {
        Dictionary<int, (T[] P, T Cost)> tried = [];
        T CostIn(int gap)
        {
            T[] p = [.. solver.Point.P];
            p[j] = gaps[gap];
            return (tried.TryGetValue(gap, out var known) ? known : tried[gap] = (p, solver.Project(p))).Cost;
        }

        (int first, int last, int best) = (0, gaps.Length - 1, 0);
        for (int stride = gaps.Length; stride > 1; (first, last) = (Math.Max(0, best - (Kept * stride)), Math.Min(gaps.Length - 1, best + (Kept * stride))))
        {
            stride = 1 + ((last - first) / Tried);
            for (int gap = first; gap <= last; gap += stride)
                best = CostIn(gap) < CostIn(best) ? gap : best;
        }

        bool IsHigher(int gap) => gap < 0 || gap >= gaps.Length || CostIn(gap) > CostIn(best) + solver.Point.CostNoise;
        return gaps.Length > 1 && IsHigher(best - 1) && IsHigher(best + 1) ? tried[best] : null;
    }
}
