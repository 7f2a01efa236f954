using System.Runtime.Intrinsics.X86;

namespace Expo.Sparse.Kernels;

/// <summary>
/// The dense operations of the factorisation, at one vector width. Nothing is bounds-checked.
/// A count named <c>padded</c> is a multiple of <see cref="Lanes"/>.
/// </summary>
internal abstract class DenseKernels<T>(int lanes, int tileColumns)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The vectors down one tile of the matrix product.</summary>
    protected const int TileVectors = 3;

    /// <summary>The values in a vector.</summary>
    public int Lanes { get; } = lanes;

    public int TileRows => TileVectors * Lanes;

    public int TileColumns { get; } = tileColumns;

    public static DenseKernels<T> For(VectorWidth width)
    {
        bool isScalar = width == VectorWidth.Scalar || (typeof(T) != typeof(double) && typeof(T) != typeof(float));
        return isScalar ? VectorKernels<T, T, ScalarLanes<T>>.Instance : Vectorized(width);
    }

    public int RoundDown(int row) => row & -Lanes;

    public int RoundUp(int row) => (row + Lanes - 1) & -Lanes;

    /// <summary>Eliminates every pivot of a small front that the rule accepts. False if the front is not finite.</summary>
    public abstract bool EliminateSmall(Front<T> front, in PivotRule<T> rule);

    /// <summary>The same for a tiny front, whose entries of L it lists. Returns how many, or −1 if the front is not finite.</summary>
    public abstract int EliminateSparse(Front<T> front, in PivotRule<T> rule, ref ListedEntry<T> list);

    /// <summary>target = source + matrix · coefficients. The target may be the source.</summary>
    public abstract void AddProduct(ref T target, ref T source, int padded, ref T matrix, nint stride, ReadOnlySpan<T> coefficients);

    public abstract T MaxAbs(ref T values, int padded);

    /// <summary>target = factor · source.</summary>
    public abstract void Scale(ref T target, ref T source, T factor, int padded);

    /// <summary>target = firstFactor · first + secondFactor · second.</summary>
    public abstract void Combine(ref T target, ref T first, T firstFactor, ref T second, T secondFactor, int padded);

    /// <summary>
    /// Adds each value to the target at its place. <paramref name="runs"/> counts the consecutive places from each on.
    /// It may add zeros up to a vector before a place.
    /// </summary>
    public abstract void ScatterAdd(ref T target, ref T values, ref int places, ref int runs, int count);

    /// <summary>Copies rows of a matrix into strips of <see cref="TileRows"/> rows, each stored column after column.</summary>
    public abstract void PackRows(ref T packed, ref T matrix, nint stride, int padded, int depth);

    /// <summary>
    /// Writes one column of an operand that is stored in strips of <see cref="TileColumns"/> rows:
    /// firstFactor · first + secondFactor · second, and zeros to the end of the last strip.
    /// Columns must be written in order, and each strip has room for one more than <paramref name="depth"/>.
    /// </summary>
    public abstract void PackColumn(ref T packed, int depth, ref T first, T firstFactor, ref T second, T secondFactor, int count);

    /// <summary>
    /// Adds left · rightᵀ to <see cref="TileColumns"/> columns of the target, which are a stride apart. Both operands have depth columns.
    /// The steps are those between the left one's columns, and its strips of <see cref="TileRows"/> rows. The right one is a packed strip.
    /// </summary>
    public abstract void MultiplyStrip(ref T target, nint stride, int padded, ref T left, nint leftColumnStep, nint leftStripStep, ref T right, int depth);

    /// <summary>
    /// Solves with a unit lower trapezoid, whose columns are a stride apart, or with 0 packed.
    /// A vector's length before both must be readable, and finite before the vector.
    /// </summary>
    public abstract void Forward(ref T trapezoid, nint stride, ref T vector, int order, int pivots);

    /// <summary>Solves with the transpose of the trapezoid that ends at <paramref name="trapezoidEnd"/>.</summary>
    public abstract void Backward(ref T trapezoidEnd, nint stride, ref T vector, int order, int pivots);

    private static DenseKernels<T> Vectorized(VectorWidth width)
    {
        return (width == VectorWidth.Widest ? WidestAccelerated() : width) switch
        {
            VectorWidth.Bits512 => VectorKernels<T, Vector512<T>, Lanes512<T>>.Instance,
            VectorWidth.Bits256 => VectorKernels<T, Vector256<T>, Lanes256<T>>.Instance,
            VectorWidth.Bits128 => VectorKernels<T, Vector128<T>, Lanes128<T>>.Instance,
            _ => VectorKernels<T, T, ScalarLanes<T>>.Instance,
        };
    }

    // The runtime advises against 512 bits on processors that slow down for them, but a matrix product gains even there.
    private static VectorWidth WidestAccelerated() =>
        Vector512.IsHardwareAccelerated || Avx512F.IsSupported ? VectorWidth.Bits512
        : Vector256.IsHardwareAccelerated ? VectorWidth.Bits256
        : Vector128.IsHardwareAccelerated ? VectorWidth.Bits128
        : VectorWidth.Scalar;
}
