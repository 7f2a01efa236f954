using Expo.Modeling.Fitting;
using Expo.Modeling.Routines;

namespace Expo.Modeling.Likelihood;

/// <summary>A weighted sum of one formula over the rows of data. The formula is traced once, and the data are copied.</summary>
internal sealed class LogLikelihood<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly TracedCurve<T> term;
    private readonly Observations<T> rows;
    private readonly VectorFunction<T> sum;

    public LogLikelihood(Func<Expression<T>[], Expression<T>[], Expression<T>> formula, T[][] columns, IReadOnlyList<T>? given, Unknowns<T> unknowns)
    {
        if (columns is [] or [[], ..])
            throw new ArgumentException("columns is empty, but needs at least one column with a value.", nameof(columns));
        for (int k = 1; k < columns.Length; k++)
            Arguments<T>.RequireCount(columns[k].Length, Invariant($"columns[{k}]"), columns[0].Length, "columns[0]");

        T[]? weights = Arguments<T>.NotNegative(given, "Weights", columns[0].Length, "columns[0]");
        Count = weights is null ? T.CreateChecked(columns[0].Length) : TensorPrimitives.Sum<T>(weights);
        if (T.IsZero(Count))
            throw new ArgumentException("No row has a weight.", nameof(columns));

        // The weights stand in the place of the observed values.
        T[][] own = Array.ConvertAll(columns, column => column.ToArray());
        rows = new Observations<T>(own, weights is null ? own[0] : [.. weights], weights is null ? null : Array.ConvertAll(weights, T.Sqrt)).Weighted();
        term = new(formula, unknowns, columns.Length);
        sum = new(new DataSum<T>(term.ToBody(isWeighted: weights is not null), weights is null ? rows.Predictors : [.. rows.Predictors, rows.Y]));
    }

    /// <summary>The sum of the weights.</summary>
    public T Count { get; }

    public T At(T[] p) => sum.Evaluate(p)[0];

    public Model<T> ModelOf(Unknowns<T> unknowns)
    {
        var model = new Model<T> { Name = "likelihood" };
        Expression<T>[] p = unknowns.AddTo(model);
        model.Maximize(sum.Call(p)[0]);
        foreach (Relation<T> relation in unknowns.Relations(p))
            model.AddConstraint(relation, relation.ToString());
        return model;
    }

    /// <summary>The triangle of the rows' gradients, each times the root of its weight.</summary>
    public Triangle<T> Scores(Box<T> box, T[] p)
    {
        FitFormula<T> formula = term.NewFormula(box, rows.Count);
        (Triangle<T> scores, T[] block, T[] factors) = (new(p.Length), new T[p.Length * formula.Chunk], new T[formula.Chunk]);
        formula.Begin(p, rows, Order.Slopes);
        for (int start = 0; start < rows.Count; start += formula.Chunk)
        {
            int length = Math.Min(formula.Chunk, rows.Count - start);
            formula.Run(rows, start, length);
            rows.FactorsOf(start, factors.AsSpan(0, length));
            for (int j = 0; j < p.Length; j++)
            {
                if (!box.IsAtBound(j, p[j]))
                    TensorPrimitives.Multiply(formula.Output(j + 1, length), factors.AsSpan(0, length), block.AsSpan(j * formula.Chunk));
            }

            scores.Absorb(block, formula.Chunk, length);
        }

        return scores;
    }
}
