using System.Runtime.Intrinsics.X86;

namespace Expo.Sparse.Kernels;

/// <summary>
/// The innermost kernel of the matrix product: a tile of sums that stays in registers. Every entry is summed from zero
/// in the order of the operands' columns, so its value does not depend on the tile that it falls in.
/// </summary>
internal static class ProductTile<T, TVector, TLanes>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TVector : struct
    where TLanes : struct, ILanes<TVector, T>
{
    public static int Columns
    {
        [MethodImpl(AggressiveInlining)]
        get => TLanes.HasManyRegisters ? 8 : 4;
    }

    /// <summary>Adds left · rightᵀ to a tile that is three vectors high.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void AddFull(ref T target, nint stride, ref T left, nint leftStep, ref T right, int depth)
    {
        Prefetch(ref target, stride);
        TVector a0 = default, a1 = default, a2 = default, a3 = default, a4 = default, a5 = default, a6 = default, a7 = default;
        TVector b0 = default, b1 = default, b2 = default, b3 = default, b4 = default, b5 = default, b6 = default, b7 = default;
        TVector c0 = default, c1 = default, c2 = default, c3 = default, c4 = default, c5 = default, c6 = default, c7 = default;
        for (; depth > 0; depth--)
        {
            TVector top = TLanes.Load(ref left, 0), middle = TLanes.Load(ref left, TLanes.Count), bottom = TLanes.Load(ref left, 2 * TLanes.Count);
            Accumulate(top, middle, bottom, Unsafe.Add(ref right, 0), ref a0, ref b0, ref c0);
            Accumulate(top, middle, bottom, Unsafe.Add(ref right, 1), ref a1, ref b1, ref c1);
            Accumulate(top, middle, bottom, Unsafe.Add(ref right, 2), ref a2, ref b2, ref c2);
            Accumulate(top, middle, bottom, Unsafe.Add(ref right, 3), ref a3, ref b3, ref c3);
            if (TLanes.HasManyRegisters)
            {
                Accumulate(top, middle, bottom, Unsafe.Add(ref right, 4), ref a4, ref b4, ref c4);
                Accumulate(top, middle, bottom, Unsafe.Add(ref right, 5), ref a5, ref b5, ref c5);
                Accumulate(top, middle, bottom, Unsafe.Add(ref right, 6), ref a6, ref b6, ref c6);
                Accumulate(top, middle, bottom, Unsafe.Add(ref right, 7), ref a7, ref b7, ref c7);
            }

            left = ref Unsafe.Add(ref left, leftStep);
            right = ref Unsafe.Add(ref right, Columns);
        }

        AddColumn(ref Unsafe.Add(ref target, 0 * stride), a0, b0, c0);
        AddColumn(ref Unsafe.Add(ref target, 1 * stride), a1, b1, c1);
        AddColumn(ref Unsafe.Add(ref target, 2 * stride), a2, b2, c2);
        AddColumn(ref Unsafe.Add(ref target, 3 * stride), a3, b3, c3);
        if (TLanes.HasManyRegisters)
        {
            AddColumn(ref Unsafe.Add(ref target, 4 * stride), a4, b4, c4);
            AddColumn(ref Unsafe.Add(ref target, 5 * stride), a5, b5, c5);
            AddColumn(ref Unsafe.Add(ref target, 6 * stride), a6, b6, c6);
            AddColumn(ref Unsafe.Add(ref target, 7 * stride), a7, b7, c7);
        }
    }

    /// <summary>Adds left · rightᵀ to a tile that is one vector high.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    public static void AddThin(ref T target, nint stride, ref T left, nint leftStep, ref T right, int depth)
    {
        TVector a0 = default, a1 = default, a2 = default, a3 = default, a4 = default, a5 = default, a6 = default, a7 = default;
        for (; depth > 0; depth--)
        {
            TVector top = TLanes.Load(ref left, 0);
            a0 = TLanes.MultiplyAdd(top, TLanes.Broadcast(Unsafe.Add(ref right, 0)), a0);
            a1 = TLanes.MultiplyAdd(top, TLanes.Broadcast(Unsafe.Add(ref right, 1)), a1);
            a2 = TLanes.MultiplyAdd(top, TLanes.Broadcast(Unsafe.Add(ref right, 2)), a2);
            a3 = TLanes.MultiplyAdd(top, TLanes.Broadcast(Unsafe.Add(ref right, 3)), a3);
            if (TLanes.HasManyRegisters)
            {
                a4 = TLanes.MultiplyAdd(top, TLanes.Broadcast(Unsafe.Add(ref right, 4)), a4);
                a5 = TLanes.MultiplyAdd(top, TLanes.Broadcast(Unsafe.Add(ref right, 5)), a5);
                a6 = TLanes.MultiplyAdd(top, TLanes.Broadcast(Unsafe.Add(ref right, 6)), a6);
                a7 = TLanes.MultiplyAdd(top, TLanes.Broadcast(Unsafe.Add(ref right, 7)), a7);
            }

            left = ref Unsafe.Add(ref left, leftStep);
            right = ref Unsafe.Add(ref right, Columns);
        }

        AddVector(ref target, 0 * stride, a0);
        AddVector(ref target, 1 * stride, a1);
        AddVector(ref target, 2 * stride, a2);
        AddVector(ref target, 3 * stride, a3);
        if (TLanes.HasManyRegisters)
        {
            AddVector(ref target, 4 * stride, a4);
            AddVector(ref target, 5 * stride, a5);
            AddVector(ref target, 6 * stride, a6);
            AddVector(ref target, 7 * stride, a7);
        }
    }

    /// <summary>Asks for the tile now, so that it has come from memory by the time the sums are ready.</summary>
    [MethodImpl(AggressiveInlining)]
    private static unsafe void Prefetch(ref T target, nint stride)
    {
        if (!Sse.IsSupported)
            return;

        T* column = (T*)Unsafe.AsPointer(ref target);
        for (int j = 0; j < Columns; j++, column += stride)
        {
            Sse.Prefetch0(column);
            Sse.Prefetch0(column + TLanes.Count);
            Sse.Prefetch0(column + (2 * TLanes.Count));
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void Accumulate(TVector top, TVector middle, TVector bottom, T value, ref TVector a, ref TVector b, ref TVector c)
    {
        TVector factor = TLanes.Broadcast(value);
        a = TLanes.MultiplyAdd(top, factor, a);
        b = TLanes.MultiplyAdd(middle, factor, b);
        c = TLanes.MultiplyAdd(bottom, factor, c);
    }

    [MethodImpl(AggressiveInlining)]
    private static void AddColumn(ref T column, TVector a, TVector b, TVector c)
    {
        AddVector(ref column, 0, a);
        AddVector(ref column, TLanes.Count, b);
        AddVector(ref column, 2 * TLanes.Count, c);
    }

    [MethodImpl(AggressiveInlining)]
    private static void AddVector(ref T target, nint offset, TVector sum) => TLanes.Store(TLanes.Add(sum, TLanes.Load(ref target, offset)), ref target, offset);
}
