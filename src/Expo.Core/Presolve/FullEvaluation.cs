namespace Expo.Presolve;

/// <summary>The stated problem's functions, and their values at the last point.</summary>
internal sealed class FullEvaluation<T>(Structure structure, UserProblem<T> user)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private T objective;

    public Coordinates Jacobian { get; } = structure.Jacobian ?? Coordinates.Empty;

    public T F => objective;

    public T[] C { get; } = new T[structure.M];

    public T[] G { get; } = new T[structure.N];

    public T[] J { get; } = new T[structure.Jacobian?.Count ?? 0];

    public T[] H { get; } = new T[structure.Hessian!.Count];

    public bool TryEvaluateAll(T[] x) => TryEvaluateFunctions(x) && TryEvaluateGradients(x, withJacobian: true);

    public bool TryEvaluateFunctions(T[] x)
    {
        Array.Clear(C);
        return user.Functions.EvalFc(x, out objective, C);
    }

    public bool TryEvaluateGradients(T[] x, bool withJacobian)
    {
        Array.Clear(G);
        if (!withJacobian && user.Functions is IGradient<T> alone)
            return alone.EvalG(x, G);

        Array.Clear(J);
        return user.Functions.EvalGj(x, G, J);
    }

    public bool TryEvaluateHessian(T[] x, T[] y)
    {
        Array.Clear(H);
        return user.Functions.EvalHl(x, y, H);
    }
}
