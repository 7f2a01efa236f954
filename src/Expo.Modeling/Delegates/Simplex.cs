using System.Numerics.Tensors;

namespace Expo.Modeling.Delegates;

/// <summary>
/// The search of Nelder and Mead (1965), for when slopes mislead, as at a kink. A simplex may collapse short
/// of a minimum, so the search starts afresh while that helps. It improves a point, but vouches for none.
/// </summary>
internal sealed class Simplex<T>(Sampler<T> sampler, Action<T[], T> improved)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MostSearches = 10;
    private const int StepsPerVariable = 200;

    // A fresh simplex has edges of this share of the variables' sizes.
    private const double FirstEdge = 0.05;

    private readonly Box<T> box = sampler.Box;

    public void Improve(T[] x, T f)
    {
        for (int search = 0; search < MostSearches; search++)
        {
            (T value, x) = Search(x, f, search % 2 == 0 ? T.One : T.NegativeOne);
            if (value < f)
                improved(x, value);
            if (value >= f - sampler.BendNoise && search > 0)
                return;
            f = value;
        }
    }

    private (T Value, T[] X) Search(T[] x, T f, T sign)
    {
        List<(T Value, T[] X)> corners = [(f, x)];
        foreach (int j in Enumerable.Range(0, x.Length).Where(j => !box.IsFixed(j)))
        {
            T[] corner = [.. x];
            T edge = FirstEdge * sign * box.Size(j, x[j]);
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

    // The worst corner is reflected through the centre of the others, and then stretched or pulled back.
    private (T Value, T[] X)? Replacement(List<(T Value, T[] X)> corners)
    {
        (T worstValue, T[] worst) = corners[^1];
        var centre = new T[worst.Length];
        foreach ((_, T[] corner) in corners.SkipLast(1))
            TensorPrimitives.MultiplyAdd(corner, T.One / T.CreateChecked(corners.Count - 1), centre, centre);

        (T Value, T[] X) reflected = Towards(worst, centre, 2);
        if (reflected.Value < corners[0].Value)
            return Towards(worst, centre, 3) is var stretched && stretched.Value < reflected.Value ? stretched : reflected;
        if (reflected.Value < corners[^2].Value)
            return reflected;
        return Towards(worst, centre, reflected.Value < worstValue ? 1.5 : 0.5) is var pulled && pulled.Value < T.Min(reflected.Value, worstValue) ? pulled : null;
    }

    private (T Value, T[] X) Towards(T[] from, T[] to, double share)
    {
        T[] x = box.Move(from, [.. to.Zip(from, (a, b) => a - b)], Scalar.Of<T>(share));
        return (sampler.At(x), x);
    }
}
