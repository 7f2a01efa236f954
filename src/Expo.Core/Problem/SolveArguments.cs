using static Expo.SolveFailureException;

namespace Expo;

/// <summary>The vectors that the user passes to every kind of solve.</summary>
internal readonly ref struct SolveArguments<T>(
    ReadOnlySpan<T> cLower, ReadOnlySpan<T> cUpper, ReadOnlySpan<T> xLower, ReadOnlySpan<T> xUpper,
    Span<T> x, Span<T> y, Span<T> z, Span<T> c, Span<T> gl)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public ReadOnlySpan<T> CLower { get; } = cLower;

    public ReadOnlySpan<T> CUpper { get; } = cUpper;

    public ReadOnlySpan<T> XLower { get; } = xLower;

    public ReadOnlySpan<T> XUpper { get; } = xUpper;

    public Span<T> X { get; } = x;

    public Span<T> Y { get; } = y;

    public Span<T> Z { get; } = z;

    public Span<T> C { get; } = c;

    public Span<T> Gl { get; } = gl;

    public void CheckLengths(int n, int m)
    {
        Check("cLower", CLower.Length, m, "constraint");
        Check("cUpper", CUpper.Length, m, "constraint");
        Check("xLower", XLower.Length, n, "variable");
        Check("xUpper", XUpper.Length, n, "variable");
        Check("x", X.Length, n, "variable");
        Check("y", Y.Length, m, "constraint");
        Check("z", Z.Length, n, "variable");
        Check("c", C.Length, m, "constraint");
        Check("gl", Gl.Length, n, "variable");
    }

    private static void Check(string name, int length, int expected, string thing)
    {
        if (length != expected)
            throw BadInput($"{name} has {length} entries, but needs {expected}: one per {thing} of the import.");
    }
}
