namespace Expo;

/// <summary>The problem as the method sees it: scaled, and evaluated in the method's units.</summary>
internal sealed class ScaledProblem<T>(UserProblem<T> user, Scaling<T> scaling, DerivativeSource<T> derivatives, Supervisor<T> supervisor)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private T[] userX = [];

    // Whether the Hessian is that of the Jacobian's point. With constraints it depends on y too, and is never kept.
    private bool hasHessian;

    public int N { get; } = user.N;

    public int M { get; } = user.M;

    public UserProblem<T> User { get; } = user;

    public Scaling<T> Scaling { get; } = scaling;

    public DerivativeSource<T> Derivatives { get; } = derivatives;

    /// <summary>Why the last failed evaluation failed.</summary>
    public EvaluationFault Fault { get; private set; }

    /// <summary>The size that the user's start suggests for a variable, if that is at most 1. A later run's unit may be far less.</summary>
    public T StatedSize(int j) => AtMost(1, User.Box.Size(j, T.Zero)) / Scaling.Variable[j];

    /// <summary>Calls the user's function, in the user's units.</summary>
    public bool TryEvaluateUnscaled(ReadOnlySpan<T> x, out T f, Span<T> c)
    {
        supervisor.CountFunctionEvaluation();
        c.Clear();
        Phase interrupted = supervisor.Clock.Enter(Phase.Callbacks);
        bool evaluated = User.Functions.EvalFc(x, out f, c);
        supervisor.Clock.Leave(interrupted);
        return evaluated;
    }

    public bool TryEvaluateFunctions(ReadOnlySpan<T> x, out T f, Span<T> c)
    {
        if (!TryEvaluateUnscaled(UserX(x), out f, c))
            return Fail(new(Output.Functions));

        f *= Scaling.Objective;
        if (Scaling.ScalesConstraints)
            TensorPrimitives.Multiply(c, Scaling.Constraint, c);
        if (!T.IsFinite(f))
            return Fail(new(Output.Objective));
        return IndexOfNotFinite<T>(c) is not (>= 0 and int bad) || Fail(new(Output.Constraint, bad));
    }

    /// <summary>Evaluates g, and makes x the point of the Jacobian.</summary>
    public bool TryEvaluateGradients(ReadOnlySpan<T> x, Span<T> g)
    {
        supervisor.GradientEvaluations++;
        hasHessian = false;
        T[] variable = Scaling.Variable;
        g.Clear();
        if (Derivatives.EvaluateFirst(UserX(x), g) is { } fault)
            return Fail(fault);

        T objective = Scaling.Objective;
        if (Scaling.ScalesVariables)
            ScaleGradient(g, variable, objective);
        else if (objective != T.One)
            TensorPrimitives.Multiply(g, objective, g);
        for (int j = IndexOfNotFinite<T>(g); j >= 0 && j < g.Length; j++)
        {
            if (T.IsFinite(g[j]))
                continue;
            if (!User.IsFixed(j))
                return Fail(new(Output.Gradient, j));
            g[j] = T.Zero;
        }

        return true;
    }

    public bool TryEvaluateHessian(ReadOnlySpan<T> x, ReadOnlySpan<T> g, ReadOnlySpan<T> y, T objectiveWeight)
    {
        if (!hasHessian && Derivatives.EvaluateSecond(UserX(x), g, y, objectiveWeight) is { } fault)
            return Fail(fault);

        hasHessian = M == 0 && Derivatives.HasCurvature;
        return true;
    }

    /// <summary>Has the formulas, if there are any, move a point in the user's units into their domain.</summary>
    public bool TryEnterDomain(Span<T> x) =>
        User.Formulas?.TryEnterDomain(x, User.Lower.AsSpan(0, N), User.Upper.AsSpan(0, N), supervisor.CheckInterruptionsNow) == true;

    private static void ScaleGradient(Span<T> g, ReadOnlySpan<T> units, T objective)
    {
        for (int j = 0; j < g.Length; j++)
            g[j] *= units[j] * objective;
    }

    private ReadOnlySpan<T> UserX(ReadOnlySpan<T> x)
    {
        if (!Scaling.ScalesVariables)
            return x;

        // The clamp only acts if scaling a bound underflowed.
        (T[] scaled, T[] unit, T[] lower, T[] upper) = (Sized(ref userX, N), Scaling.Variable, User.Lower, User.Upper);
        for (int j = 0; j < scaled.Length; j++)
            scaled[j] = Clamp(x[j] * unit[j], lower[j], upper[j]);
        return scaled;
    }

    private bool Fail(EvaluationFault fault)
    {
        Fault = fault;
        return false;
    }
}
