namespace Expo.Local.InteriorPoint.Point;

/// <summary>A primal-dual point and the functions' values there, in the method's units. Only a <see cref="TrialPoint{T}"/> can be written.</summary>
internal abstract class Iterate<T>(Bounds<T> bounds)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private protected T[] v = new T[bounds.N + bounds.M], y = new T[bounds.M], z = [], distance = [], c = new T[bounds.M], g = new T[bounds.N];

    public Bounds<T> Bounds { get; } = bounds;

    /// <summary>v = (x, s): the variables, then a slack per constraint. An equality's slack is fixed.</summary>
    public ReadOnlySpan<T> V => v;

    public ReadOnlySpan<T> X => v.AsSpan(0, g.Length);

    public ReadOnlySpan<T> Y => y;

    /// <summary>The multiplier of each bound, positive.</summary>
    public ReadOnlySpan<T> Z => z;

    /// <summary>The distance of v to each bound. It stays accurate and positive where v rounds to the bound.</summary>
    public ReadOnlySpan<T> Distance => distance;

    public T F { get; private protected set; }

    public ReadOnlySpan<T> C => c;

    public ReadOnlySpan<T> G => g;

    /// <summary>Whether f has no slope at all here, as in a system of equations.</summary>
    public bool HasZeroGradient => MaxNorm(G) == T.Zero;

    /// <summary>The multiplier of f in the Lagrangian: 1, or 0 while only the violation is minimised.</summary>
    public T ObjectiveWeight { get; private protected set; }

    /// <summary>The size of an entry of v, which is at least its unit.</summary>
    [MethodImpl(AggressiveInlining)]
    public T Size(int j) => AtLeast(1, T.Abs(v[j]));

    /// <summary>rᵢ = cᵢ − sᵢ.</summary>
    [MethodImpl(AggressiveInlining)]
    public T Residual(int i) => c[i] - v[g.Length + i];

    /// <summary>The amount by which cᵢ is outside its bounds.</summary>
    [MethodImpl(AggressiveInlining)]
    public T Violation(int i) => T.Abs(c[i] - Clamp(c[i], Bounds.Lower[g.Length + i], Bounds.Upper[g.Length + i]));

    /// <summary>The length at which a step along <paramref name="direction"/> meets a bound.</summary>
    public T Room(ReadOnlySpan<T> direction, bool backwards = false)
    {
        ReadOnlySpan<Bound<T>> list = Bounds.List;
        T fastest = T.Zero, sign = backwards ? T.One : T.NegativeOne;
        for (int k = 0; k < list.Length; k++)
            fastest = Max(sign * list[k].Sign * direction[list[k].Index] / distance[k], fastest);
        return T.One / fastest;
    }

    private protected void Exchange(Iterate<T> other)
    {
        (v, y, z, other.v, other.y, other.z) = (other.v, other.y, other.z, v, y, z);
        (distance, c, g, other.distance, other.c, other.g) = (other.distance, other.c, other.g, distance, c, g);
        (F, ObjectiveWeight, other.F, other.ObjectiveWeight) = (other.F, other.ObjectiveWeight, F, ObjectiveWeight);
    }
}
