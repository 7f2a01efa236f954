namespace Expo.Modeling.Fitting;

/// <summary>A formula of expressions. The inputs of its graph are the parameters, and then the predictors.</summary>
internal sealed class TracedCurve<T> : Curve<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ExpressionGraph<T> graph;
    private readonly int root, n;
    private FitFormula<T>? atOnePoint;

    public TracedCurve(Func<Expression<T>[], Expression<T>[], Expression<T>> formula, Unknowns<T> unknowns, int predictors)
        : base(predictors)
    {
        (Model<T> model, n) = (new(), unknowns.Box.Count);
        Expression<T>[] p = unknowns.AddTo(model), x = [.. model.AddVariables(predictors, name: "x")];
        root = unknowns.Trace(() => formula(p, x) ?? throw new ArgumentException("The formula returned null.", nameof(formula)), predictors).NodeIn(model);
        graph = model.Graph;
    }

    /// <summary>The formula, times one more input if it is weighted.</summary>
    public Body<T> ToBody(bool isWeighted) =>
        new(graph, [isWeighted ? graph.Multiply(graph.Input(n + PredictorCount), root) : root], n + PredictorCount + (isWeighted ? 1 : 0));

    public override FitFormula<T> NewFormula(Box<T> box, int rows, int threads = 1) => new TracedFormula<T>(graph, root, n, rows);

    public override T At(T[] p, T[] x) => GraphTape<T>.ValueOf(graph, root, [.. p, .. x], [])!.Value;

    public override T[] SlopesAt(Box<T> box, T[] p, T[] x)
    {
        lock (graph)
            return SlopesAt(atOnePoint ??= NewFormula(box, rows: 1), p, x);
    }
}
