namespace Expo;

/// <summary>A problem's callbacks as functions of doubles: they work in T, and their results are rounded.</summary>
internal sealed class RoundedFunctions<T>(UserProblem<T> user) : IProblemFunctions<double>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private T[] point = [], rows = [], gradient = [], jacobian = [], hessian = [];

    public bool EvalFc(ReadOnlySpan<double> x, out double f, Span<double> c)
    {
        bool evaluated = user.Functions.EvalFc(Widened(x), out T objective, Cleared(ref rows, c.Length));
        f = double.CreateTruncating(objective);
        Convert<T, double>(rows, c);
        return evaluated;
    }

    public bool EvalGj(ReadOnlySpan<double> x, Span<double> g, Span<double> j)
    {
        bool evaluated = user.Functions.EvalGj(Widened(x), Cleared(ref gradient, g.Length), Cleared(ref jacobian, j.Length));
        Convert<T, double>(gradient, g);
        Convert<T, double>(jacobian, j);
        return evaluated;
    }

    public bool EvalHl(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> h)
    {
        Convert<double, T>(y, Sized(ref rows, y.Length));
        bool evaluated = user.Functions.EvalHl(Widened(x), rows, Cleared(ref hessian, h.Length));
        Convert<T, double>(hessian, h);
        return evaluated;
    }

    /// <summary>Takes a point to T and into its bounds, since a rounded bound may lie just outside the true one.</summary>
    public void Widen(ReadOnlySpan<double> x, Span<T> wide)
    {
        for (int j = 0; j < x.Length; j++)
            wide[j] = Clamp(Of<T>(x[j]), user.Lower[j], user.Upper[j]);
    }

    private static T[] Cleared(ref T[] scratch, int length)
    {
        Array.Clear(Sized(ref scratch, length));
        return scratch;
    }

    private T[] Widened(ReadOnlySpan<double> x)
    {
        Widen(x, Sized(ref point, x.Length));
        return point;
    }
}
