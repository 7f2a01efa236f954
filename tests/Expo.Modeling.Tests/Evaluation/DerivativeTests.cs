using Expo.Sparse;
using FsCheck;
using FsCheck.Xunit;
using static Expo.Modeling.Functions;

namespace Expo.Modeling.Tests.Evaluation;

public abstract class DerivativeTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static readonly double Epsilon = double.CreateChecked(Precision<T>.Epsilon);

    // Differences in quad are good to 16 digits.
    private static readonly double Tolerance = Math.Max(1e-13, 200 * Epsilon);

    [Property(MaxTest = 150, Replay = "1,3")]
    public void Derivatives_of_random_expressions_match_quad_differences(DoNotSize<int> seed, byte size)
    {
        var random = new RandomExpressions<T>(seed.Item, 1 + (size % 7), 1 + (size % 40));
        Problem<T> problem = random.Model.ToProblem();

        // What is kept from another point must not leak into this one.
        Evaluated.Of(problem, new double[random.Point.Length]);

        Evaluated.Of(problem, random.Point, random.Multipliers).AssertNear(Evaluated.ByDifferences(random.Rows, random.Point, random.Multipliers), Tolerance);
    }

    [Property(MaxTest = 30, Replay = "5,7")]
    public void Patterns_are_sorted_lower_triangles_without_repeats(DoNotSize<int> seed)
    {
        Problem<T> problem = new RandomExpressions<T>(seed.Item, 30, 80).Model.ToProblem();
        (int Row, int Column)[] jacobian = [.. problem.JacobianRows.ToArray().Zip(problem.JacobianColumns.ToArray())];
        (int Row, int Column)[] hessian = [.. problem.HessianRows.ToArray().Zip(problem.HessianColumns.ToArray())];

        Assert.Equal(jacobian.Distinct().Order(), jacobian);
        Assert.Equal(hessian.Where(entry => entry.Row >= entry.Column).Distinct().Order(), hessian);
    }

    // The sizes cross the thresholds of batches, chunks and dense blocks, with lanes left over.
    [Theory]
    [InlineData(3, 7)]
    [InlineData(5, 9)]
    [InlineData(13, 1)]
    [InlineData(6, 33)]
    [InlineData(4, 261)]
    public void Batches_and_dense_blocks_of_every_size_match_quad_differences(int n, int count)
    {
        double Weight(int k, int i) => (((k * 7) + (i * 3)) % 11 + 1) / 32.0;
        var model = new Model<T>();
        Variable<T>[] x = model.AddVariables(2 * n);
        Expression<T> Mix(int k, int parity) => Sum(n, i => T.CreateChecked(Weight(k, i) + (k / 1024.0)) * x[(2 * i) + parity]);
        model.Minimize(Sum(count, k => Square(Mix(k, 0)) + (Sin(Mix(k, 0)) * Exp(Mix(k, 1)))) / T.CreateChecked(count));
        model.AddConstraint(Sum(count, k => Log(T.CreateChecked(9) + Mix(k, 1)) * x[0]) / T.CreateChecked(count) <= T.One);

        Float128[] Rows(Float128[] v)
        {
            Float128 Mixed(int k, int parity) =>
                Enumerable.Range(0, n).Aggregate(Float128.Zero, (sum, i) => sum + ((Weight(k, i) + (k / 1024.0)) * v[(2 * i) + parity]));
            Float128 Mean(Func<Float128, Float128, Float128> term) =>
                Enumerable.Range(0, count).Aggregate(Float128.Zero, (sum, k) => sum + term(Mixed(k, 0), Mixed(k, 1))) / count;
            return [Mean((a, b) => (a * a) + (Float128.Sin(a) * Float128.Exp(b))), Mean((_, b) => Float128.Log(9 + b) * v[0])];
        }

        double[] point = [.. Enumerable.Range(0, 2 * n).Select(i => ((i % 5) - 2) / 4.0)];
        Evaluated.Of(model.ToProblem(), point, [1.5]).AssertNear(Evaluated.ByDifferences(Rows, point, [1.5]), Tolerance);
    }

    [Fact]
    public void Vector_functions_are_as_good_as_scalar_ones_at_any_magnitude()
    {
        double[] sizes = [0, 1e-310, 1e-40, 1e-9, 0.3, 1, Math.PI / 2, Math.PI, 100 * Math.PI, 87,
            104, 700, 745, 1e4, 3e5, 4.9e6, 1e9, 1e22, 1e300, double.PositiveInfinity, double.NaN];
        foreach (T[] points in sizes.SelectMany(size => new[] { size, -size })
            .Select(size => Enumerable.Range(0, 128).Select(k => T.CreateChecked(size * (1 + (k / 64.0)))).ToArray()))
        {
            foreach ((Func<Expression<T>, Expression<T>> function, Func<T, T> scalar) in new (Func<Expression<T>, Expression<T>>, Func<T, T>)[]
            {
                (Exp, T.Exp),
                (Log, T.Log),
                (Sin, T.Sin),
                (Cos, T.Cos),
            })
            {
                var model = new Model<T>();
                Array.ForEach(model.AddVariables(points.Length), x => model.AddConstraint(function(x) == T.Zero));
                var values = new T[points.Length];
                model.ToProblem().EvalFc(points, out _, values);

                foreach ((T point, T value) in points.Zip(values))
                    Assert.True(
                        value.Equals(scalar(point))
                            || T.Abs(value - scalar(point)) <= T.CreateChecked(4) * ((Precision<T>.Epsilon * T.Abs(scalar(point))) + T.Epsilon),
                        $"{scalar.Method.Name}({point}) is {value}, not {scalar(point)}.");
            }
        }
    }

    [Fact]
    public void The_error_of_a_long_sum_does_not_grow_with_its_length()
    {
        const int Count = 100_000;
        var model = new Model<T>();
        model.Minimize(Sum(model.AddVariables(Count)));
        T tenth = T.One / T.CreateChecked(10), exact = tenth * T.CreateChecked(Count);
        model.ToProblem().EvalFc([.. Enumerable.Repeat(tenth, Count)], out T f, []);

        Assert.InRange(double.CreateChecked(T.Abs(f - exact) / exact), 0, 4 * Epsilon);
    }

    [Fact]
    public void A_factor_that_keeps_a_product_in_range_stays_where_it_is()
    {
        T large = T.Sqrt(Precision<T>.Largest) * T.CreateChecked(16);
        var model = new Model<T>();
        (Variable<T> x, Variable<T> y) = (model.AddVariable(), model.AddVariable());
        model.Minimize(x / large * y);
        model.ToProblem().EvalFc([large, large], out T f, []);

        Assert.Equal(1, double.CreateChecked(f / large), 4 * Math.Max(Epsilon, 1e-16));
    }

    [Fact]
    public void An_evaluation_allocates_nothing()
    {
        var random = new RandomExpressions<T>(2, 30, 200);
        random.Model.AddConstraint(Sum(200, k => Exp(Sum(random.Model.Variables) + T.CreateChecked(k / 256.0))) <= T.One);
        Problem<T> problem = random.Model.ToProblem();
        T[] x = new T[30], g = new T[30], c = new T[problem.ConstraintCount], j = new T[problem.JacobianRows.Length], h = new T[problem.HessianRows.Length];
        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            x[0] += T.CreateChecked(0.125);
            Assert.True(problem.EvalFc(x, out _, c) && problem.EvalGj(x, g, j) && problem.EvalHl(x, c, h));
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Allocated();
        Assert.Equal(0, Allocated());
    }
}

public sealed class SingleDerivativeTests : DerivativeTests<float>;

public sealed class DoubleDerivativeTests : DerivativeTests<double>;

public sealed class QuadDerivativeTests : DerivativeTests<Float128>;
