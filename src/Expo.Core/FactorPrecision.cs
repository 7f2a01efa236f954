namespace Expo;

/// <summary>The precision in which the Newton systems are factorised. Their solutions are refined in the solver's own.</summary>
#pragma warning disable CA1720 // These are the precisions' names.
public enum FactorPrecision
{
    /// <summary>The solver chooses. In a report, it means that nothing was factorised.</summary>
    Automatic = 0,

    /// <summary><see cref="float"/>.</summary>
    Single = 1,

    /// <summary><see cref="double"/>.</summary>
    Double = 2,

    /// <summary><see cref="Float128"/>.</summary>
    Quad = 3,
}
