using Expo.Method.Point;
using static Expo.Scalar;

namespace Expo.Method.Restarts;

/// <summary>The constraints and the bounds that pull against each other at a minimum of the violation.</summary>
internal sealed class Conflict<T>(CurrentPoint<T> point)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A multiplier or a violation takes part if it is at least this share of the largest.</summary>
    public const double Share = 1e-4;

    public List<int> Constraints { get; } = [];

    /// <summary>Each variable that a bound holds back, and whether that is its lower one.</summary>
    public List<(int Variable, bool IsLower)> Bounds { get; } = [];

    public void Clear()
    {
        Constraints.Clear();
        Bounds.Clear();
    }

    /// <summary>Reads the current point. In the user's units, a constraint with a large scale would win so completely that it would not seem to take part.</summary>
    public void Note()
    {
        Clear();
        T least = Share * MaxNorm(point.Y);
        for (int i = 0; i < point.Y.Length; i++)
        {
            if (T.Abs(point.Y[i]) >= least)
                Constraints.Add(i);
        }

        for (int j = 0; j < point.X.Length; j++)
        {
            T force = point.ConstraintForce[j], size = AtLeast(1, T.Abs(point.V[j]));
            T distance = force < T.Zero ? point.V[j] - point.Bounds.Lower[j] : point.Bounds.Upper[j] - point.V[j];
            if (T.Abs(force) * size >= least && distance <= Share * size)
                Bounds.Add((j, force < T.Zero));
        }
    }
}
