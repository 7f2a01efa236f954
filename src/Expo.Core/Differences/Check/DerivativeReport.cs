namespace Expo;

/// <summary>What <see cref="DerivativeCheck"/> found.</summary>
/// <typeparam name="T">The floating-point type.</typeparam>
public sealed class DerivativeReport<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    internal DerivativeReport(DerivativeFault<T>[] faults, string[] omissions, T[] point, T[] multipliers)
    {
        Faults = faults;
        Omissions = omissions;
        Point = point;
        Multipliers = multipliers;
    }

    /// <summary>The wrong and the missing entries, by kind, row and column.</summary>
    public IReadOnlyList<DerivativeFault<T>> Faults { get; }

    /// <summary>
    /// A sentence for each part that could not be checked; empty after a full check. Fixed variables
    /// cannot move, so derivatives with respect to them are left out without one.
    /// </summary>
    public IReadOnlyList<string> Omissions { get; }

    /// <summary>The x at which the derivatives were checked.</summary>
    public ReadOnlyMemory<T> Point { get; }

    /// <summary>The y at which the Hessian was checked.</summary>
    public ReadOnlyMemory<T> Multipliers { get; }

    /// <summary>A line for each fault and each omission, or one which says that all is well.</summary>
    public override string ToString() => Faults.Count + Omissions.Count == 0
        ? "The derivatives agree with finite differences."
        : string.Join(Environment.NewLine, Faults.Select(fault => fault.Message).Concat(Omissions));
}
