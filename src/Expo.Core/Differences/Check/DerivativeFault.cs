namespace Expo;

/// <summary>The derivative that an entry belongs to.</summary>
public enum DerivativeKind
{
    /// <summary>The objective's gradient.</summary>
    Gradient,

    /// <summary>The constraints' Jacobian.</summary>
    Jacobian,

    /// <summary>The Hessian of the Lagrangian.</summary>
    Hessian,
}

/// <summary>An entry of a derivative that disagrees with finite differences.</summary>
/// <typeparam name="T">The floating-point type.</typeparam>
public sealed record DerivativeFault<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    internal DerivativeFault()
    {
    }

    /// <summary>The derivative that it belongs to.</summary>
    public DerivativeKind Kind { get; internal init; }

    /// <summary>From 0: the constraint in the Jacobian, the later variable in the Hessian, and 0 in the gradient.</summary>
    public int Row { get; internal init; }

    /// <summary>The variable, from 0.</summary>
    public int Column { get; internal init; }

    /// <summary>Whether the pattern lacks the entry.</summary>
    public bool IsMissing { get; internal init; }

    /// <summary>The callback's value, with duplicates added up; zero if the entry is missing.</summary>
    public T Given { get; internal init; }

    /// <summary>The value by finite differences.</summary>
    public T Estimated { get; internal init; }

    /// <summary>A sentence that names the entry and gives both values.</summary>
    public string Message { get; internal init; } = "";

    /// <summary>The <see cref="Message"/>.</summary>
    public override string ToString() => Message;
}
