namespace Expo.Modeling;

internal enum Sense
{
    AtMost,
    AtLeast,
    Equal,
    Unequal,
    Below,
    Above,
}

/// <summary>A comparison of two expressions, to become a constraint or a condition.</summary>
/// <typeparam name="T">The floating-point type.</typeparam>
public sealed class Relation<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Expression<T> left, right;
    private readonly Sense sense;

    internal Relation(Expression<T> left, Sense sense, Expression<T> right)
    {
        ArgumentNullException.ThrowIfNull(left);
        ArgumentNullException.ThrowIfNull(right);
        (this.left, this.sense, this.right) = (left, sense, right);
    }

    /// <summary>The relation with the user's names.</summary>
    public override string ToString() => $"{left} {((string[])["<=", ">=", "==", "!=", "<", ">"])[(int)sense]} {right}";

    /// <summary>1 where the relation holds, and 0 elsewhere.</summary>
    internal Expression<T> Truth() => sense switch
    {
        Sense.AtMost => Expression<T>.Apply(Operation.LessOrEqual, left, right),
        Sense.AtLeast => Expression<T>.Apply(Operation.LessOrEqual, right, left),
        Sense.Below => Expression<T>.Apply(Operation.Less, left, right),
        Sense.Above => Expression<T>.Apply(Operation.Less, right, left),
        Sense.Equal => Expression<T>.Apply(Operation.Equal, left, right),
        _ => Expression<T>.Apply(Operation.Not, Expression<T>.Apply(Operation.Equal, left, right)),
    };

    /// <summary>The relation as bounds. A number on either side is the bound; otherwise left − right is compared with 0.</summary>
    internal (T Lower, Expression<T> Body, T Upper) Range()
    {
        if (sense is Sense.Unequal or Sense.Below or Sense.Above)
            throw new ArgumentException($"{Printable.Quote(ToString())} cannot be a constraint. Use <=, >= or ==.");

        bool isMirrored = left.Model is null && right.Model is not null;
        (Expression<T> body, T bound) = isMirrored ? (right, left.Constant) : right.Model is null ? (left, right.Constant) : (left - right, T.Zero);
        return sense == Sense.Equal ? (bound, body, bound)
            : sense == Sense.AtMost != isMirrored ? (T.NegativeInfinity, body, bound)
            : (bound, body, T.PositiveInfinity);
    }
}
