namespace Expo;

/// <summary>Derivatives known only through their products with vectors.</summary>
internal sealed class ProductDerivatives<T>(UserProblem<T> user, Scaling<T> scaling, Supervisor<T> supervisor, DelegateFunctions<T> callbacks)
    : DerivativeSource<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Probes = 4;

    private readonly T[] x = new T[user.N];
    private readonly T[] userY = new T[user.M];
    private readonly T[] variables = new T[user.N];
    private readonly T[] otherVariables = new T[user.N];
    private readonly T[] constraints = new T[user.M];

    // The factor on the user's Hessian; zero while it is cleared.
    private T hessianFactor;

    private enum Operator { Jacobian, Transpose, Hessian }

    public override bool HasPreconditioner => callbacks.Preconditioner is not null && hessianFactor > T.Zero;

    public override EvaluationFault? EvaluateFirst(ReadOnlySpan<T> at, Span<T> g)
    {
        at.CopyTo(x);
        Phase interrupted = supervisor.Clock.Enter(Phase.Callbacks);
        bool evaluated = callbacks.G!(x, g);
        supervisor.Clock.Leave(interrupted);
        if (!evaluated)
            return new(Output.ObjectiveGradient);

        // One product shows whether the Jacobian exists here, while the step can still be taken back.
        new Noise(0).Fill<T>(otherVariables);
        if (user.M > 0)
            MultiplyJacobian(otherVariables, constraints);
        return IndexOfNotFinite<T>(constraints) >= 0 ? new(Output.JacobianProduct) : null;
    }

    public override EvaluationFault? EvaluateSecond(ReadOnlySpan<T> at, ReadOnlySpan<T> g, ReadOnlySpan<T> y, T weight)
    {
        supervisor.HessianEvaluations++;
        hessianFactor = scaling.UserMultipliers(y, weight, userY);
        new Noise(0).Fill<T>(otherVariables);
        MultiplyHessian(otherVariables, otherVariables);
        return IndexOfNotFinite<T>(otherVariables) >= 0 ? new(Output.HessianProduct) : null;
    }

    public override void ClearHessian() => hessianFactor = T.Zero;

    public override void MultiplyJacobian(ReadOnlySpan<T> v, Span<T> product)
    {
        ToUser(v);
        product.Clear();
        Phase interrupted = supervisor.Clock.Enter(Phase.Callbacks);
        Finish(callbacks.JacobianProduct!(x, transpose: false, variables, product), interrupted, product);
        for (int i = 0; i < product.Length; i++)
            product[i] *= scaling.Constraint[i];
    }

    public override void MultiplyJacobianTransposed(ReadOnlySpan<T> y, Span<T> product)
    {
        for (int i = 0; i < y.Length; i++)
            constraints[i] = y[i] * scaling.Constraint[i];
        product.Clear();
        Phase interrupted = supervisor.Clock.Enter(Phase.Callbacks);
        Finish(callbacks.JacobianProduct!(x, transpose: true, constraints, product), interrupted, product);
        for (int j = 0; j < product.Length; j++)
            product[j] *= scaling.Variable[j];
    }

    public override void MultiplyHessian(ReadOnlySpan<T> v, Span<T> product)
    {
        ToUser(v);
        product.Clear();
        if (hessianFactor == T.Zero)
            return;

        Phase interrupted = supervisor.Clock.Enter(Phase.Callbacks);
        Finish(callbacks.HessianProduct!(x, userY, variables, product), interrupted, product);
        for (int j = 0; j < product.Length; j++)
            product[j] = user.IsFixed(j) ? T.Zero : product[j] * hessianFactor * scaling.Variable[j];
    }

    public override void JacobianRowSizes(Span<T> sizes) => EstimateTerms(Operator.Jacobian, [], sizes);

    public override void JacobianTerms(ReadOnlySpan<T> v, Span<T> terms, bool transposed = false) =>
        EstimateTerms(transposed ? Operator.Transpose : Operator.Jacobian, v, terms);

    public override void HessianDiagonal(Span<T> diagonal) => EstimateTerms(Operator.Hessian, [], diagonal);

    public override void HessianTerms(ReadOnlySpan<T> v, Span<T> terms) => EstimateTerms(Operator.Hessian, v, terms);

    public override void Precondition(ReadOnlySpan<T> shift, ReadOnlySpan<T> v, Span<T> product)
    {
        for (int j = 0; j < v.Length; j++)
        {
            T unit = scaling.Variable[j];
            (otherVariables[j], variables[j]) = (shift[j] / (hessianFactor * unit * unit), user.IsFixed(j) ? T.Zero : v[j] / unit);
        }

        product.Clear();
        Phase interrupted = supervisor.Clock.Enter(Phase.Callbacks);
        Finish(callbacks.Preconditioner!(x, otherVariables, variables, product), interrupted, product);
        for (int j = 0; j < v.Length; j++)
            product[j] = user.IsFixed(j) ? v[j] : product[j] / (hessianFactor * scaling.Variable[j]);
    }

    /// <summary>The largest of a few products with v, or with ones if it is empty, whose entries are weighted at random.</summary>
    private void EstimateTerms(Operator matrix, ReadOnlySpan<T> v, Span<T> terms)
    {
        var noise = new Noise(1);
        Span<T> probe = matrix == Operator.Transpose ? constraints : otherVariables, image = matrix == Operator.Jacobian ? constraints : otherVariables;
        terms.Clear();
        for (int round = 0; round < Probes && (user.M > 0 || matrix == Operator.Hessian); round++)
        {
            for (int k = 0; k < probe.Length; k++)
                probe[k] = noise.Next<T>() * (v.IsEmpty ? T.One : v[k]);
            if (matrix == Operator.Jacobian)
                MultiplyJacobian(probe, image);
            else if (matrix == Operator.Transpose)
                MultiplyJacobianTransposed(probe, image);
            else
                MultiplyHessian(probe, image);
            for (int k = 0; k < terms.Length; k++)
                terms[k] = Max(terms[k], T.Abs(image[k]));
        }
    }

    private void ToUser(ReadOnlySpan<T> v)
    {
        for (int j = 0; j < v.Length; j++)
            variables[j] = user.IsFixed(j) ? T.Zero : v[j] * scaling.Variable[j];
    }

    private void Finish(bool evaluated, Phase interrupted, Span<T> product)
    {
        supervisor.Clock.Leave(interrupted);
        if (!evaluated)
            product.Fill(T.NaN);
    }
}
