using Expo.Modeling.Solving;

namespace Expo.Modeling.Dynamics;

/// <summary>Solves a problem of optimal control on ever finer meshes, each from the last one's trajectory.</summary>
internal static class MeshRefinement<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // An error at a corner does not fall at the method's order, so no interval is cut into more parts at once.
    private const int MostParts = 4;

    // That many cuts take an interval at a corner down to any precision's resolution.
    private const int MostMeshes = 40;

    public static Trajectory<T> Solve(Plant<T> plant, Control<T> control, Trajectory<T>? start)
    {
        foreach ((Variable<T> state, T? end) in plant.States.SelectMany(one => ((Variable<T>, T?)[])[(one.Symbol, one.First), (one.Symbol, one.Last)]))
        {
            if (end is { } value && (value < state.Lower || value > state.Upper))
                throw new InvalidOperationException(
                    Invariant($"An end of {Printable.Quote(state.Name)} is {value}, which is outside its bounds, {state.Lower} and {state.Upper}."));
        }

        (Deadline deadline, Transcription options) = (Deadline.Of(control), plant.Transcription);
        (T[] mesh, Inform<T> spent) = (Discretisation<T>.Uniform(options.Intervals), default);
        for (int meshes = 1; ; meshes++)
        {
            var grid = new Discretisation<T>(plant, mesh, start is null ? plant.Statement.Guess : Following(start));
            var path = new Trajectory<T>(grid, Sequel<T>.Solve(control, deadline, spent, rest => grid.Model.Solve(rest)));
            if (path.Status != Status.Solved || options.Tolerance is not { } wanted || path.Error <= T.CreateChecked(wanted))
                return path;

            (mesh, start, spent) = (Refined(path, T.CreateChecked(wanted)), path, path.Inform);
            if (mesh.Length - 1 <= options.MaxIntervals && mesh.Length > path.Mesh.Length && meshes < MostMeshes)
                continue;

            path.Inform = spent with
            {
                Status = Status.IterationLimit,
                Proved = false,
                Message = Invariant($"The trajectory is optimal on its {path.Places.Length} intervals, but their error is {path.Error:G2}; ")
                    + "raise the tolerance, MaxIntervals or the degree.",
            };
            return path;
        }
    }

    private static Func<Variable<T>, T, T> Following(Trajectory<T> path)
    {
        (T at, T[] place) = (T.NaN, []);
        return (symbol, share) =>
        {
            (at, place) = (share, share == at ? place : path.At(share));
            return symbol.Index < path.Plant.SymbolCount && T.IsFinite(place[symbol.Index]) ? place[symbol.Index] : path.Plant.Statement.Guess(symbol, share);
        };
    }

    private static T[] Refined(Trajectory<T> path, T tolerance)
    {
        List<T> mesh = [T.Zero];
        for (int k = 0; k < path.Places.Length; k++)
        {
            // A held control leaves a state second-order accurate.
            T wanted = T.Ceiling(T.RootN(path.Errors[k] / tolerance, path.Plant.Rule.Points.Length + 1)), width = path.Mesh[k + 1] - path.Mesh[k];
            int parts = width < Precision<T>.SqrtEpsilon ? 1 : wanted < T.CreateChecked(MostParts) ? int.CreateChecked(wanted) : MostParts;
            mesh.AddRange(Enumerable.Range(1, Math.Max(0, parts - 1)).Select(part => path.Mesh[k] + (part * width / T.CreateChecked(parts))));
            mesh.Add(path.Mesh[k + 1]);
        }

        return [.. mesh];
    }
}
