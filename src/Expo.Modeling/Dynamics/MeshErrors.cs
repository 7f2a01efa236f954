namespace Expo.Modeling.Dynamics;

/// <summary>Estimates the error that each interval of a trajectory makes, from the trajectory as its user reads it.</summary>
internal sealed class MeshErrors<T>(Trajectory<T> path)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A rate that changes by d over an interval of length h bends a state away from its chord by d·h/8.
    private const double Sag = 0.125;

    private readonly Plant<T> plant = path.Plant;

    // The residual of a collocation polynomial vanishes at its own points, so it is taken at those of a finer rule (Patterson, Hager and Rao 2015).
    private readonly RadauRule<T> probes = new(path.Plant.Rule.Points.Length + 2);

    // Those of the states, and then the cost's.
    private readonly T[] sizes = [.. Heights(path), T.Abs(path.Objective)];
    private readonly T floor = Floor(path);

    public T[] Estimate()
    {
        var errors = new T[path.Places.Length];
        for (int k = 0; k < errors.Length; k++)
        {
            T[][] places = Array.ConvertAll(probes.Points, share => path.At(k, share));
            errors[k] = places.Select(Violation).Aggregate(plant.Transcription.Shoots ? ShotError(k) : Residual(k, places), T.Max);
        }

        // A control that the intervals cannot follow jumps between them, however exact the integration.
        for (int k = 1; k < errors.Length; k++)
        {
            T[] before = plant.Rates.Evaluate(path.At(k - 1, T.One)), after = plant.Rates.Evaluate(path.At(k, T.Zero));
            T jump = Sag * Largest(j => j < plant.States.Length ? after[j] - before[j] : T.Zero);
            (errors[k - 1], errors[k]) = (T.Max(errors[k - 1], jump * Length(k - 1)), T.Max(errors[k], jump * Length(k)));
        }

        return errors;
    }

    private static IEnumerable<T> Heights(Trajectory<T> path) =>
        path.Plant.States.Select(state => path.Places.SelectMany(nodes => nodes).Max(place => T.Abs(place[state.Symbol.Index])));

    /// <summary>What is added to every size, so that a state that stays at zero has one: 1, or less if all the states are.</summary>
    private static T Floor(Trajectory<T> path) => Heights(path).Max() is var most && most > T.Zero && most < T.One ? most : T.One;

    private T Excess(T lower, T value, T upper) => Scalar.Clamp(value, lower, upper) is var near ? T.Abs(value - near) / (floor + T.Abs(near)) : T.Zero;

    private T Length(int k) => path.Times[k + 1] - path.Times[k];

    // The cost of small states is usually their square.
    private T Largest(Func<int, T> error) =>
        sizes.Select((size, j) => T.Abs(error(j)) / (size + (j < plant.States.Length ? floor : floor * floor))).Aggregate(T.Max);

    /// <summary>By halving the steps. Unlike a residual, these errors add up, so each counts as if all intervals made it.</summary>
    private T ShotError(int k)
    {
        T[] coarse = path.Shoot(plant.Shot, k, Length(k)), fine = path.Shoot(plant.FinerShot, k, Length(k));
        return Largest(j => fine[j] - coarse[j]) / (path.Mesh[k + 1] - path.Mesh[k]);
    }

    private T Residual(int k, T[][] places)
    {
        var sums = new T[sizes.Length];
        for (int i = 0; i < places.Length; i++)
        {
            (T[] rates, T[] slopes) = (plant.Rates.Evaluate(places[i]), path.Combine(k, plant.Rule.Slopes(probes.Points[i])));
            for (int j = 0; j < sums.Length; j++)
                sums[j] += probes.Weights[i] * (j < slopes.Length ? T.Abs((Length(k) * rates[j]) - slopes[j]) : Length(k) * rates[j]);
        }

        for (int i = 0; i < plant.Rule.Points.Length; i++)
            sums[^1] -= plant.Rule.Weights[i] * Length(k) * plant.Rates.Evaluate(path.At(k, plant.Rule.Points[i]))[^1];
        return Largest(j => sums[j]);
    }

    private T Violation(T[] place) => plant.PathValues.Evaluate(place)
        .Zip(plant.Paths, (value, row) => row.Penalty is null ? Excess(row.Lower, value, row.Upper) : T.Zero)
        .Concat(plant.States.Select(state => state.Symbol.Index).Select(j => Excess(plant.Bounds[j].Lower, place[j], plant.Bounds[j].Upper)))
        .Aggregate(T.Max);
}
