namespace Expo.Modeling.Fitting;

/// <summary>A fit's formula as the user gave it. Any number of threads may use it.</summary>
internal abstract class Curve<T>(int predictorCount)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public int PredictorCount => predictorCount;

    public abstract FitFormula<T> NewFormula(Box<T> box, int rows, int threads = 1);

    public abstract T At(T[] p, T[] x);

    /// <summary>The slopes by the parameters at one point.</summary>
    public virtual T[] SlopesAt(Box<T> box, T[] p, T[] x) => SlopesAt(NewFormula(box, rows: 1), p, x);

    protected static Observations<T> Point(T[] x) => new([.. x.Select(value => new[] { value })], [T.Zero], null);

    protected static T[] SlopesAt(FitFormula<T> formula, T[] p, T[] x)
    {
        Observations<T> point = Point(x);
        formula.Begin(p, point, Order.Slopes);
        formula.Run(point, 0, 1);
        return [.. p.Select((_, j) => formula.Output(j + 1, 1)[0])];
    }
}
