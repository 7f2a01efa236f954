using System.Diagnostics;

namespace Expo.Benchmarks.Ipopt;

/// <summary>
/// A problem's callbacks with one clock around them, the same for both solvers. Reading it takes longer than a tiny callback, so it can be off.
/// </summary>
internal sealed class TimedFunctions(IProblemFunctions<double> functions, bool isTimed) : IProblemFunctions<double>
{
    private long ticks;

    public double Seconds => (double)ticks / Stopwatch.Frequency;

    public bool EvalFc(ReadOnlySpan<double> x, out double f, Span<double> c) => Since(Now(), functions.EvalFc(x, out f, c));

    public bool EvalGj(ReadOnlySpan<double> x, Span<double> g, Span<double> j) => Since(Now(), functions.EvalGj(x, g, j));

    public bool EvalHl(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> h) => Since(Now(), functions.EvalHl(x, y, h));

    private long Now() => isTimed ? Stopwatch.GetTimestamp() : 0;

    private bool Since(long start, bool result)
    {
        ticks += Now() - start;
        return result;
    }
}
