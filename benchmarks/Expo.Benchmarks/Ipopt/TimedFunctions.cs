using System.Diagnostics;

namespace Expo.Benchmarks.Ipopt;

/// <summary>A problem's callbacks with one clock around them, the same for both solvers.</summary>
internal sealed class TimedFunctions(IProblemFunctions<double> functions) : IProblemFunctions<double>
{
    private long ticks;

    public double Seconds => (double)ticks / Stopwatch.Frequency;

    public bool EvalFc(ReadOnlySpan<double> x, out double f, Span<double> c) => Since(Stopwatch.GetTimestamp(), functions.EvalFc(x, out f, c));

    public bool EvalGj(ReadOnlySpan<double> x, Span<double> g, Span<double> j) => Since(Stopwatch.GetTimestamp(), functions.EvalGj(x, g, j));

    public bool EvalHl(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> h) => Since(Stopwatch.GetTimestamp(), functions.EvalHl(x, y, h));

    private bool Since(long start, bool result)
    {
        ticks += Stopwatch.GetTimestamp() - start;
        return result;
    }
}
