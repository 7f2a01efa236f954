namespace Expo.Modeling.Transforms;

/// <summary>The transforms through which every problem passes on its way to a solver, from a model or from a file. They are kept while they hold.</summary>
internal sealed class TransformChain<T>(Problem<T> stated)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static readonly Func<Problem<T>, Deadline, ITransform<T>?>[] Kinds = [KinkLifting<T>.Of];

    private readonly ITransform<T>?[] links = new ITransform<T>?[Kinds.Length];

    /// <summary>Solves the problem at the end of the chain.</summary>
    public delegate Solution<T> Solver(Problem<T> problem, Control<T> control, StartPoint<T>? start);

    /// <summary>The problems that the transforms have made so far.</summary>
    public IEnumerable<Problem<T>> Results => links.Select(link => link?.Result).OfType<Problem<T>>();

    public Solution<T> Solve(Control<T> control, StartPoint<T>? start, Deadline deadline, Solver solve) => Solve(0, stated, control, start, deadline, solve);

    private Solution<T> Solve(int k, Problem<T> problem, Control<T> control, StartPoint<T>? start, Deadline deadline, Solver solve)
    {
        if (k == links.Length)
            return solve(problem, control, start);

        if (links[k]?.Holds() == false)
        {
            stated.Release();
            Array.Clear(links, k, links.Length - k);
        }

        if ((links[k] ??= Kinds[k](problem, deadline)) is not { Result: { } result } link)
            return Solve(k + 1, problem, control, start, deadline, solve);

        Control<T> inner = control.Progress is { } progress ? control with { Progress = report => progress(link.Back(report)) } : control;
        return link.Back(Solve(k + 1, result, inner, link.Forward(start), deadline, solve));
    }
}
