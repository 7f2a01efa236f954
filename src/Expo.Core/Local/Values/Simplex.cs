namespace Expo.Local.Values;

/// <summary>
/// The search of Nelder and Mead (1965), for when slopes mislead, as at a kink. A simplex may collapse short
/// of a minimum, so it improves a point, but vouches for none.
/// </summary>
internal sealed class Simplex<T>(Sampler<T> sampler)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int StepsPerVariable = 200;

    // A fresh simplex has edges of this share of the variables' sizes.
    private const double FirstEdge = 0.05;

    private readonly Box<T> box = sampler.Box;

    /// <summary>The lowest corner, from a simplex whose edges point up or, for an odd number, down.</summary>
    public (T Value, T[] X) Search(T[] x, T f, int number)
    {
        List<(T Value, T[] X)> corners = [(f, x)];
        foreach (int j in Enumerable.Range(0, x.Length).Where(j => !box.IsFixed(j)))
        {
            T[] corner = [.. x];
            T edge = (number % 2 == 0 ? FirstEdge : -FirstEdge) * box.Size(j, x[j]);
            corner[j] = box.Add(j, x[j], box.Add(j, x[j], edge) == x[j] ? -edge : edge);
            corners.Add((sampler.At(corner), corner));
        }

        for (int step = 0; ; step++)
        {
            corners = [.. corners.OrderBy(corner => corner.Value)];
            if (step == StepsPerVariable * corners.Count || corners[^1].Value - corners[0].Value <= sampler.BendNoise)
                return corners[0];

            if (Replacement(corners) is { } better)
                corners[^1] = better;
            else
                corners = [corners[0], .. corners.Skip(1).Select(corner => Towards(corner.X, corners[0].X, 0.5))];
        }
    }

    // The worst corner is reflected through the centre of the others, and then expanded or contracted.
    private (T Value, T[] X)? Replacement(List<(T Value, T[] X)> corners)
    {
        (T worstValue, T[] worst) = corners[^1];
        var centre = new T[worst.Length];
        foreach ((_, T[] corner) in corners.SkipLast(1))
            TensorPrimitives.MultiplyAdd(corner, T.One / T.CreateChecked(corners.Count - 1), centre, centre);

        (T Value, T[] X) reflected = Towards(worst, centre, 2);
        if (reflected.Value < corners[0].Value)
            return Towards(worst, centre, 3) is var expanded && expanded.Value < reflected.Value ? expanded : reflected;
        if (reflected.Value < corners[^2].Value)
            return reflected;
        return Towards(worst, centre, reflected.Value < worstValue ? 1.5 : 0.5) is var contracted && contracted.Value < T.Min(reflected.Value, worstValue)
            ? contracted
            : null;
    }

    private (T Value, T[] X) Towards(T[] from, T[] to, double share)
    {
        T[] x = box.Move(from, [.. to.Zip(from, (a, b) => a - b)], Of<T>(share));
        return (sampler.At(x), x);
    }
}
