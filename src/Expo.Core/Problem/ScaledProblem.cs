using System.Numerics.Tensors;
using Expo.Method;
using Expo.Monitoring;
using static Expo.Scalar;

namespace Expo;

/// <summary>The problem as the method sees it: scaled, and evaluated at iterates.</summary>
internal sealed class ScaledProblem<T>(UserProblem<T> user, Scaling<T> scaling, DerivativeSource<T> derivatives, Supervisor<T> supervisor)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T[] userX = new T[user.N];

    public int N { get; } = user.N;

    public int M { get; } = user.M;

    public UserProblem<T> User { get; } = user;

    public Scaling<T> Scaling { get; } = scaling;

    public DerivativeSource<T> Derivatives { get; } = derivatives;

    /// <summary>Why the last failed evaluation failed.</summary>
    public EvaluationFault Fault { get; private set; }

    /// <summary>Evaluates F and C.</summary>
    public bool TryEvaluateFunctions(Iterate<T> point)
    {
        supervisor.CountFunctionEvaluation();
        ReadOnlySpan<T> x = UserX(point);
        Array.Clear(point.C);
        Phase interrupted = supervisor.Clock.Enter(Phase.Callbacks);
        bool evaluated = User.Functions.EvalFc(x, out T f, point.C);
        supervisor.Clock.Enter(interrupted);
        if (!evaluated)
            return Fail(new(Output.Functions));

        point.F = f * Scaling.Objective;
        if (Scaling.ScalesConstraints)
            TensorPrimitives.Multiply(point.C, Scaling.Constraint, point.C);
        if (!T.IsFinite(point.F))
            return Fail(new(Output.Objective));
        return IndexOfNotFinite<T>(point.C) is not (>= 0 and int bad) || Fail(new(Output.Constraint, bad));
    }

    /// <summary>Evaluates G, and makes this the point of the Jacobian.</summary>
    public bool TryEvaluateGradients(Iterate<T> point)
    {
        supervisor.GradientEvaluations++;
        T[] g = point.G, variable = Scaling.Variable;
        Array.Clear(g);
        if (Derivatives.EvaluateFirst(UserX(point), g) is { } fault)
            return Fail(fault);

        T objective = Scaling.Objective;
        for (int j = 0; j < g.Length; j++)
        {
            g[j] *= variable[j] * objective;
            if (T.IsFinite(g[j]))
                continue;
            if (!User.IsFixed(j))
                return Fail(new(Output.Gradient, j));
            g[j] = T.Zero;
        }

        return true;
    }

    public bool TryEvaluate(Iterate<T> point) => TryEvaluateFunctions(point) && TryEvaluateGradients(point);

    public bool TryEvaluateHessian(Iterate<T> point, ReadOnlySpan<T> y, T objectiveWeight) =>
        Derivatives.EvaluateSecond(UserX(point), point.G, y, objectiveWeight) is not { } fault || Fail(fault);

    private ReadOnlySpan<T> UserX(Iterate<T> point)
    {
        if (!Scaling.ScalesVariables)
            return point.V.AsSpan(0, N);

        // The clamp only acts if scaling a bound underflowed.
        for (int j = 0; j < userX.Length; j++)
            userX[j] = Clamp(point.V[j] * Scaling.Variable[j], User.Lower[j], User.Upper[j]);
        return userX;
    }

    private bool Fail(EvaluationFault fault)
    {
        Fault = fault;
        return false;
    }
}
