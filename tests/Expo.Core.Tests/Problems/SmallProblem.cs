namespace Expo.Tests.Problems;

/// <summary>A variable's start and bounds.</summary>
public sealed record Unknown(double Start, double Lower = double.NegativeInfinity, double Upper = double.PositiveInfinity);

/// <summary>Lower ≤ Function(x) ≤ Upper.</summary>
public sealed record Requirement<T>(double Lower, Func<Jet<T>[], Jet<T>> Function, double Upper)
    where T : unmanaged, IFloatingPointIeee754<T>;

/// <summary>A problem with dense derivatives. It fails the test if it is ever evaluated outside its bounds.</summary>
public sealed record SmallProblem<T>(Unknown[] Variables, Func<Jet<T>[], Jet<T>> Objective, params Requirement<T>[] Constraints) : IProblemFunctions<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public int N => Variables.Length;

    public int M => Constraints.Length;

    public T[] Start => Numbers(Variables.Select(variable => variable.Start));

    public T[] XLower => Numbers(Variables.Select(variable => variable.Lower));

    public T[] XUpper => Numbers(Variables.Select(variable => variable.Upper));

    public T[] CLower => Numbers(Constraints.Select(constraint => constraint.Lower));

    public T[] CUpper => Numbers(Constraints.Select(constraint => constraint.Upper));

    public int[] JacobianRows => [.. Enumerable.Range(0, M * N).Select(k => k / N)];

    public int[] JacobianColumns => [.. Enumerable.Range(0, M * N).Select(k => k % N)];

    public int[] HessianRows => [.. Enumerable.Range(0, N).SelectMany(i => Enumerable.Repeat(i, i + 1))];

    public int[] HessianColumns => [.. Enumerable.Range(0, N).SelectMany(i => Enumerable.Range(0, i + 1))];

    public SmallProblem<T> From(params double[] start) =>
        this with { Variables = [.. Variables.Zip(start, (variable, value) => variable with { Start = value })] };

    /// <summary>The same problem in x′ = variableFactors·x, with each function multiplied by its factor.</summary>
    public SmallProblem<T> Rescaled(double[] variableFactors, double[] constraintFactors, double objectiveFactor = 1)
    {
        Jet<T>[] Original(Jet<T>[] x) => [.. x.Zip(variableFactors, (variable, factor) => 1 / factor * variable)];
        return new(
            [.. Variables.Zip(variableFactors, (variable, factor) => new Unknown(variable.Start * factor, variable.Lower * factor, variable.Upper * factor))],
            x => objectiveFactor * Objective(Original(x)),
            [.. Constraints.Zip(constraintFactors, (constraint, factor) =>
                new Requirement<T>(constraint.Lower * factor, x => factor * constraint.Function(Original(x)), constraint.Upper * factor))]);
    }

    public bool EvalFc(ReadOnlySpan<T> x, out T f, Span<T> c)
    {
        Jet<T>[] at = Inside(x);
        f = Objective(at).Value;
        for (int i = 0; i < M; i++)
            c[i] = Constraints[i].Function(at).Value;
        return true;
    }

    public bool EvalGj(ReadOnlySpan<T> x, Span<T> g, Span<T> j)
    {
        Jet<T>[] at = Inside(x);
        Objective(at).Gradient.CopyTo(g);
        for (int i = 0; i < M; i++)
            Constraints[i].Function(at).Gradient.CopyTo(j[(i * N)..]);
        return true;
    }

    public bool EvalHl(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> h)
    {
        Jet<T>[] at = Inside(x);
        h.Clear();
        for (int i = -1; i < M; i++)
        {
            (T weight, Jet<T> term) = i < 0 ? (T.One, Objective(at)) : (-y[i], Constraints[i].Function(at));
            for (int row = 0, k = 0; row < N; row++)
            {
                for (int column = 0; column <= row; column++)
                    h[k++] += weight * term.Hessian[(row * N) + column];
            }
        }

        return true;
    }

    private static T[] Numbers(IEnumerable<double> values) => [.. values.Select(T.CreateChecked)];

    private Jet<T>[] Inside(ReadOnlySpan<T> x)
    {
        for (int j = 0; j < N; j++)
        {
            if (!(x[j] >= T.CreateChecked(Variables[j].Lower) && x[j] <= T.CreateChecked(Variables[j].Upper)))
                Assert.Fail($"Evaluated with x[{j}] = {x[j]}, outside its bounds.");
        }

        return Jet<T>.Variables(x);
    }
}
