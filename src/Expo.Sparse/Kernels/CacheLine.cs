namespace Expo.Sparse.Kernels;

/// <summary>
/// Sixty-four bytes, moved at once. Short copies by whole lines need no call and no loop over a remainder,
/// but run past their end, for which every <see cref="Storage.LongBuffer{T}"/> leaves room.
/// </summary>
[InlineArray(Bytes / sizeof(long))]
internal struct CacheLine
{
    public const int Bytes = 64;

    private long word;

    [MethodImpl(AggressiveInlining)]
    public static void Copy<T>(ref T source, ref T target, nint count)
        where T : unmanaged
    {
        ref byte from = ref Unsafe.As<T, byte>(ref source), to = ref Unsafe.As<T, byte>(ref target);
        for (nint done = 0; done < count * Unsafe.SizeOf<T>(); done += Bytes)
            Unsafe.WriteUnaligned(ref Unsafe.Add(ref to, done), Unsafe.ReadUnaligned<CacheLine>(ref Unsafe.Add(ref from, done)));
    }

    [MethodImpl(AggressiveInlining)]
    public static void Clear<T>(ref T target, nint count)
        where T : unmanaged
    {
        for (nint done = 0; done < count * Unsafe.SizeOf<T>(); done += Bytes)
            Unsafe.WriteUnaligned(ref Unsafe.Add(ref Unsafe.As<T, byte>(ref target), done), default(CacheLine));
    }
}
