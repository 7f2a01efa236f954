using static Expo.Modeling.Functions;
using Z = Expo.Modeling.ComplexExpression<double>;

namespace Expo.Modeling.Tests.Models;

public sealed class AlgebraTests
{
    private readonly Model<double> model = new();

    [Fact]
    public void Vectors_and_matrices_combine_as_in_linear_algebra()
    {
        (Variable<double>[] x, double[,] swap) = (Fixed(1, 2, -2), new[,] { { 0.0, 2, 0 }, { 1, 0, 0 }, { 0, 3, 1 } });
        Expression<double>[,] outer = Matrix(3, 3, (i, j) => (x[i] * x[j]) + (i == j ? 1 : 0));
        Solution<double> at = model.Solve();
        void Near(double[] expected, Expression<double>[] found) => Assert.Equal(expected, at.Values(found), (a, b) => Math.Abs(a - b) < 1e-12);

        Near([4, 1, 4], swap * x);
        Near([-1, 1.5, -5], (-x / 2 * x[1]) + (x - [1.0, -1.5, 5]));
        Near([3, 9, 5, 2], [Norm(x), SquaredNorm(x), Norm1(x), NormInfinity(x)]);
        Near([10, -12, -7], Cross(x, swap * x));
        Near([1, 2, -2], LinearSolve(Matrix(swap), swap * x));
        Near([0.1, 0.2, -0.2], CholeskySolve(outer, x));
        Near([20, -40, -20], Product(Transpose(Matrix(swap)), outer) * x);
        Near([1.0 / 9], LinearSolve(Matrix<double>(3, 1, (i, _) => x[i]), [1, 1, 1]));
        Assert.Contains("3 by 3, but the vector has 2", Assert.Throws<ArgumentException>(() => swap * x[..2]).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Whole_arrays_take_bounds_starts_and_constraints()
    {
        (Variable<double>[] x, Variable<double>[] y) = (model.AddVariables(2), model.AddVariables(2));
        x.SetStarts([3, 4]);
        x.SetBounds([1, double.NegativeInfinity], null);
        Constraint<double>[] links = model.AddEqualities(y, 2.0 * x, "link");
        model.AddRanges([double.NegativeInfinity, 6], y, null);
        model.Minimize(SquaredNorm(x));

        Assert.Throws<ArgumentException>(() => model.AddConstraints([x[0] >= 100, new Model<double>().AddVariable() >= 0]));
        Assert.Equal(("link[1]", 4, 4), (links[1].Name, x[1].Start, model.Constraints.Count));
        model.Solve().AssertAt([1, 3, 2, 6], 1e-6);
    }

    [Fact]
    public void Complex_expressions_have_the_values_of_complex_numbers()
    {
        (Variable<double>[] x, Complex a, Complex b) = (Fixed(-1.5, 0.5), new(-1.5, 0.5), new(2, -3));
        (var z, Solution<double> at) = (new Z(x[0], x[1]), model.Solve());
        (Complex Expected, Z Found)[] cases =
        [
            (((a * b) + 2) / (a - Complex.ImaginaryOne), ((z * b) + 2.0) / (z - Z.I)), (-Complex.Conjugate(a) / -1.5, -z.Conjugate / x[0]),
            (Complex.Exp(a), Z.Exp(z)), (Complex.Log(a), Z.Log(z)), (Complex.Sqrt(a), Z.Sqrt(z)), (Complex.Pow(a, 0.5), Z.Pow(z, x[1])),
            (new(2.5, a.Phase), new(z.SquaredMagnitude, z.Phase)),
        ];
        Assert.All(cases, pair => Assert.InRange((pair.Expected - new Complex(at[pair.Found.Real], at[pair.Found.Imaginary])).Magnitude, 0, 1e-14));
    }

    [Fact]
    public void A_strict_comparison_is_a_condition()
    {
        Variable<double> x = Fixed(1)[0];
        Assert.Equal([0, 0, 1, 1, 0], model.Solve().Values([.. ((Relation<double>[])[x < 1, x > 1, 0 < x, x + x > x, 1 > x]).Select(test => If(test, 1, 0))]));
    }

    private Variable<double>[] Fixed(params double[] values)
    {
        Variable<double>[] x = model.AddVariables(values.Length);
        x.SetBounds(values, values);
        return x;
    }
}
