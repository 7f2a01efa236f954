namespace Expo.Modeling.Domains;

/// <summary>
/// A quantity a that must be positive, such as the argument of a logarithm or the distance to a bound. It costs
/// a/c − log(a/c) − 1 below a target c, and nothing above. Below a threshold the cost goes on as a parabola,
/// so that it is defined outside the domain too, and lowering the threshold makes that steeper.
/// </summary>
/// <param name="owner">The operation or variable that needs it.</param>
/// <param name="node">The node of its value.</param>
internal sealed class Margin<T>(int owner, int node)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The relative change that is not worth another round.</summary>
    public const double Negligible = 0.02;

    public int Owner { get; } = owner;

    public int Node { get; } = node;

    /// <summary>Whether it is a divisor, for which either sign will do.</summary>
    public bool IsPole { get; init; }

    /// <summary>The highest target that it asks for. One that was positive at the start asks for no more than it had.</summary>
    public T Enough { get; set; } = T.PositiveInfinity;

    /// <summary>c; NaN until it is chosen.</summary>
    public T Target { get; set; } = T.NaN;

    /// <summary>The threshold, as a share of c.</summary>
    public T ThresholdShare { get; set; } = T.One;

    /// <summary>Whether it has ever been short of its target.</summary>
    public bool IsActive { get; set; }

    public T Threshold => ThresholdShare * Target;

    public T ValueIn(Trace<T> trace) => IsPole ? T.Abs(trace[Node]) : trace[Node];

    public bool IsShort(T a) => a < (1 - Negligible) * Target;

    /// <summary>The change in a that Newton's method on the cost alone would make, and the cost's curvature to the power −½.</summary>
    public (T Change, T Tolerance) NewtonChange(T a)
    {
        T joint = T.Max(a, Threshold);
        return (a >= Target ? T.Zero : joint - a + (joint * (1 - (joint / Target))), joint);
    }

    public T Cost(T a)
    {
        if (a >= Target)
            return T.Zero;

        T joint = T.Max(a, Threshold), share = joint / Target, beyond = (joint - a) / joint;
        return share - T.Log(share) - T.One + ((1 - share) * beyond) + (0.5 * beyond * beyond);
    }
}
