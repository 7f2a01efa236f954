namespace Expo.Linear;

/// <summary>The Newton system as an operator, with a positive definite preconditioner built from its products alone.</summary>
internal sealed class KktOperator<T>(ScaledProblem<T> problem)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Probes = 8;

    private readonly int n = problem.N;
    private readonly DerivativeSource<T> derivatives = problem.Derivatives;
    private readonly T[] inverseSize = new T[problem.N + problem.M];
    private readonly T[] probe = new T[problem.N + problem.M];
    private readonly T[] image = new T[problem.N + problem.M];
    private readonly T[] squares = new T[problem.N + problem.M];
    private readonly T[] force = new T[problem.N];

    public T[] Diagonal { get; } = new T[problem.N + problem.M];

    public void Multiply(ReadOnlySpan<T> v, Span<T> product)
    {
        derivatives.MultiplyHessian(v[..n], product[..n]);
        if (problem.M > 0)
        {
            derivatives.MultiplyJacobian(v[..n], product[n..]);
            derivatives.MultiplyJacobianTransposed(v[n..], force);
            for (int j = 0; j < n; j++)
                product[j] += problem.User.IsFixed(j) ? T.Zero : force[j];
        }

        for (int k = 0; k < v.Length; k++)
            product[k] += Diagonal[k] * v[k];
    }

    public void Precondition(ReadOnlySpan<T> v, Span<T> product)
    {
        for (int k = 0; k < v.Length; k++)
            product[k] = inverseSize[k] * v[k];
        if (derivatives.HasPreconditioner)
            derivatives.Precondition(Diagonal.AsSpan(0, n), v[..n], product[..n]);
    }

    /// <summary>
    /// Finds a diagonal S such that the rows of S·K·S have norms near 1, by Ruiz's iteration with each
    /// norm estimated from products with random signs (Bradley and Murray 2011). S² is the preconditioner.
    /// </summary>
    public void Equilibrate()
    {
        var noise = new Noise(0);
        for (int k = 0; k < inverseSize.Length; k++)
            inverseSize[k] = T.One / AtLeast(1, T.Abs(Diagonal[k]));

        for (int sweep = 0; sweep < 3; sweep++)
        {
            Array.Clear(squares);
            for (int round = 0; round < Probes; round++)
            {
                for (int k = 0; k < probe.Length; k++)
                    probe[k] = T.CopySign(T.Sqrt(inverseSize[k]), noise.Next<T>());
                Multiply(probe, image);
                for (int k = 0; k < probe.Length; k++)
                    squares[k] += image[k] * inverseSize[k] * image[k];
            }

            for (int k = 0; k < squares.Length; k++)
            {
                if (squares[k] > T.Zero && T.IsFinite(squares[k]))
                    inverseSize[k] /= Max(T.Sqrt(squares[k] / Probes), Precision<T>.SqrtEpsilon);
            }
        }
    }
}
