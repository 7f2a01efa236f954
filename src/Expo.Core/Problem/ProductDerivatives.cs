using Expo.Monitoring;
using static Expo.Scalar;

namespace Expo;

/// <summary>Derivatives known only through their products with vectors.</summary>
internal sealed class ProductDerivatives<T>(UserProblem<T> user, Scaling<T> scaling, Supervisor<T> supervisor, DelegateFunctions<T> callbacks) : DerivativeSource<T>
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

    public override bool HasPreconditioner => callbacks.Preconditioner is not null && hessianFactor > T.Zero;

    public override EvaluationFault? EvaluateFirst(ReadOnlySpan<T> at, Span<T> g)
    {
        at.CopyTo(x);
        Phase interrupted = supervisor.Clock.Enter(Phase.Callbacks);
        bool evaluated = callbacks.G!(x, g);
        supervisor.Clock.Enter(interrupted);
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

    public override void JacobianRowSizes(Span<T> sizes)
    {
        var noise = new Noise(1);
        sizes.Clear();
        for (int probe = 0; probe < Probes; probe++)
        {
            noise.Fill<T>(otherVariables);
            MultiplyJacobian(otherVariables, constraints);
            for (int i = 0; i < sizes.Length; i++)
                sizes[i] = Max(sizes[i], T.Abs(constraints[i]));
        }
    }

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

    private void ToUser(ReadOnlySpan<T> v)
    {
        for (int j = 0; j < v.Length; j++)
            variables[j] = user.IsFixed(j) ? T.Zero : v[j] * scaling.Variable[j];
    }

    private void Finish(bool evaluated, Phase interrupted, Span<T> product)
    {
        supervisor.Clock.Enter(interrupted);
        if (!evaluated)
            product.Fill(T.NaN);
    }
}
