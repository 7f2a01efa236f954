namespace Expo.Modeling.Transforms;

/// <summary>
/// A solution of the problem that the solver saw, with each variable's and each constraint's distance to the bound that its multiplier belongs to.
/// </summary>
internal sealed record WholeSolution<T>(Problem<T> Problem, Solution<T> Solution, T[] Distances)
    where T : unmanaged, IFloatingPointIeee754<T>;
