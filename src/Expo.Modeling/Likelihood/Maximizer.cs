namespace Expo.Modeling.Likelihood;

/// <summary>Takes a likelihood from its statement to its result.</summary>
internal sealed class Maximizer<T>(LogLikelihood<T> likelihood, Unknowns<T> unknowns, Control<T> control)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Sums over the rows leave this much rounding in a pivot. Where the solver has found a flat direction, its own accuracy leaves more.
    private static readonly T LeastPivot = Precision<T>.EpsilonTo(0.8), LeastFlatPivot = Precision<T>.EpsilonTo(0.4);

    public LikelihoodResult<T> Solve(bool withRobustErrors)
    {
        Model<T> model = likelihood.ModelOf(unknowns);
        Solution<T> solution = model.Solve(control);
        (Inform<T> inform, T[] p, Covariance<T>? covariance, int[] diverging) = (solution.Inform, solution.X.ToArray(), null, []);
        if (solution.Status is Status.Solved or Status.StepTooSmall)
        {
            var information = new Information<T>(model.ToProblem(), solution, unknowns.Box);
            covariance = information.Invert(LeastPivot);
            diverging = new Divergence<T>(likelihood, unknowns, solution, control).Find(covariance);
            inform = diverging.Length > 0 ? Diverged(inform, diverging) : inform.NotAttained ? inform with { Status = Status.StepTooSmall } : inform;
            (p, covariance) = inform.Status != Status.Solved ? (p, null)
                : (information.Parameters, inform.UndeterminedVariables.Count > 0 ? information.Invert(LeastFlatPivot) : covariance);
        }

        if (withRobustErrors)
            covariance?.Sandwich(likelihood.Scores(unknowns.Box, p));
        return new(likelihood, new(unknowns, p, covariance, T.One, null), control) { Inform = inform, Diverging = diverging };
    }

    private Inform<T> Diverged(in Inform<T> inform, int[] diverging) => inform with
    {
        Status = Status.StepTooSmall,
        NotAttained = true,
        Proved = false,
        UndeterminedVariables = [],
        Message = $"The likelihood has no maximum: it keeps rising as {string.Join(", ", diverging.Select(j => unknowns.Names[j]))} "
            + $"run{(diverging.Length == 1 ? "s" : "")} to infinity, as under separation of the outcomes; drop that term, or add bounds or a penalty.",
    };
}
