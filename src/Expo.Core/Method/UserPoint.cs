using System.Numerics.Tensors;
using Expo.Sparse;
using static Expo.Scalar;

namespace Expo.Method;

/// <summary>An iterate as the user would receive it, with the stopping test applied in the user's units.</summary>
internal sealed class UserPoint<T>(int n, int m)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A bound counts as near within this share of its size, or of the variable's unit.
    private const double NearBound = 0.01;

    private const double DriftShare = 1e-2;

    // A point does not pass if the bound on the rounding of Jᵀy is this many times the tolerance.
    private const double RoundingAllowance = 30;

    // A typical rounding error in a residual.
    private static readonly T Rounding = 1e4 * Precision<T>.Epsilon;

    public T[] X { get; } = new T[n];

    public T[] Y { get; } = new T[m];

    public T[] Z { get; } = new T[n];

    public T[] C { get; } = new T[m];

    public T[] Gl { get; } = new T[n];

    public T Objective { get; private set; }

    public T Primal { get; private set; }

    public T Dual { get; private set; }

    public T Complementarity { get; private set; }

    /// <summary>The entry of (x, c) with the largest complementarity.</summary>
    public int SlackestBound { get; private set; }

    /// <summary>The sum of the squares of the amounts by which c is outside its bounds.</summary>
    public T SquaredViolation { get; private set; }

    public bool IsFeasible { get; private set; }

    /// <summary>Whether the point is feasible, or so near a solution that it ranks with those that are.</summary>
    public bool IsUsable { get; private set; }

    /// <summary>Whether the point meets the stopping test.</summary>
    public bool Passes { get; private set; }

    /// <summary>
    /// At most 1 once the objective is accurate, and the residuals are small in the method's units too.
    /// The stopping test alone is met too easily by tiny functions, tiny variables or many small residuals.
    /// </summary>
    public T Excess { get; private set; }

    /// <summary>Whether doubling some variable would lower f markedly, however small the gradient is.</summary>
    public bool IsDrifting { get; private set; }

    /// <summary>The size below which the objective counts as zero.</summary>
    public T ObjectiveUnit { get; private set; }

    public T Error => Max(Primal, Max(Dual, Complementarity));

    public void Measure(State<T> state)
    {
        (Iterate<T> point, ScaledProblem<T> problem, Bounds<T> bounds, Control<T> control) = (state.Point, state.Problem, state.Bounds, state.Control);
        ReadOnlySpan<T> constraintForce = m > 0 ? state.Residuals.ConstraintForce : [];
        Totals totals = default;
        MeasureConstraints(point, problem, bounds, control, ref totals);
        if (IsFeasible && m > 0 && MaxNorm<T>(point.G) == T.Zero)
        {
            // Without a gradient, as in a system of equations, y = 0 is exact.
            Array.Clear(Y);
            (totals.Slackness, totals.Gap) = (T.Zero, T.Zero);
            constraintForce = [];
        }

        MeasureVariables(point, constraintForce, problem, bounds, ref totals);

        T scale = AtLeast(1, totals.Gradient);
        Objective = point.F / problem.Scaling.Objective;
        ObjectiveUnit = problem.Scaling.ObjectiveUnit;
        (Dual, Complementarity, SlackestBound) = (totals.Dual / scale, totals.Slackness / scale, totals.SlackestBound);
        IsUsable = IsFeasible || (totals.Gradient > T.Zero && Error <= 100 * Max(control.AbsolutePrimalAccuracy, control.RelativePrimalAccuracy));
        T dualTolerance = Max(control.AbsoluteDualAccuracy, control.RelativeDualAccuracy * totals.Gradient);
        Passes = IsFeasible && T.IsFinite(totals.Gap + totals.Gradient + Objective)
            && totals.Dual <= dualTolerance
            && totals.Slackness <= Max(control.AbsoluteComplementarityAccuracy, control.RelativeComplementarityAccuracy * totals.Gradient)
            && (constraintForce.IsEmpty || ForceRounding(state) <= RoundingAllowance * dualTolerance);

        T primal = totals.ScaledPrimal / Max(control.AbsolutePrimalAccuracy, control.RelativePrimalAccuracy);
        T dual = totals.ScaledDual / (Max(ObjectiveUnit * AtLeast(1, problem.Scaling.Objective), totals.ScaledGradient) * Max(control.AbsoluteDualAccuracy, control.RelativeDualAccuracy));
        T gap = totals.Gap / (Max(T.Abs(Objective), ObjectiveUnit) * Max(control.AbsoluteComplementarityAccuracy, control.RelativeComplementarityAccuracy));
        Excess = T.MaxNumber(T.MaxNumber(primal, dual), T.MaxNumber(gap, T.Zero));
        IsDrifting = totals.Drift > DriftShare * Max(T.Abs(Objective), ObjectiveUnit);

        // Where the tolerance is near the functions' own rounding errors, leave room for them.
        Excess = T.MaxNumber(Excess, Primal / WithRoom(control.AbsolutePrimalAccuracy, control.RelativePrimalAccuracy));
        Excess = T.MaxNumber(Excess, Dual / WithRoom(control.AbsoluteDualAccuracy, control.RelativeDualAccuracy));
        Excess = T.MaxNumber(Excess, Complementarity / WithRoom(control.AbsoluteComplementarityAccuracy, control.RelativeComplementarityAccuracy));
    }

    public void CopyTo(in SolveArguments<T> arguments)
    {
        X.CopyTo(arguments.X);
        Y.CopyTo(arguments.Y);
        Z.CopyTo(arguments.Z);
        C.CopyTo(arguments.C);
        Gl.CopyTo(arguments.Gl);
    }

    /// <summary>With huge multipliers, g − Jᵀy may be small only in the order in which it was summed here.</summary>
    private static T ForceRounding(State<T> state)
    {
        Span<T> rounding = state.Step.V.AsSpan(0, state.Problem.N);
        state.Problem.Derivatives.ForceRounding(state.Point.Y, rounding, state.Iterates.Trial.G);
        TensorPrimitives.Divide(rounding, state.Problem.Scaling.Variable, rounding);
        return MaxNorm<T>(rounding) / state.Problem.Scaling.Objective;
    }

    private static T WithRoom(T absolute, T relative) => Max(Max(absolute, relative) - Rounding, Max(absolute, relative) / 4);

    /// <summary>A near bound takes all of g − Jᵀy that has its sign: the error that this leaves is the smaller one.</summary>
    private void MeasureVariables(Iterate<T> point, ReadOnlySpan<T> constraintForce, ScaledProblem<T> problem, Bounds<T> bounds, ref Totals totals)
    {
        UserProblem<T> user = problem.User;
        T[] variableScale = problem.Scaling.Variable;
        T objectiveScale = problem.Scaling.Objective;
        for (int j = 0; j < X.Length; j++)
        {
            T unit = variableScale[j], toUser = T.One / (unit * objectiveScale), scaled = constraintForce.IsEmpty ? point.G[j] : point.G[j] - constraintForce[j];
            T x = X[j] = Clamp(point.V[j] * unit, user.Lower[j], user.Upper[j]), gl = Gl[j] = scaled * toUser;
            totals.Gradient = Max(totals.Gradient, T.Abs(point.G[j]) * toUser);
            if (bounds.IsFixed[j])
            {
                Z[j] = gl;
                continue;
            }

            totals.ScaledGradient = Max(totals.ScaledGradient, T.Abs(point.G[j]));
            T bound = gl > T.Zero ? user.Lower[j] : user.Upper[j], distance = T.Abs(x - bound), size = T.Abs(bound);
            if (distance < NearBound * Max(Min(unit, T.One), size) && T.IsFinite(bound))
            {
                Z[j] = gl;
                totals.AddSlackness(j, T.Abs(gl) * distance / AtLeast(1, size));
                totals.Gap += T.Abs(gl) * distance;
            }
            else
            {
                Z[j] = T.Zero;
                totals.Dual = T.Max(totals.Dual, T.Abs(gl));
                totals.Drift = Max(totals.Drift, -gl * x);
                totals.ScaledDual = Max(totals.ScaledDual, T.Abs(scaled));
            }
        }
    }

    private void MeasureConstraints(Iterate<T> point, ScaledProblem<T> problem, Bounds<T> bounds, Control<T> control, ref Totals totals)
    {
        UserProblem<T> user = problem.User;
        T toUser = T.One / problem.Scaling.Objective, primal = T.Zero, squares = T.Zero;
        bool feasible = true;
        for (int i = 0; i < C.Length; i++)
        {
            T scale = problem.Scaling.Constraint[i], lower = user.Lower[n + i], upper = user.Upper[n + i];
            T c = C[i] = point.C[i] / scale, y = Y[i] = point.Y[i] * scale * toUser;
            T nearest = Clamp(c, lower, upper), violation = T.Abs(c - nearest), size = T.Abs(nearest);
            feasible &= violation <= Max(control.AbsolutePrimalAccuracy, control.RelativePrimalAccuracy * size);
            primal = Max(primal, violation / AtLeast(1, size));
            totals.ScaledPrimal = Max(totals.ScaledPrimal, violation * scale / AtLeast(1, size * scale));
            squares += violation * violation;
            totals.Gap += T.Abs(y) * violation;
            if (bounds.IsFixed[n + i])
                continue;

            T bound = y > T.Zero ? lower : upper, distance = T.Abs(nearest - bound);
            totals.AddSlackness(n + i, T.Abs(y) * (T.IsFinite(bound) ? AtMost(1, distance / AtLeast(1, T.Abs(bound))) : T.One));
            totals.Gap += T.Abs(y) * Min(distance, AtLeast(1, T.Abs(point.C[i])) / scale);
        }

        (IsFeasible, Primal, SquaredViolation) = (feasible, primal, squares);
    }

    private struct Totals
    {
        public T Gradient, Dual, Slackness, Gap, Drift, ScaledGradient, ScaledPrimal, ScaledDual;
        public int SlackestBound;

        public void AddSlackness(int index, T slackness)
        {
            if (slackness > Slackness)
                (Slackness, SlackestBound) = (slackness, index);
        }
    }
}
