using System.Runtime.Intrinsics;
using Expo.Packs;

namespace Expo.Modeling.Evaluation;

/// <summary>One operation on columns of slots whose length is a multiple of <see cref="Lanes"/>.</summary>
internal static class ColumnArithmetic<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The vector forms of the elementary functions are slow to start, so short columns do without them.
    private const int ShortestForVectorFunctions = 64;

    public static int Lanes => Vector<T>.IsSupported ? Vector<T>.Count : 1;

    public static void Apply(Operation operation, Span<T> target, T[] slots, int a, int b, int c, bool isRunOften = false)
    {
        ReadOnlySpan<T> first = slots.AsSpan(a, target.Length), second = slots.AsSpan(b, target.Length);
        if (Vector<T>.IsSupported)
        {
            if (TryArithmetic(
                operation, MemoryMarshal.Cast<T, Vector<T>>(target), MemoryMarshal.Cast<T, Vector<T>>(first), MemoryMarshal.Cast<T, Vector<T>>(second)))
                return;
            if (TryChoice(operation, MemoryMarshal.Cast<T, Vector<T>>(target), MemoryMarshal.Cast<T, Vector<T>>(first),
                MemoryMarshal.Cast<T, Vector<T>>(second), MemoryMarshal.Cast<T, Vector<T>>(slots.AsSpan(c, target.Length))))
                return;
            if ((isRunOften || target.Length >= ShortestForVectorFunctions)
                && (TryFunction(operation, target, first) || TryTail(operation, target, first, second)))
                return;
        }

        for (int k = 0; k < target.Length; k++)
            target[k] = Arithmetic<T>.Apply(operation, first[k], second[k], slots[c + k]);
    }

    private static bool TryArithmetic(Operation operation, Span<Vector<T>> target, ReadOnlySpan<Vector<T>> a, ReadOnlySpan<Vector<T>> b)
    {
        a = a[..target.Length];
        b = b[..target.Length];
        switch (operation)
        {
            case Operation.Add:
                for (int k = 0; k < target.Length; k++)
                    target[k] = a[k] + b[k];
                return true;
            case Operation.Subtract:
                for (int k = 0; k < target.Length; k++)
                    target[k] = a[k] - b[k];
                return true;
            case Operation.Multiply:
                for (int k = 0; k < target.Length; k++)
                    target[k] = a[k] * b[k];
                return true;
            case Operation.Divide:
                for (int k = 0; k < target.Length; k++)
                    target[k] = a[k] / b[k];
                return true;
            case Operation.Sqrt:
                for (int k = 0; k < target.Length; k++)
                    target[k] = Vector.SquareRoot(a[k]);
                return true;
            default:
                return false;
        }
    }

    private static bool TryChoice(Operation operation, Span<Vector<T>> target, ReadOnlySpan<Vector<T>> a, ReadOnlySpan<Vector<T>> b, ReadOnlySpan<Vector<T>> c)
    {
        if (operation is not (Operation.Copy or Operation.Abs or Operation.Min or Operation.Max or Operation.Less or Operation.LessOrEqual or Operation.Select))
            return false;

        for (int k = 0; k < target.Length; k++)
        {
            target[k] = operation switch
            {
                Operation.Copy => a[k],
                Operation.Abs => Vector.Abs(a[k]),
                Operation.Min => Vector.Min(a[k], b[k]),
                Operation.Max => Vector.Max(a[k], b[k]),
                Operation.Less => Vector.LessThan(a[k], b[k]) & Vector<T>.One,
                Operation.LessOrEqual => Vector.LessThanOrEqual(a[k], b[k]) & Vector<T>.One,
                _ => Vector.ConditionalSelect(Vector.Equals(a[k], Vector<T>.Zero), c[k], b[k]),
            };
        }

        return true;
    }

    /// <summary>
    /// A vector's sine may round differently with other values beside it, and the library splits a long span into vectors where its
    /// address is aligned. It does not align one of up to eight vectors, so pieces of that length give the same bits wherever they lie.
    /// </summary>
    private static bool TryFunction(Operation operation, Span<T> target, ReadOnlySpan<T> a)
    {
        int piece = 8 * (Vector512.IsHardwareAccelerated ? Vector512<T>.Count : Vector<T>.Count);
        for (int first = 0; first < target.Length; first += piece)
        {
            int length = Math.Min(piece, target.Length - first);
            if (!TryPiece(operation, target.Slice(first, length), a.Slice(first, length)))
                return false;
        }

        return true;
    }

    private static bool TryTail(Operation operation, Span<T> target, ReadOnlySpan<T> a, ReadOnlySpan<T> b)
    {
        if (!Arithmetic<T>.IsTail(operation))
            return false;

        for (int k = 0; k < target.Length; k += Lanes)
            Arithmetic<T>.ApplyTail(operation, Wide<T>.Load(a, k), Wide<T>.Load(b, k)).Store(target, k);
        return true;
    }

    private static bool TryPiece(Operation operation, Span<T> target, ReadOnlySpan<T> a)
    {
        switch (operation)
        {
            case Operation.Exp:
                TensorPrimitives.Exp(a, target);
                return true;
            case Operation.Log:
                TensorPrimitives.Log(a, target);
                return true;
            case Operation.Sin:
                TensorPrimitives.Sin(a, target);
                return true;
            case Operation.Cos:
                TensorPrimitives.Cos(a, target);
                return true;
            default:
                return false;
        }
    }
}
