using System.Diagnostics;
using Expo.Modeling;

namespace Expo.Benchmarks.Ipopt;

/// <summary>
/// A problem's callbacks with one clock around them, the same for both solvers. Reading it takes longer than a tiny callback, so it can be off.
/// It passes on what the formulas prove, as a solve of a file has that.
/// </summary>
internal sealed class TimedFunctions(Problem<double> functions, bool isTimed) : IProblemFunctions<double>, IGradient<double>, IFormulas<double>
{
    private long ticks;

    public double Seconds => (double)ticks / Stopwatch.Frequency;

    public bool HasAutomaticDerivatives => Formulas.HasAutomaticDerivatives;

    public bool HasKinks => Formulas.HasKinks;

    private IFormulas<double> Formulas => functions;

    public bool EvalFc(ReadOnlySpan<double> x, out double f, Span<double> c) => Since(Now(), functions.EvalFc(x, out f, c));

    public bool EvalGj(ReadOnlySpan<double> x, Span<double> g, Span<double> j) => Since(Now(), functions.EvalGj(x, g, j));

    public bool EvalHl(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> h) => Since(Now(), functions.EvalHl(x, y, h));

    public bool EvalG(ReadOnlySpan<double> x, Span<double> g) => Since(Now(), ((IGradient<double>)functions).EvalG(x, g));

    public ProblemTraits Traits(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper) => Formulas.Traits(lower, upper);

    public bool IsLinear(int constraint) => Formulas.IsLinear(constraint);

    public string? DescribeFault(ReadOnlySpan<double> x) => null;

    public bool TryEnterDomain(Span<double> x, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper, Action? checkLimits = null) => false;

    private long Now() => isTimed ? Stopwatch.GetTimestamp() : 0;

    private bool Since(long start, bool result)
    {
        ticks += Now() - start;
        return result;
    }
}
