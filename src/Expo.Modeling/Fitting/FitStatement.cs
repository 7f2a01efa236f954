namespace Expo.Modeling.Fitting;

/// <summary>The arguments of a fit, checked, with the formula and the constraints traced.</summary>
internal sealed class FitStatement<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public FitStatement(
        Func<Expression<T>[], Expression<T>[], Expression<T>> formula, T[][] predictors, IReadOnlyList<T> y,
        IReadOnlyList<T> start, IReadOnlyList<T>? lower, IReadOnlyList<T>? upper, FitOptions<T> options)
    {
        if (!Enum.IsDefined(options.Loss))
            throw new ArgumentException($"There is no loss {options.Loss}.", nameof(options));
        if (options.LossScale is { } scale && !(scale > T.Zero && T.IsFinite(scale)))
            throw new ArgumentException(Invariant($"LossScale is {scale}, but must be positive and finite."), nameof(options));

        T[] first = Arguments<T>.Start(start);
        Arguments<T>.RequireCount(options.Names?.Count ?? first.Length, nameof(options.Names), first.Length, nameof(start));
        string[] names = [.. options.Names ?? new NameList(first.Length, j => Invariant($"p[{j}]"))];
        Box<T> box = ReadBox(first, lower, upper, options, names);
        (Options, All) = (options, ReadData(predictors, Arguments<T>.Finite(y, nameof(y)), options.Weights));
        Data = All.Weighted();
        int free = Enumerable.Range(0, box.Count).Count(j => !box.IsFixed(j));
        if (Data.Count < Math.Max(1, free))
            throw new ArgumentException(
                Invariant($"There are {Data.Count} points{(Data.Count < All.Count ? " with a weight" : "")} for {free} free parameters; ")
                + "give more points, or fix some parameters.",
                nameof(y));

        var model = new Model<T>();
        Expression<T>[] p = [.. names.Select(name => model.AddVariable(name: name))], x = [.. model.AddVariables(predictors.Length, name: "x")];
        Fitted = new(model.Graph, Trace(() => formula([.. p], x) ?? throw new ArgumentException("The formula returned null.", nameof(formula)),
            p.Length, x.Length).NodeIn(model), box, names, x.Length);
        Formula = new(model.Graph, Fitted.Root, p.Length, All.Count);
        Constraints = options.Constraints is not { } relations
            ? []
            : Trace<FitConstraint<T>[]>(() => [.. relations(p).Select(relation => Constrain(relation, model, p.Length))], p.Length, x.Length);
    }

    public FitOptions<T> Options { get; }

    /// <summary>Every point.</summary>
    public Observations<T> All { get; }

    /// <summary>The points that have a weight.</summary>
    public Observations<T> Data { get; }

    public Curve Fitted { get; }

    public TracedFormula<T> Formula { get; }

    public FitConstraint<T>[] Constraints { get; }

    private static TResult Trace<TResult>(Func<TResult> trace, int parameters, int predictors)
    {
        try
        {
            return trace();
        }
        catch (IndexOutOfRangeException error)
        {
            throw new ArgumentException("The formula or a constraint indexes past the end of an array; "
                + Invariant($"start gives it {parameters} parameters, and x {predictors} predictors."), error);
        }
    }

    private static FitConstraint<T> Constrain(Relation<T> relation, Model<T> model, int n)
    {
        ArgumentNullException.ThrowIfNull(relation);
        (T lower, Expression<T> body, T upper) = relation.Range();
        return new(lower, new(model.Graph, body.NodeIn(model), n, rows: 1), upper, relation);
    }

    private static Box<T> ReadBox(T[] start, IReadOnlyList<T>? lower, IReadOnlyList<T>? upper, FitOptions<T> options, string[] names)
    {
        int n = start.Length;
        var box = new Box<T>(
            start, Arguments<T>.Bounds(lower, n, T.NegativeInfinity, nameof(lower)), Arguments<T>.Bounds(upper, n, T.PositiveInfinity, nameof(upper)));
        foreach (int j in options.Fixed ?? [])
        {
            if (j < 0 || j >= n)
                throw new ArgumentException(Invariant($"Fixed holds {j}, but the parameters are 0 to {n - 1}."), nameof(options));
            if (start[j] < box.Lower[j] || start[j] > box.Upper[j])
                throw new ArgumentException(Invariant($"{names[j]} is fixed at {start[j]}, which is outside its bounds."), nameof(options));
            box.Lower[j] = box.Upper[j] = start[j];
        }

        for (int j = 0; j < n; j++)
        {
            start[j] = box.Clamp(j, start[j]);
            if (!(box.Lower[j] <= box.Upper[j]) || !T.IsFinite(start[j]))
                throw new ArgumentException(Invariant($"No number lies between the bounds {box.Lower[j]} and {box.Upper[j]} of {names[j]}."), nameof(lower));
        }

        return box;
    }

    private static Observations<T> ReadData(T[][] predictors, T[] y, IReadOnlyList<T>? weights)
    {
        if (predictors.Length == 0)
            throw new ArgumentException("x is empty, but needs a column of values for each predictor.");
        for (int k = 0; k < predictors.Length; k++)
            Arguments<T>.RequireCount(predictors[k].Length, predictors.Length == 1 ? "x" : Invariant($"The predictor x[{k}]"), y.Length, nameof(y));

        T[]? roots = weights is null ? null : [.. Arguments<T>.Finite(weights, "Weights")];
        Arguments<T>.RequireCount(roots?.Length ?? y.Length, "Weights", y.Length, nameof(y));
        T largest = roots is null ? Scalar.MaxNorm<T>(y) : T.Zero;
        for (int i = 0; i < roots?.Length; i++)
        {
            roots[i] = roots[i] >= T.Zero
                ? T.Sqrt(roots[i])
                : throw new ArgumentException(Invariant($"Weights[{i}] is {roots[i]}, but cannot be negative."), nameof(weights));
            largest = T.Max(largest, roots[i] * T.Abs(y[i]));
        }

        return new(predictors, y, roots, T.IsNormal(largest) ? T.ScaleB(T.One, T.ILogB(largest)) : T.One);
    }

    /// <summary>The formula as it was written: all that a result keeps of the statement.</summary>
    public sealed record Curve(ExpressionGraph<T> Graph, int Root, Box<T> Box, string[] Names, int PredictorCount)
    {
        public T At(IReadOnlyList<T> p, IReadOnlyList<T> x) => x.Count == PredictorCount
            ? GraphTape<T>.ValueOf(Graph, Root, [.. p, .. x], [])!.Value
            : throw new ArgumentException(
                Invariant($"The formula has {PredictorCount} predictors, but x has {x.Count} values. ")
                + "To predict at many points, write points.Select(fit.Predict).", nameof(x));
    }
}
