namespace Expo.Local.InteriorPoint.Point;

/// <summary>An iterate in the making.</summary>
internal sealed class TrialPoint<T>(Bounds<T> bounds) : Iterate<T>(bounds)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Nearer to a bound b than this times |b|, v − b has too few digits to serve as the distance.
    private static readonly T Resolution = 1000 * Precision<T>.Epsilon;

    // Keeps z/distance from overflowing.
    private static readonly T LeastDistance = T.Sqrt(Precision<T>.Smallest);

    public new Span<T> V => v;

    public new Span<T> Y => y;

    public new Span<T> Z => z;

    public new T ObjectiveWeight { get => base.ObjectiveWeight; set => base.ObjectiveWeight = value; }

    public bool TryEvaluateFunctions(ScaledProblem<T> problem)
    {
        bool evaluated = problem.TryEvaluateFunctions(X, out T f, c);
        F = f;
        return evaluated;
    }

    public bool TryEvaluateGradients(ScaledProblem<T> problem) => problem.TryEvaluateGradients(X, g);

    public void ExchangeWith(TrialPoint<T> other) => Exchange(other);

    public TrialPoint<T> CopyFrom(Iterate<T> other)
    {
        CopyMultipliers(other);
        other.V.CopyTo(v);
        other.Distance.CopyTo(distance);
        other.C.CopyTo(c);
        other.G.CopyTo(g);
        (F, ObjectiveWeight) = (other.F, other.ObjectiveWeight);
        return this;
    }

    public void CopyMultipliers(Iterate<T> other)
    {
        FitBounds();
        other.Y.CopyTo(y);
        other.Z.CopyTo(z);
    }

    /// <summary>Sets v and the distances to those a step from another point, which must be less than the room there is.</summary>
    public void Move(Iterate<T> from, ReadOnlySpan<T> direction, T length)
    {
        FitBounds();
        ObjectiveWeight = from.ObjectiveWeight;
        VectorLoops.Combine(T.One, from.V, length, direction, v);
        MoveDistances(from.Distance, direction, length, Resolution, LeastDistance);
    }

    /// <summary>
    /// Sets each slack to its constraint's value, as far as a margin from its bounds allows,
    /// and measures the distances of v from entry <paramref name="first"/> on.
    /// </summary>
    public void PlaceSlacks(T margin, int first)
    {
        FitBounds();
        for (int i = 0; i < c.Length; i++)
            v[g.Length + i] = Bounds.Inside(g.Length + i, c[i], margin);
        MeasureDistances(first);
    }

    /// <summary>Measures the distances of v from entry <paramref name="first"/> on.</summary>
    public void MeasureDistances(int first)
    {
        ReadOnlySpan<Bound<T>> list = Bounds.List;
        for (int k = 0; k < list.Length; k++)
        {
            if (list[k].Index >= first)
                distance[k] = Max(list[k].Sign * (v[list[k].Index] - list[k].Value), Max(LeastDistance, 0.25 * Precision<T>.Epsilon * T.Abs(list[k].Value)));
        }
    }

    /// <summary>Sets the slack of a one-sided constraint to its value, unless that would more than halve its distance.</summary>
    public void ResetSlacks()
    {
        ReadOnlySpan<Bound<T>> list = Bounds.List;
        for (int k = list.Length - 1; k >= 0 && list[k].Index >= g.Length; k--)
        {
            T value = c[list[k].Index - g.Length], gap = list[k].Sign * (value - list[k].Value);
            if (list[k].IsAlone && gap > Max(0.5 * distance[k], Resolution * T.Abs(list[k].Value)))
                (v[list[k].Index], distance[k]) = (value, gap);
        }
    }

    /// <summary>Gives each one-sided constraint the multiplier of its slack's bound, whose sign keeps a convex problem's Hessian convex.</summary>
    public void AlignMultipliers()
    {
        ReadOnlySpan<Bound<T>> list = Bounds.List;
        for (int k = list.Length - 1; k >= 0 && list[k].Index >= g.Length; k--)
        {
            if (list[k].IsAlone)
                y[list[k].Index - g.Length] = list[k].Sign * z[k];
        }
    }

    [MethodImpl(NoInlining)]
    private void MoveDistances(ReadOnlySpan<T> before, ReadOnlySpan<T> direction, T length, T resolution, T least)
    {
        ReadOnlySpan<Bound<T>> list = Bounds.List;
        Unchecked<T> to = new(v), after = new(distance);
        for (int k = 0; k < list.Length; k++)
        {
            ref readonly Bound<T> bound = ref list[k];
            T gap = bound.Sign * (to[bound.Index] - bound.Value), rounding = Max(resolution * T.Abs(bound.Value), least);
            if (gap <= rounding)
            {
                gap = Clamp(before[k] + (length * bound.Sign * direction[bound.Index]), Max(Precision<T>.Epsilon * before[k], least), Max(rounding, before[k]));
                to[bound.Index] = Clamp(bound.Value + (bound.Sign * gap), Bounds.Lower[bound.Index], Bounds.Upper[bound.Index]);
            }

            after[k] = gap;
        }
    }

    private void FitBounds()
    {
        if (z.Length != Bounds.Count)
            (z, distance) = (new T[Bounds.Count], new T[Bounds.Count]);
    }
}
