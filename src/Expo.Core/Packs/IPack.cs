namespace Expo.Packs;

/// <summary>
/// Some consecutive entries of a vector. A loop is written once over packs: it runs on <see cref="Wide{T}"/> as far as that goes,
/// and on <see cref="Narrow{T}"/> for the rest. Each entry is rounded alike in both; only the order of a sum follows the width.
/// </summary>
internal interface IPack<TPack, T>
    where TPack : struct, IPack<TPack, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    static abstract int Count { get; }

    static abstract TPack operator +(TPack left, TPack right);

    static abstract TPack operator -(TPack left, TPack right);

    static abstract TPack operator *(TPack left, TPack right);

    static abstract TPack operator /(TPack left, TPack right);

    static abstract TPack operator -(TPack pack);

    static abstract TPack Of(T value);

    /// <summary>A wide pack's loads and stores are not checked, since that would double the work of most loops.</summary>
    static abstract TPack Load(ReadOnlySpan<T> vector, int first);

    static abstract TPack FusedMultiplyAdd(TPack left, TPack right, TPack addend);

    static abstract TPack Max(TPack left, TPack right);

    static abstract TPack Min(TPack left, TPack right);

    /// <summary>left &lt; right ? less : otherwise, entry by entry.</summary>
    static abstract TPack IfLess(TPack left, TPack right, TPack less, TPack otherwise);

    /// <summary>left &lt; right ? less : 0, entry by entry.</summary>
    static abstract TPack IfLess(TPack left, TPack right, TPack less);

    static abstract bool AreEqual(TPack left, TPack right);

    static abstract bool AreLess(TPack left, TPack right);

    /// <summary>Whether no entry on the left exceeds that on the right. NaN exceeds nothing.</summary>
    static abstract bool NoneExceeds(TPack left, TPack right);

    T this[int lane] { get; }

    TPack Abs();

    TPack Sqrt();

    /// <summary>This and the logarithm alone may differ in their last bit with the width.</summary>
    TPack Exp();

    TPack Log();

    void Store(Span<T> vector, int first);

    T Sum();

    T Largest();
}
