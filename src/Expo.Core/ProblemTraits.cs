namespace Expo;

/// <summary>What is known of a problem's functions. A model's or a file's traits are found from its formulas; callbacks can declare theirs.</summary>
[Flags]
public enum ProblemTraits
{
    /// <summary>Nothing is known.</summary>
    None = 0,

    /// <summary>Every constraint is linear, so the Jacobian is constant.</summary>
    LinearConstraints = 1,

    /// <summary>The Hessian depends on neither x nor y, as in a linear or a quadratic program. It is evaluated once.</summary>
    ConstantHessian = 2,

    /// <summary>The objective is convex.</summary>
    ConvexObjective = 4,

    /// <summary>Each constraint is convex if it has an upper bound, and concave if it has a lower one.</summary>
    ConvexConstraints = 8,

    /// <summary>Both, so that a local verdict is a global one.</summary>
    Convex = ConvexObjective | ConvexConstraints,
}

/// <summary>A test of traits that, unlike HasFlag, never boxes.</summary>
internal static class TraitTests
{
    public static bool Has(this ProblemTraits traits, ProblemTraits wanted) => (traits & wanted) == wanted;
}
