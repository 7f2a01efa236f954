namespace Expo;

/// <summary>
/// The units that the method works in: x = Variable·x̂, ĉ = Constraint·c and f̂ = Objective·f.
/// Every factor is a power of two, so converting never rounds.
/// </summary>
internal sealed class Scaling<T>(int n, int m)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public T[] Variable { get; } = new T[n];

    public T[] Constraint { get; } = new T[m];

    public T Objective { get; set; }

    /// <summary>The size, in the user's units and at most 1, below which a change in the objective is small.</summary>
    public T ObjectiveUnit { get; set; }

    /// <summary>
    /// What the first run found at its start: the objective, the sum of its slopes and ‖c‖∞,
    /// in the user's units, and the most by which a constraint was scaled up.
    /// </summary>
    public (T Value, T Slopes, T Constraints, T Magnification)? Origin { get; set; }

    /// <summary>
    /// The share of the tolerance that residuals in these units aim at. It follows from the user's start, and so holds for all the runs of a solve.
    /// </summary>
    public T Aim { get; set; } = T.One;

    /// <summary>Whether a solution in double has shown that no quantity is far below its unit, so that finer ones would only magnify zeros.</summary>
    public bool IsProven { get; set; }

    /// <summary>The objective's unit at the first run's start, which later runs may magnify.</summary>
    public T FirstUnit => AtMost(1, Origin?.Slopes ?? T.Zero);

    /// <summary>Changes whenever a factor may have.</summary>
    public int Version { get; private set; }

    public bool ScalesVariables { get; private set; }

    public bool ScalesConstraints { get; private set; }

    /// <summary>The factor that takes entry <paramref name="index"/> of (x, c) to the method's units.</summary>
    [MethodImpl(AggressiveInlining)]
    public T ToMethod(int index) => index >= n ? Constraint[index - n] : ScalesVariables ? T.One / Variable[index] : T.One;

    /// <summary>The range that the objective has shown on the way to this value. No constant in f changes it.</summary>
    public T Span(T objective) => Origin is { } origin ? T.Abs(objective - origin.Value) + origin.Slopes : T.PositiveInfinity;

    public void Reset()
    {
        Array.Fill(Variable, T.One);
        Array.Fill(Constraint, T.One);
        Objective = ObjectiveUnit = T.One;
        ScalesVariables = ScalesConstraints = IsProven = false;
        Version++;
    }

    /// <summary>Takes the units of the same problem in double.</summary>
    public void CopyFrom(Scaling<double> other)
    {
        Convert<double, T>(other.Variable, Variable);
        Convert<double, T>(other.Constraint, Constraint);
        (Objective, ObjectiveUnit, Aim) = (Of<T>(other.Objective), Of<T>(other.ObjectiveUnit), Of<T>(other.Aim));
        Origin = other.Origin is { } origin ? (Of<T>(origin.Value), Of<T>(origin.Slopes), Of<T>(origin.Constraints), Of<T>(origin.Magnification)) : null;
        (ScalesVariables, ScalesConstraints, Version) = (other.ScalesVariables, other.ScalesConstraints, Version + 1);
    }

    public void ScaleVariable(int j, T factor)
    {
        Variable[j] *= PowerOfTwo(factor);
        ScalesVariables |= Variable[j] != T.One;
        Version++;
    }

    public void ScaleConstraint(int i, T factor)
    {
        Constraint[i] *= PowerOfTwo(factor);
        ScalesConstraints |= Constraint[i] != T.One;
        Version += factor == T.One ? 0 : 1;
    }

    public void ScaleObjective(T factor) => Objective *= PowerOfTwo(factor);

    /// <summary>
    /// Finds the user's multipliers at which their Hessian, times the returned factor, is that of
    /// weight·f̂ − yᵀĉ. The callback has no weight on f, so a weight of zero is met by multipliers
    /// so large that f drowns.
    /// </summary>
    public T UserMultipliers(ReadOnlySpan<T> y, T weight, Span<T> userY)
    {
        T factor = Objective * T.Max(weight, Precision<T>.Epsilon), inverse = T.One / factor;
        if (!y.IsEmpty)
        {
            TensorPrimitives.Multiply(y, Constraint, userY);
            TensorPrimitives.Multiply(userY, inverse, userY);
        }

        return factor;
    }

    private static T PowerOfTwo(T factor) => factor == T.One ? factor : T.ScaleB(T.One, T.ILogB(Math.Sqrt(2) * factor));
}
