namespace Expo.Modeling.Fitting;

/// <summary>Plain code, in one form whichever way it was given. Each call gets arrays of its own, and what it returns is copied.</summary>
/// <param name="predictors">The number of predictors.</param>
/// <param name="values">Gives the curve at some of the points.</param>
/// <param name="jacobian">Gives its slopes there, as a column for each parameter; null for differences.</param>
internal sealed class CodeCurve<T>(int predictors, Func<T[], Observations<T>, T[]> values, Func<T[], Observations<T>, T[][]>? jacobian) : Curve<T>(predictors)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public Func<T[], Observations<T>, T[]> Values => values;

    public Func<T[], Observations<T>, T[][]>? Jacobian => jacobian;

    /// <summary>Code that is called for each point, which it gets as its place in the columns.</summary>
    public static CodeCurve<T> Pointwise(int predictors, Func<T[], T[][], int, T> function, Func<T[], T[][], int, T[]>? gradient)
    {
        TItem[] AtEach<TItem>(T[] p, Observations<T> data, Func<T[], T[][], int, TItem> code)
        {
            (T[] own, var results) = (new T[p.Length], new TItem[data.Count]);
            for (int i = 0; i < results.Length; i++)
            {
                p.CopyTo(own, 0);
                results[i] = code(own, data.Predictors, i);
            }

            return results;
        }

        T[][] Columns(T[] p, Observations<T> data)
        {
            T[][] rows = AtEach(p, data, (own, x, i) => Checked(gradient!(own, x, i), p.Length, nameof(gradient)).ToArray());
            return [.. p.Select((_, j) => Array.ConvertAll(rows, row => row[j]))];
        }

        return new(predictors, (p, data) => AtEach(p, data, function), gradient is null ? null : Columns);
    }

    /// <summary>Code that gives the whole curve at once. A fit always hands it all of x, as a simulation may need.</summary>
    public static CodeCurve<T> Whole(T[] x, Func<T[], T[], T[]> function, Func<T[], T[], T[,]>? jacobian)
    {
        T[] All(Observations<T> data)
        {
            T[] all = [.. data.Rows is null ? data.Predictors[0] : x];
            for (int i = 0; i < data.Rows?.Length; i++)
                all[data.Rows[i]] = data.Predictors[0][i];
            return all;
        }

        int Count(Observations<T> data) => data.Rows is null ? data.Count : x.Length;
        return new(
            1,
            (p, data) => Pick(Checked(function([.. p], All(data)), Count(data), nameof(function)), data, T.One),
            jacobian is null ? null : (p, data) => Pick(jacobian([.. p], All(data)), Count(data), p.Length, data, T.One));
    }

    /// <summary>Residuals, as the negative of a curve whose data are zero. Their values at the start are known.</summary>
    public static CodeCurve<T> OfResiduals(Func<T[], T[]> residuals, Func<T[], T[,]>? jacobian, T[] start, T[] first) => new(
        0,
        (p, data) => Pick(p.AsSpan().SequenceEqual(start) ? first : Checked(residuals([.. p]), first.Length, nameof(residuals)), data, T.NegativeOne),
        jacobian is null ? null : (p, data) => Pick(jacobian([.. p]), first.Length, p.Length, data, T.NegativeOne));

    public override FitFormula<T> NewFormula(Box<T> box, int rows, int threads = 1) => new BlackBox<T>(this, box, rows, threads);

    public override T At(T[] p, T[] x) => values(p, Point(x))[0];

    private static T[] Checked(T[]? returned, int count, string name) => returned?.Length == count
        ? returned
        : throw new ArgumentException(
            Invariant($"{name} returned {(returned is null ? "null" : Invariant($"{returned.Length} values"))}, but must return {count}."), name);

    private static T[] Pick(T[] all, Observations<T> data, T sign) => [.. Enumerable.Range(0, data.Count).Select(i => sign * all[data.RowOf(i)])];

    private static T[][] Pick(T[,]? jacobian, int rows, int n, Observations<T> data, T sign) => jacobian?.GetLength(0) == rows && jacobian.GetLength(1) == n
        ? [.. Enumerable.Range(0, n).Select(j => Enumerable.Range(0, data.Count).Select(i => sign * jacobian[data.RowOf(i), j]).ToArray())]
        : throw new ArgumentException(Invariant($"jacobian must return {rows} rows, each with a slope for the {n} parameters."), nameof(jacobian));
}
