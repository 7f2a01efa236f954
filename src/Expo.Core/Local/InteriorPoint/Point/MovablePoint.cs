namespace Expo.Local.InteriorPoint.Point;

/// <summary>The one writer of the current point. A part that moves it fills in <see cref="Trial"/>, and asks for that to be taken.</summary>
internal sealed class MovablePoint<T>(ScaledProblem<T> problem, Bounds<T> bounds) : CurrentPoint<T>(bounds, new(problem.Derivatives, problem.N, problem.M))
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T[] scratch = new T[problem.N + problem.M];

    /// <summary>The point being tried. Once that is taken, it holds the previous point.</summary>
    public TrialPoint<T> Trial { get; } = new(bounds);

    /// <summary>Makes the trial point a copy of this one.</summary>
    public TrialPoint<T> Edit() => Trial.CopyFrom(this);

    /// <summary>Takes the trial point, at whose x the functions and the Jacobian were last evaluated.</summary>
    public void Accept()
    {
        Exchange(Trial);
        if (problem.M > 0)
            problem.Derivatives.MultiplyJacobianTransposed(Y, force);
        VectorLoops.Invert(distance, Sized(ref inverse, distance.Length));
        Rounding.Refresh(this);
        Residuals = Residuals<T>.Of(this, Rounding, force, scratch);
    }

    /// <summary>Takes the trial point, whose functions are evaluated, unless its gradients cannot be.</summary>
    public bool TryMove()
    {
        bool evaluated = Trial.TryEvaluateGradients(problem);
        if (evaluated)
            Accept();
        else
            problem.TryEvaluateGradients(X, g);
        return evaluated;
    }

    /// <summary>Moves v and z as little as it can to bring each z·distance up to τ; z alone, if it cannot evaluate there.</summary>
    public void Recentre(T tau)
    {
        Array.Clear(scratch);
        ReadOnlySpan<Bound<T>> list = Bounds.List;
        for (int k = 0; k < list.Length; k++)
        {
            int j = list[k].Index;
            T wanted = Min(tau / Max(z[k], T.Sqrt(tau)), 0.25 * (Bounds.Upper[j] - Bounds.Lower[j]));
            scratch[j] += list[k].Sign * AtLeast(0, wanted - distance[k]);
        }

        Trial.Move(this, scratch, T.One);
        Trial.CopyMultipliers(this);
        _ = Trial.TryEvaluateFunctions(problem) && TryMove();
        TrialPoint<T> centred = Edit();
        for (int k = 0; k < list.Length; k++)
            centred.Z[k] = Max(z[k], tau / distance[k]);
        Accept();
    }
}
