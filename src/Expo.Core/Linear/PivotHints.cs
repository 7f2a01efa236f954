namespace Expo.Linear;

/// <summary>
/// The values that the analysis of the Newton system sees, from which it pairs each equality with a variable. They are
/// coarse, so that they seldom differ from one solve to the next. Where they do, the system is analysed again: a
/// solve's rounding must not depend on what was solved before.
/// </summary>
internal sealed class PivotHints<T>(UserProblem<T> user, MatrixDerivatives<T> derivatives)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Up to this order a poor partner costs little, so the hints follow from the structure alone and never change.
    private const int StructuralOrder = 1000;

    // An entry of J is strong within this share of its row's largest. The others count as this size.
    private const double StrongShare = 0.5;
    private const double WeakSize = 0.1;

    private const ulong HashFactor = 0x9E3779B97F4A7C15;

    private T[] rowSizes = [];

    private bool IsStructural => user.N + user.M <= StructuralOrder;

    /// <summary>Looks at the present Jacobian, and returns a number that changes when the hints do.</summary>
    public ulong Refresh()
    {
        if (IsStructural || user.M == 0)
            return 0;

        derivatives.JacobianRowSizes(Sized(ref rowSizes, user.M));
        ulong hash = 0;
        for (int i = 0; i < user.M; i++)
            hash = Mix(hash, IsWeakRow(i) ? 1 : 0);
        ReadOnlySpan<T> values = derivatives.JacobianValues;
        for (int k = 0; k < values.Length; k++)
            hash = Mix(hash, Grade(values[k], k));
        return hash;
    }

    /// <summary>One value for each entry of the system; none without constraints, since no row then needs a partner.</summary>
    public T[] Values()
    {
        if (user.M == 0)
            return [];

        T[] hints = new T[derivatives.Values.Length], sizes = [T.Zero, Of<T>(WeakSize), T.One];
        (int order, Coordinates hessian) = (user.N + user.M, derivatives.Hessian);
        for (int k = 0; k < order; k++)
            hints[k] = k >= user.N && IsWeakRow(k - user.N) ? T.Zero : T.One;
        for (int k = 0; k < hessian.Count; k++)
            hints[order + k] = hessian.Columns[k] >= order ? T.One : T.Zero;
        ReadOnlySpan<T> values = derivatives.JacobianValues;
        for (int k = 0; k < values.Length; k++)
            hints[order + hessian.Count + k] = IsStructural ? T.One : sizes[Grade(values[k], k)];
        return hints;
    }

    private static ulong Mix(ulong hash, int value) => (BitOperations.RotateLeft(hash, 5) + (ulong)value + 1) * HashFactor;

    private bool IsWeakRow(int i) => IsStructural || user.IsFixed(user.N + i);

    [MethodImpl(AggressiveInlining)]
    private int Grade(T value, int entry) => value == T.Zero ? 0 : T.Abs(value) < StrongShare * rowSizes[derivatives.Jacobian.Rows[entry]] ? 1 : 2;
}
