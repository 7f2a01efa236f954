using Expo.Modeling;
using static Expo.Modeling.Functions;

namespace Expo.Examples;

/// <summary>
/// A problem that only quadruple precision solves: recover the 16 coefficients of a polynomial p from its
/// moments bᵢ = ∫ tⁱ p(t) dt over [0, 1]. They minimise ½ xᵀHx − bᵀx, where H is Hilbert's matrix, whose condition
/// number is 2e22. Double finds a point with tiny residuals and no right digit. One generic method serves both.
/// </summary>
internal static class IllConditioned
{
    private const int Count = 16;

    public static bool Run(TextWriter output)
    {
        // The error in x can be the residual times the condition number, so each is asked for nearly all its digits.
        (_, double doubleError) = Solve(tolerance: 1e-13, output);
        (Status status, double quadError) = Solve<Float128>(tolerance: 1e-31, output);
        return status == Status.Solved && quadError < 1e-8 && doubleError > 0.1;
    }

    private static (Status Status, double Error) Solve<T>(T tolerance, TextWriter output)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        // The data are computed in T. A literal such as 1.0 / 3 would have only the digits of a double.
        T[] truth = [.. Enumerable.Range(0, Count).Select(j => j % 2 == 0 ? T.One : -T.One)];
        T[][] hilbert = [.. Enumerable.Range(0, Count).Select(i => Enumerable.Range(0, Count).Select(j => T.One / T.CreateChecked(i + j + 1)).ToArray())];
        T[] moments = [.. hilbert.Select(row => row.Zip(truth).Aggregate(T.Zero, (sum, term) => sum + (term.First * term.Second)))];

        var model = new Model<T>();
        var x = model.AddVariables(Count, name: "coefficient");
        model.Minimize((T.CreateChecked(0.5) * Sum(Count, i => x[i] * Dot(hilbert[i], x))) - Dot(moments, x));
        var solution = model.Solve(new Control<T>().WithTolerance(tolerance));

        double error = solution.Values(x).Zip(truth, (found, exact) => double.CreateChecked(T.Abs(found - exact))).Max();
        output.WriteLine(
            $"{typeof(T).Name,-8} {solution.Status}: residual {solution.Inform.DualInfeasibility:0.0e0}, largest error in a coefficient {error:0.0e0}");
        return (solution.Status, error);
    }
}
