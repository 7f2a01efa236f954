using System.Numerics.Tensors;
using Expo.Method.Point;
using Expo.Monitoring;
using Expo.Sparse;
using static Expo.Scalar;

namespace Expo.Method.Termination;

/// <summary>The verdict on the current point, as a function of that point alone. It writes only to scratch of its own.</summary>
internal sealed class StoppingTest<T>(CurrentPoint<T> point, ScaledProblem<T> problem, Settings<T> settings)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A bound counts as near within this share of its size, or of the variable's unit.
    private const double NearBound = 0.01;

    private const double DriftShare = 1e-2;

    // A point does not pass if the bound on the rounding of Jᵀy is this many times the tolerance.
    private const double RoundingAllowance = 30;

    // A typical rounding error in a residual.
    private static readonly T Rounding = 1e4 * Precision<T>.Epsilon;

    private readonly int n = problem.N, m = problem.M;
    private T[] columns = [], otherColumns = [], rows = [], otherRows = [];

    /// <summary>The point last judged, in the user's units.</summary>
    public UserPoint<T> Answer { get; } = new(problem.N, problem.M);

    public Verdict<T> Judge()
    {
        Control<T> control = settings.Control;
        ReadOnlySpan<T> force = m > 0 ? point.ConstraintForce : [];
        Totals totals = MeasureConstraints(control);
        if (!totals.IsViolated && m > 0 && MaxNorm(point.G) == T.Zero)
        {
            // Without a gradient, as in a system of equations, y = 0 is exact.
            Array.Clear(Answer.Y);
            (totals.Slackness, totals.Gap) = (T.Zero, T.Zero);
            force = [];
        }

        MeasureVariables(force, ref totals);
        T scale = AtLeast(1, totals.Gradient), objective = point.F / problem.Scaling.Objective, unit = problem.Scaling.ObjectiveUnit;
        T dual = totals.Dual / scale, complementarity = totals.Slackness / scale;
        T dualTolerance = Max(control.AbsoluteDualAccuracy, control.RelativeDualAccuracy * totals.Gradient);
        bool passes = !totals.IsViolated && T.IsFinite(totals.Gap + totals.Gradient + objective)
            && totals.Dual <= dualTolerance
            && totals.Slackness <= Max(control.AbsoluteComplementarityAccuracy, control.RelativeComplementarityAccuracy * totals.Gradient)
            && (force.IsEmpty || ForceRounding() <= RoundingAllowance * dualTolerance);

        T excess = T.MaxNumber(totals.ScaledPrimal / control.PrimalTolerance, T.Zero);
        excess = T.MaxNumber(excess, totals.ScaledDual / (Max(unit * AtLeast(1, problem.Scaling.Objective), totals.ScaledGradient) * control.DualTolerance));
        excess = T.MaxNumber(excess, totals.Gap / (Max(T.Abs(objective), unit) * control.ComplementarityTolerance));

        // Where the tolerance is near the functions' own rounding errors, leave room for them.
        excess = T.MaxNumber(T.MaxNumber(excess, totals.Primal / WithRoom(control.PrimalTolerance)), T.MaxNumber(dual / WithRoom(control.DualTolerance), complementarity / WithRoom(control.ComplementarityTolerance)));
        bool isDrifting = totals.Drift > DriftShare * Max(T.Abs(objective), unit);
        return new()
        {
            Objective = objective,
            Primal = totals.Primal,
            Dual = dual,
            Complementarity = complementarity,
            SlackestBound = totals.SlackestBound,
            SquaredViolation = totals.Squares,
            IsFeasible = !totals.IsViolated,
            IsUsable = !totals.IsViolated || (totals.Gradient > T.Zero && Max(totals.Primal, Max(dual, complementarity)) <= 100 * control.PrimalTolerance),
            Passes = passes,
            Excess = excess,
            IsDrifting = isDrifting,
            IsUnbounded = point.ObjectiveWeight > T.Zero && (passes ? isDrifting && IsFar(control) : HasFallenFar(objective, control) && (!totals.IsViolated || IsViolationRounding())),
            ObjectiveUnit = unit,
        };
    }

    /// <summary>Whether the largest violations are as small as the rounding of x alone would cause.</summary>
    public bool IsViolationRounding()
    {
        Span<T> wobble = Sized(ref columns, n), effect = Sized(ref rows, m), blur = Sized(ref otherRows, m);
        var noise = new Noise(0);
        blur.Clear();
        for (int round = 0; round < 3; round++)
        {
            for (int j = 0; j < n; j++)
                wobble[j] = noise.Next<T>() * point.V[j];
            problem.Derivatives.MultiplyJacobian(wobble, effect);
            for (int i = 0; i < m; i++)
                blur[i] += T.Abs(effect[i]);
        }

        for (int i = 0; i < m; i++)
        {
            if (point.Violation(i) > 0.1 * point.Residuals.Primal && point.Violation(i) > 100 * Precision<T>.Epsilon * (blur[i] + T.Abs(point.C[i])))
                return false;
        }

        return true;
    }

    private static T WithRoom(T tolerance) => Max(tolerance - Rounding, tolerance / 4);

    private bool IsFar(Control<T> control) => MaxNorm<T>(Answer.X) >= control.Infinity;

    private bool HasFallenFar(T objective, Control<T> control) => objective < control.UnboundedObjective || (point.F < -1 / Precision<T>.SqrtEpsilon && IsFar(control));

    /// <summary>With huge multipliers, g − Jᵀy may be small only in the order in which it was summed here.</summary>
    private T ForceRounding()
    {
        problem.Derivatives.ForceRounding(point.Y, Sized(ref columns, n), Sized(ref otherColumns, n));
        TensorPrimitives.Divide<T>(columns, problem.Scaling.Variable, columns);
        return MaxNorm<T>(columns) / problem.Scaling.Objective;
    }

    /// <summary>A near bound takes all of g − Jᵀy that has its sign: the error that this leaves is the smaller one.</summary>
    private void MeasureVariables(ReadOnlySpan<T> force, ref Totals totals)
    {
        (UserProblem<T> user, UserPoint<T> answer, T[] variableScale, T objectiveScale) = (problem.User, Answer, problem.Scaling.Variable, problem.Scaling.Objective);
        ReadOnlySpan<T> g = point.G, v = point.V;
        ReadOnlySpan<bool> isFixed = point.Bounds.IsFixed;
        for (int j = 0; j < g.Length; j++)
        {
            T unit = variableScale[j], toUser = T.One / (unit * objectiveScale), scaled = force.IsEmpty ? g[j] : g[j] - force[j];
            T x = answer.X[j] = Clamp(v[j] * unit, user.Lower[j], user.Upper[j]), gl = answer.Z[j] = answer.Gl[j] = scaled * toUser;
            totals.Gradient = Max(totals.Gradient, T.Abs(g[j]) * toUser);
            if (isFixed[j])
                continue;

            totals.ScaledGradient = Max(totals.ScaledGradient, T.Abs(g[j]));
            T bound = gl > T.Zero ? user.Lower[j] : user.Upper[j], distance = T.Abs(x - bound), size = T.Abs(bound);
            if (distance < NearBound * Max(Min(unit, T.One), size) && T.IsFinite(bound))
            {
                totals.AddSlackness(j, T.Abs(gl) * distance / AtLeast(1, size));
                totals.Gap += T.Abs(gl) * distance;
            }
            else
            {
                answer.Z[j] = T.Zero;
                totals.Dual = T.Max(totals.Dual, T.Abs(gl));
                totals.Drift = Max(totals.Drift, -gl * x);
                totals.ScaledDual = Max(totals.ScaledDual, T.Abs(scaled));
            }
        }
    }

    private Totals MeasureConstraints(Control<T> control)
    {
        (UserProblem<T> user, T toUser, Totals totals) = (problem.User, T.One / problem.Scaling.Objective, default);
        ReadOnlySpan<T> values = point.C, multipliers = point.Y;
        for (int i = 0; i < values.Length; i++)
        {
            T scale = problem.Scaling.Constraint[i], lower = user.Lower[n + i], upper = user.Upper[n + i];
            T c = Answer.C[i] = values[i] / scale, y = Answer.Y[i] = multipliers[i] * scale * toUser;
            T nearest = Clamp(c, lower, upper), violation = T.Abs(c - nearest), size = T.Abs(nearest);
            totals.IsViolated |= !(violation <= control.AllowedViolation(size));
            totals.Primal = Max(totals.Primal, violation / AtLeast(1, size));
            totals.ScaledPrimal = Max(totals.ScaledPrimal, violation * scale / AtLeast(1, size * scale));
            totals.Squares += violation * violation;
            totals.Gap += T.Abs(y) * violation;
            if (lower == upper)
                continue;

            T bound = y > T.Zero ? lower : upper, distance = T.Abs(nearest - bound);
            totals.AddSlackness(n + i, T.Abs(y) * (T.IsFinite(bound) ? AtMost(1, distance / AtLeast(1, T.Abs(bound))) : T.One));
            totals.Gap += T.Abs(y) * Min(distance, AtLeast(1, T.Abs(values[i])) / scale);
        }

        return totals;
    }

    private struct Totals
    {
        public T Primal, Squares, Gradient, Dual, Slackness, Gap, Drift, ScaledGradient, ScaledPrimal, ScaledDual;
        public int SlackestBound;
        public bool IsViolated;

        public void AddSlackness(int index, T slackness)
        {
            if (slackness > Slackness)
                (Slackness, SlackestBound) = (slackness, index);
        }
    }
}
