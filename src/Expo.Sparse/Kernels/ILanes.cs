namespace Expo.Sparse.Kernels;

/// <summary>The operations on one vector width, over which every kernel is written once.</summary>
internal interface ILanes<TVector, T>
    where TVector : struct
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The values in a vector, a power of two.</summary>
    static abstract int Count { get; }

    /// <summary>Whether there are 32 vector registers rather than 16.</summary>
    static abstract bool HasManyRegisters { get; }

    static abstract TVector Broadcast(T value);

    static abstract TVector Load(ref T source, nint offset);

    static abstract void Store(TVector value, ref T target, nint offset);

    static abstract TVector Add(TVector left, TVector right);

    static abstract TVector Multiply(TVector left, TVector right);

    static abstract TVector Negate(TVector value);

    /// <summary>The vector with zeros in the lanes before <paramref name="lane"/>, which is below <see cref="Count"/>.</summary>
    static abstract TVector KeepFrom(TVector value, nint lane);

    /// <summary>left · right + addend, fused where the processor can.</summary>
    static abstract TVector MultiplyAdd(TVector left, TVector right, TVector addend);

    /// <summary>The larger of <paramref name="largest"/> and |<paramref name="value"/>|. NaN may be lost.</summary>
    static abstract TVector MaxAbs(TVector largest, TVector value);

    /// <summary>A bit for each lane that is not zero.</summary>
    static abstract ulong NotZero(TVector value);

    static abstract T Sum(TVector value);

    static abstract T Max(TVector value);
}
