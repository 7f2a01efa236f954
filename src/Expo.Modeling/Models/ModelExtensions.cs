namespace Expo.Modeling;

/// <summary>Variables and constraints for whole arrays, and formulas over rows of data.</summary>
public static class ModelExtensions
{
    /// <summary>The sum of a formula over the rows of some columns. It is traced once, and needs no memory for a row but a copy of its data.</summary>
    /// <param name="model">The model whose expressions the formula uses.</param>
    /// <param name="columns">The data, as columns of equal length.</param>
    /// <param name="formula">Gives the term of a row, which has an entry for each column.</param>
    public static Expression<T> SumOverRows<T>(this Model<T> model, IReadOnlyList<IReadOnlyList<T>> columns, Func<Expression<T>[], Expression<T>> formula)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(model);
        var rows = new RowFormula<T>(model, columns);
        return rows.Sum(rows.Trace(formula));
    }

    /// <summary>Adds a constraint for each row of some columns, from a formula that is traced once.</summary>
    /// <param name="model">The model.</param>
    /// <param name="columns">The data, as columns of equal length.</param>
    /// <param name="formula">Gives the comparison for a row, which has an entry for each column.</param>
    /// <param name="name">The name in messages, to which each adds its row's number.</param>
    public static Constraint<T>[] AddConstraintsOverRows<T>(
        this Model<T> model, IReadOnlyList<IReadOnlyList<T>> columns, Func<Expression<T>[], Relation<T>> formula, string? name = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(model);
        var rows = new RowFormula<T>(model, columns);
        (T lower, Expression<T> body, T upper) = rows.Trace(formula).Range();
        return Add(model, [.. rows.Each(body).Select(row => (lower, row, upper))], name);
    }

    /// <summary>Adds several constraints, named name[0], name[1] and so on.</summary>
    /// <param name="model">The model.</param>
    /// <param name="relations">The comparisons.</param>
    /// <param name="name">The name in messages.</param>
    public static Constraint<T>[] AddConstraints<T>(this Model<T> model, IEnumerable<Relation<T>> relations, string? name = null)
        where T : unmanaged, IFloatingPointIeee754<T> =>
            Add(model, [.. Arguments<T>.RequireItems([.. relations], nameof(relations)).Select(relation => relation.Range())], name);

    /// <summary>Adds left[k] == right[k] for each k.</summary>
    /// <param name="model">The model.</param>
    /// <param name="left">The left sides.</param>
    /// <param name="right">The right sides.</param>
    /// <param name="name">The name in messages.</param>
    public static Constraint<T>[] AddEqualities<T>(
        this Model<T> model, IReadOnlyList<Expression<T>> left, IReadOnlyList<Expression<T>> right, string? name = null)
        where T : unmanaged, IFloatingPointIeee754<T> => model.AddConstraints(Arguments<T>.Pairs(left, right).Select(pair => pair.First == pair.Second), name);

    /// <summary>Adds lower[k] ≤ expressions[k] ≤ upper[k] for each k.</summary>
    /// <param name="model">The model.</param>
    /// <param name="lower">The lower bounds; null for none.</param>
    /// <param name="expressions">The expressions.</param>
    /// <param name="upper">The upper bounds; null for none.</param>
    /// <param name="name">The name in messages.</param>
    public static Constraint<T>[] AddRanges<T>(
        this Model<T> model, IReadOnlyList<T>? lower, IReadOnlyList<Expression<T>> expressions, IReadOnlyList<T>? upper, string? name = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int count = Arguments<T>.RequireItems(expressions, nameof(expressions)).Count;
        T[] below = Arguments<T>.Bounds(lower, count, T.NegativeInfinity, nameof(lower), nameof(expressions));
        return Add(model, [.. below.Zip(expressions, Arguments<T>.Bounds(upper, count, T.PositiveInfinity, nameof(upper), nameof(expressions)))], name);
    }

    /// <summary>Sets the start of each variable.</summary>
    /// <param name="variables">The variables.</param>
    /// <param name="values">One for each.</param>
    public static void SetStarts<T>(this IReadOnlyList<Variable<T>> variables, IReadOnlyList<T> values)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        foreach ((Variable<T> variable, T value) in Arguments<T>.Pairs(variables, values))
            variable.Start = value;
    }

    /// <summary>Sets the bounds of each variable. The same values for both fix them.</summary>
    /// <param name="variables">The variables.</param>
    /// <param name="lower">One for each; null for none.</param>
    /// <param name="upper">One for each; null for none.</param>
    public static void SetBounds<T>(this IReadOnlyList<Variable<T>> variables, IReadOnlyList<T>? lower, IReadOnlyList<T>? upper)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int count = Arguments<T>.RequireItems(variables, nameof(variables)).Count;
        T[] below = Arguments<T>.Bounds(lower, count, T.NegativeInfinity, nameof(lower), nameof(variables));
        T[] above = Arguments<T>.Bounds(upper, count, T.PositiveInfinity, nameof(upper), nameof(variables));
        foreach ((Variable<T> variable, T low, T high) in variables.Zip(below, above))
            (variable.Lower, variable.Upper) = (low, high);
    }

    // Each is checked before any is added.
    private static Constraint<T>[] Add<T>(Model<T> model, (T Lower, Expression<T> Body, T Upper)[] rows, string? name)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(model);
        Array.ForEach(rows, row => row.Body.NodeIn(model));
        return [.. rows.Select((row, k) => model.AddRange(row.Lower, row.Body, row.Upper, name is null ? null : Invariant($"{name}[{k}]")))];
    }
}
