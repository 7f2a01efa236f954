using static Expo.Scalar;

namespace Expo.Method.Step;

/// <summary>
/// The diagonal M of the shift δM. One stiff variable with negative curvature would force a uniform shift that
/// freezes all the others, so a variable whose row of the Hessian is above the geometric mean takes more of it.
/// </summary>
internal sealed class ShiftWeights<T>(DerivativeSource<T> derivatives, int n)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A brief spell of negative curvature is better served by a uniform shift.
    private const int ShiftedStepsBeforeWeighing = 16;

    private T[] weights = [];
    private bool isExpired;
    private bool isUniform = true;

    /// <summary>Notes that the Hessian is new, after so many shifted steps in a row.</summary>
    public void Expire(int shiftedSteps) => (isExpired, isUniform) = (shiftedSteps >= ShiftedStepsBeforeWeighing, true);

    /// <summary>The weights for the present Hessian; empty if all are 1.</summary>
    public ReadOnlySpan<T> Current()
    {
        if (isExpired)
            (isExpired, isUniform) = (false, !TryCompute());
        return isUniform ? [] : weights;
    }

    private bool TryCompute()
    {
        if (!derivatives.TryHessianRowSizes(Sized(ref weights, n)))
            return false;

        // Whole exponents are exact enough for a mean.
        (long exponents, int count) = (0, 0);
        foreach (T size in weights)
        {
            if (size > T.Zero)
                (exponents, count) = (exponents + T.ILogB(size), count + 1);
        }

        T inverseMean = T.Exp2(Of<T>(-0.5 - ((double)exponents / Math.Max(1, count))));
        foreach (ref T size in weights.AsSpan())
            size = T.Sqrt(AtLeast(1, size * inverseMean));
        return T.IsFinite(inverseMean);
    }
}
