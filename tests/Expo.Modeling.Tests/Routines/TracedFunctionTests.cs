using Expo.Modeling.Tests.Evaluation;
using Expo.Sparse;
using FsCheck;
using FsCheck.Xunit;
using static Expo.Modeling.Functions;

namespace Expo.Modeling.Tests.Routines;

public abstract class TracedFunctionTests<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static readonly double Tolerance = 2000 * double.CreateChecked(Precision<T>.Epsilon);

    [Property(MaxTest = 60, Replay = "21,23")]
    public void A_call_agrees_with_the_same_formula_written_in_place(DoNotSize<int> seed, byte size, bool isNested)
    {
        Expression<T>[] Formula(Expression<T>[] inputs) => RandomExpressions<T>.Of(seed.Item, inputs, 1 + (size % 25));
        VectorFunction<T> inner = VectorFunction.Trace<T>(3, Formula), function = isNested ? VectorFunction.Trace<T>(3, v => inner.Call(v)) : inner;
        Evaluated Evaluate(Func<Expression<T>[], Expression<T>[]> call)
        {
            (var random, var model) = (new Random(seed.Item), new Model<T>());
            List<Expression<T>> pool = [.. model.AddVariables(4), model.AddParameter(Of(0.5)), Of(-0.25)];

            // Calls side by side, enough for several chunks, and calls on the outputs of others.
            for (int k = 0; k < size % 90; k++)
                pool.AddRange(call([.. Enumerable.Range(0, 3).Select(_ => Sin(pool[random.Next(k % 10 == 9 ? pool.Count : 6)] + Of(k)))]));
            Expression<T>[] last = call([pool[0], pool[0], pool[4]]);
            model.Minimize(last[0] + (Sum(pool, Square) / Of(pool.Count)));
            model.AddConstraints([last[^1] <= T.One, pool[^1] * pool[1] >= T.Zero]);
            return Evaluated.Of(model.ToProblem(), [0.5, -0.25, 0.75, 0.125], [2, -3]);
        }

        Evaluate(function.Call).AssertNear(Evaluate(Formula), Tolerance);
    }

    [Property(MaxTest = 40, Replay = "25,27")]
    public void Formulas_over_rows_agree_with_a_formula_for_each_row(DoNotSize<int> seed, byte size)
    {
        var random = new Random(seed.Item);
        T[][] columns =
            [.. Enumerable.Range(0, 2).Select(_ => Enumerable.Range(0, size % 3 == 0 ? 300 : size % 7).Select(_ => Of(random.NextDouble())).ToArray())];
        Evaluated Evaluate(bool isOnce)
        {
            var model = new Model<T>();
            (Variable<T>[] x, Parameter<T> p) = (model.AddVariables(3), model.AddParameter(Of(0.5)));
            Expression<T> Term(Expression<T>[] row) => RandomExpressions<T>.Of(seed.Item, [x[0], row[0], x[1] * x[2], p, row[1]], 1 + (size % 20))[0];
            Expression<T>[] terms = isOnce ? [] : [.. columns[0].Zip(columns[1], (a, b) => Term([a, b]))];
            model.Minimize(Sin((isOnce ? model.SumOverRows(columns, Term) : Sum(terms)) / Of(300)));
            _ = isOnce ? model.AddConstraintsOverRows(columns, row => Term(row) <= x[2]) : model.AddConstraints(terms.Select(term => term - x[2] <= T.Zero));
            return Evaluated.Of(model.ToProblem(), [0.5, -0.25, 0.75], [.. columns[0].Select(value => double.CreateChecked(value) / 100)]);
        }

        Evaluate(isOnce: true).AssertNear(Evaluate(isOnce: false), Tolerance);
    }

    [Fact]
    public void A_function_has_values_and_a_Jacobian_at_numbers_on_any_thread()
    {
        VectorFunction<T> polar = VectorFunction.Trace<T>(2, v => [v[0] * Cos(v[1]), v[0] * Sin(v[1]), v[1], Of(7)]);
        Parallel.For(1, 200, k =>
        {
            Assert.Equal([Of(k), T.Zero, T.Zero, Of(7)], polar.Evaluate([Of(k), T.Zero]));
            Assert.Equal(new[,] { { T.One, T.Zero }, { T.Zero, Of(k) }, { T.Zero, T.One }, { T.Zero, T.Zero } }, polar.Jacobian(Of(k), T.Zero));
        });

        (T[] inputs, T[] outputs, long before) = ([T.One, T.One], polar.Evaluate([T.One, T.One]), GC.GetAllocatedBytesForCurrentThread());
        polar.Evaluate(inputs, outputs);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Fact]
    public void Models_on_several_threads_share_a_function_and_get_sensitivities_through_it()
    {
        VectorFunction<T> polar = VectorFunction.Trace<T>(2, v => [v[0] * Cos(v[1]), v[0] * Sin(v[1])]);
        Parallel.For(1, 9, k =>
        {
            var model = new Model<T>();
            (Variable<T> angle, Parameter<T> radius) = (model.AddVariable(Of(0.5)), model.AddParameter(Of(k)));
            Expression<T>[] point = polar.Call(radius, angle);
            model.Maximize((Of(3) * point[0]) + (Of(4) * point[1]));
            Solution<T> solution = model.Solve();

            solution.AssertAt([Math.Atan2(4, 3)], 1e-3);
            Assert.Equal(0.6 * k, double.CreateChecked(solution[point[0]]), 1e-2);
            Assert.Equal(5, double.CreateChecked(solution.Sensitivity(radius).Objective), 1e-3);
        });
    }

    private static T Of(double value) => T.CreateChecked(value);
}

public sealed class SingleTracedFunctionTests : TracedFunctionTests<float>;

public sealed class DoubleTracedFunctionTests : TracedFunctionTests<double>;

public sealed class QuadTracedFunctionTests : TracedFunctionTests<Float128>;
