using System.Numerics.Tensors;

namespace Expo.Ipopt;

/// <summary>A problem in the units that its user's scales give: σ·f and Dc·c as functions of Dx·x.</summary>
internal sealed class UserScaling<T> : IProblemFunctions<T>, IFormulas<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Nlp<T> stated;
    private readonly T sigma;

    // What each entry is multiplied by on its way into the new units.
    private readonly T[] ofX, ofC, ofY, ofZ, ofJacobian, ofHessian;
    private readonly T[] statedX, statedY;

    public UserScaling(Nlp<T> problem, Scales<T> scales, T objectiveFactor)
    {
        (stated, sigma) = (problem, objectiveFactor * (T.IsZero(scales.Objective) ? T.One : scales.Objective));
        (ofX, ofC) = (Factors(scales.Variables, problem.N), Factors(scales.Constraints, problem.M));
        (ofZ, ofY) = (Array.ConvertAll(ofX, scale => sigma / scale), Array.ConvertAll(ofC, scale => sigma / scale));
        ofJacobian = [.. problem.Jacobian.Rows.Zip(problem.Jacobian.Columns, (i, j) => ofC[i] / ofX[j])];
        ofHessian = [.. problem.Hessian?.Rows.Zip(problem.Hessian.Columns, (i, j) => ofZ[i] / ofX[j]) ?? []];
        (statedX, statedY) = (new T[problem.N], new T[problem.M]);
        Scaled = problem with
        {
            Functions = this,
            XLower = Times(problem.XLower, ofX),
            XUpper = Times(problem.XUpper, ofX),
            CLower = Times(problem.CLower, ofC),
            CUpper = Times(problem.CUpper, ofC),
        };
    }

    public Nlp<T> Scaled { get; }

    /// <summary>Whether the scaled problem maximises the stated objective.</summary>
    public bool Reverses => sigma < T.Zero;

    public bool HasAutomaticDerivatives => stated.Functions is IFormulas<T> { HasAutomaticDerivatives: true };

    public bool HasKinks => stated.Functions is IFormulas<T> { HasKinks: true };

    public Point<T> Scale(Point<T> point) => new(Times(point.X, ofX), Times(point.Y, ofY), Times(point.Z, ofZ), Times(point.C, ofC));

    public Point<T> Unscale(Point<T> point) => new([.. Stated(point.X)], Over(point.Y, ofY), Over(point.Z, ofZ), Over(point.C, ofC));

    public T Unscale(T objective) => objective / sigma;

    public IterationReport<T> Unscale(IterationReport<T> report) =>
        report with { Objective = report.Objective / sigma, X = Stated(report.X.Span).ToArray(), Y = Over(report.Y.Span, ofY), Z = Over(report.Z.Span, ofZ) };

    public bool EvalFc(ReadOnlySpan<T> x, out T f, Span<T> c)
    {
        bool isDefined = stated.Functions.EvalFc(Stated(x), out f, c);
        f *= sigma;
        TensorPrimitives.Multiply(c, ofC, c);
        return isDefined;
    }

    public bool EvalGj(ReadOnlySpan<T> x, Span<T> g, Span<T> j)
    {
        bool isDefined = stated.Functions.EvalGj(Stated(x), g, j);
        TensorPrimitives.Multiply(g, ofZ, g);
        TensorPrimitives.Multiply(j, ofJacobian, j);
        return isDefined;
    }

    public bool EvalHl(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> h)
    {
        TensorPrimitives.Divide(y, ofY, statedY);
        bool isDefined = stated.Functions.EvalHl(Stated(x), statedY, h);
        TensorPrimitives.Multiply(h, ofHessian, h);
        return isDefined;
    }

    public string? DescribeFault(ReadOnlySpan<T> x) => (stated.Functions as IFormulas<T>)?.DescribeFault(Stated(x));

    public string? DescribeKink(T[] from, T[] to) => (stated.Functions as IFormulas<T>)?.DescribeKink(Over(from, ofX), Over(to, ofX));

    public bool TryEnterDomain(Span<T> x, ReadOnlySpan<T> lower, ReadOnlySpan<T> upper, Action? checkLimits)
    {
        if (stated.Functions is not IFormulas<T> formulas || !formulas.TryEnterDomain(Stated(x), Over(lower, ofX), Over(upper, ofX), checkLimits))
            return false;

        TensorPrimitives.Clamp(Times(statedX, ofX), lower, upper, x);
        return true;
    }

    // The sign of a scale would only swap two bounds.
    private static T[] Factors(T[] given, int count) =>
        [.. Enumerable.Range(0, count).Select(k => k < given.Length && T.IsNormal(given[k]) ? T.Abs(given[k]) : T.One)];

    private static T[] Times(T[] values, T[] factors) => [.. values.Zip(factors, (value, factor) => value * factor)];

    private static T[] Over(ReadOnlySpan<T> values, T[] factors) => [.. values.ToArray().Zip(factors, (value, factor) => value / factor)];

    // The division may round a point on a bound to just outside it.
    private Span<T> Stated(ReadOnlySpan<T> x)
    {
        TensorPrimitives.Divide(x, ofX, statedX);
        TensorPrimitives.Max<T>(statedX, stated.XLower, statedX);
        TensorPrimitives.Min<T>(statedX, stated.XUpper, statedX);
        return statedX;
    }
}
