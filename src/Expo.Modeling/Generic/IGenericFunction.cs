namespace Expo.Modeling;

/// <summary>A function that is written once for any floating-point type, so that it can be differentiated exactly.</summary>
public interface IGenericFunction
{
    /// <summary>The value at x. The code may loop, branch and call other generic code, but must give the same value for the same x.</summary>
    /// <typeparam name="S">The type to compute in: that of the solve, or one that records the derivatives.</typeparam>
    /// <param name="x">The variables.</param>
#pragma warning disable CA1715 // S is the scalar, and T the precision of the solve.
    S Evaluate<S>(ReadOnlySpan<S> x)
#pragma warning restore CA1715
        where S : unmanaged, IFloatingPointIeee754<S>;
}
