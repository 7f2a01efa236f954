namespace Expo.Modeling;

/// <summary>
/// A function of one model's variables and parameters, built with operators and <see cref="Functions"/>. It never changes,
/// and may be used any number of times at the cost of one. Comparisons give relations, so test for null with <c>is null</c>.
/// </summary>
/// <typeparam name="T">The floating-point type.</typeparam>
public class Expression<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A model may move on to a new graph, and this follows when it is next used there. Null while it has no node.
    private ExpressionGraph<T>? graph;
    private int node;

    internal Expression(Model<T>? model, int node, T constant = default) => (Model, graph, this.node, Constant) = (model, model?.Graph, node, constant);

    private protected Expression(Model<T> model) => Model = model;

    /// <summary>The model whose graph holds the node; null for a constant, which belongs to any.</summary>
    internal Model<T>? Model { get; }

    /// <summary>Its node in the model's present graph.</summary>
    internal int Node => NodeIn(Model!);

    /// <summary>Its node in whichever graph holds it. Several threads may ask at once, as they may read values from a solution.</summary>
    internal (ExpressionGraph<T> Graph, int Node) Place
    {
        get
        {
            lock (Model!.Gate)
                return graph is null ? (Model.Graph, NodeIn(Model)) : (graph, node);
        }
    }

    internal bool IsZero => Model is null ? T.IsZero(Constant) : Node == ExpressionGraph<T>.Zero;

    internal T Constant { get; }

    private protected bool HasNode => graph is not null;

    /// <summary>A constant.</summary>
    public static implicit operator Expression<T>(T value) => new(null, 0, value);

    /// <summary>The expression itself.</summary>
    public static Expression<T> operator +(Expression<T> operand) => operand;

    /// <summary>The negative.</summary>
    public static Expression<T> operator -(Expression<T> operand) => Apply(Operation.Negate, operand);

    /// <summary>The sum.</summary>
    public static Expression<T> operator +(Expression<T> left, Expression<T> right) => Apply(Operation.Add, left, right);

    /// <summary>The sum.</summary>
    public static Expression<T> operator +(Expression<T> left, T right) => Apply(Operation.Add, left, right);

    /// <summary>The sum.</summary>
    public static Expression<T> operator +(T left, Expression<T> right) => Apply(Operation.Add, left, right);

    /// <summary>The difference.</summary>
    public static Expression<T> operator -(Expression<T> left, Expression<T> right) => Apply(Operation.Subtract, left, right);

    /// <summary>The difference.</summary>
    public static Expression<T> operator -(Expression<T> left, T right) => Apply(Operation.Subtract, left, right);

    /// <summary>The difference.</summary>
    public static Expression<T> operator -(T left, Expression<T> right) => Apply(Operation.Subtract, left, right);

    /// <summary>The product.</summary>
    public static Expression<T> operator *(Expression<T> left, Expression<T> right) => Apply(Operation.Multiply, left, right);

    /// <summary>The product.</summary>
    public static Expression<T> operator *(Expression<T> left, T right) => Apply(Operation.Multiply, left, right);

    /// <summary>The product.</summary>
    public static Expression<T> operator *(T left, Expression<T> right) => Apply(Operation.Multiply, left, right);

    /// <summary>The quotient.</summary>
    public static Expression<T> operator /(Expression<T> left, Expression<T> right) => Apply(Operation.Divide, left, right);

    /// <summary>The quotient.</summary>
    public static Expression<T> operator /(Expression<T> left, T right) => Apply(Operation.Divide, left, right);

    /// <summary>The quotient.</summary>
    public static Expression<T> operator /(T left, Expression<T> right) => Apply(Operation.Divide, left, right);

    /// <summary>The relation that the left side is at most the right.</summary>
    public static Relation<T> operator <=(Expression<T> left, Expression<T> right) => new(left, Sense.AtMost, right);

    /// <summary>The relation that the left side is at most the right.</summary>
    public static Relation<T> operator <=(Expression<T> left, T right) => new(left, Sense.AtMost, right);

    /// <summary>The relation that the left side is at most the right.</summary>
    public static Relation<T> operator <=(T left, Expression<T> right) => new(left, Sense.AtMost, right);

    /// <summary>The relation that the left side is at least the right.</summary>
    public static Relation<T> operator >=(Expression<T> left, Expression<T> right) => new(left, Sense.AtLeast, right);

    /// <summary>The relation that the left side is at least the right.</summary>
    public static Relation<T> operator >=(Expression<T> left, T right) => new(left, Sense.AtLeast, right);

    /// <summary>The relation that the left side is at least the right.</summary>
    public static Relation<T> operator >=(T left, Expression<T> right) => new(left, Sense.AtLeast, right);

    /// <summary>The relation that the left side is equal to the right.</summary>
    public static Relation<T> operator ==(Expression<T> left, Expression<T> right) => new(left, Sense.Equal, right);

    /// <summary>The relation that the left side is equal to the right.</summary>
    public static Relation<T> operator ==(Expression<T> left, T right) => new(left, Sense.Equal, right);

    /// <summary>The relation that the left side is equal to the right.</summary>
    public static Relation<T> operator ==(T left, Expression<T> right) => new(left, Sense.Equal, right);

    /// <summary>The relation that the sides differ. It can be a condition, but not a constraint.</summary>
    public static Relation<T> operator !=(Expression<T> left, Expression<T> right) => new(left, Sense.Unequal, right);

    /// <summary>The relation that the sides differ. It can be a condition, but not a constraint.</summary>
    public static Relation<T> operator !=(Expression<T> left, T right) => new(left, Sense.Unequal, right);

    /// <summary>The relation that the sides differ. It can be a condition, but not a constraint.</summary>
    public static Relation<T> operator !=(T left, Expression<T> right) => new(left, Sense.Unequal, right);

    /// <summary>The condition that the left side is below the right. It cannot be a constraint.</summary>
    public static Relation<T> operator <(Expression<T> left, Expression<T> right) => new(left, Sense.Below, right);

    /// <summary>The condition that the left side is below the right. It cannot be a constraint.</summary>
    public static Relation<T> operator <(Expression<T> left, T right) => new(left, Sense.Below, right);

    /// <summary>The condition that the left side is below the right. It cannot be a constraint.</summary>
    public static Relation<T> operator <(T left, Expression<T> right) => new(left, Sense.Below, right);

    /// <summary>The condition that the left side is above the right. It cannot be a constraint.</summary>
    public static Relation<T> operator >(Expression<T> left, Expression<T> right) => new(left, Sense.Above, right);

    /// <summary>The condition that the left side is above the right. It cannot be a constraint.</summary>
    public static Relation<T> operator >(Expression<T> left, T right) => new(left, Sense.Above, right);

    /// <summary>The condition that the left side is above the right. It cannot be a constraint.</summary>
    public static Relation<T> operator >(T left, Expression<T> right) => new(left, Sense.Above, right);

    // F# finds what its own exp, log, ** and List.sum mean for a type among the type's static members.

    /// <summary>The constant 0.</summary>
    public static Expression<T> Zero => T.Zero;

    /// <inheritdoc cref="Functions.Abs"/>
    public static Expression<T> Abs(Expression<T> x) => Functions.Abs(x);

    /// <inheritdoc cref="Functions.Sqrt"/>
    public static Expression<T> Sqrt(Expression<T> x) => Functions.Sqrt(x);

    /// <inheritdoc cref="Functions.Exp"/>
    public static Expression<T> Exp(Expression<T> x) => Functions.Exp(x);

    /// <inheritdoc cref="Functions.Log"/>
    public static Expression<T> Log(Expression<T> x) => Functions.Log(x);

    /// <inheritdoc cref="Functions.Log10"/>
    public static Expression<T> Log10(Expression<T> x) => Functions.Log10(x);

    /// <inheritdoc cref="Functions.Sin"/>
    public static Expression<T> Sin(Expression<T> x) => Functions.Sin(x);

    /// <inheritdoc cref="Functions.Cos"/>
    public static Expression<T> Cos(Expression<T> x) => Functions.Cos(x);

    /// <inheritdoc cref="Functions.Tan"/>
    public static Expression<T> Tan(Expression<T> x) => Functions.Tan(x);

    /// <inheritdoc cref="Functions.Asin"/>
    public static Expression<T> Asin(Expression<T> x) => Functions.Asin(x);

    /// <inheritdoc cref="Functions.Acos"/>
    public static Expression<T> Acos(Expression<T> x) => Functions.Acos(x);

    /// <inheritdoc cref="Functions.Atan"/>
    public static Expression<T> Atan(Expression<T> x) => Functions.Atan(x);

    /// <inheritdoc cref="Functions.Sinh"/>
    public static Expression<T> Sinh(Expression<T> x) => Functions.Sinh(x);

    /// <inheritdoc cref="Functions.Cosh"/>
    public static Expression<T> Cosh(Expression<T> x) => Functions.Cosh(x);

    /// <inheritdoc cref="Functions.Tanh"/>
    public static Expression<T> Tanh(Expression<T> x) => Functions.Tanh(x);

    /// <inheritdoc cref="Functions.Pow{T}(Expression{T}, T)"/>
    public static Expression<T> Pow(Expression<T> x, T y) => Functions.Pow(x, y);

    /// <inheritdoc cref="Functions.Pow{T}(Expression{T}, Expression{T})"/>
    public static Expression<T> Pow(Expression<T> x, Expression<T> y) => Functions.Pow(x, y);

    /// <summary>Whether the other is the same object.</summary>
    public override bool Equals(object? obj) => ReferenceEquals(this, obj);

    /// <inheritdoc/>
    public override int GetHashCode() => RuntimeHelpers.GetHashCode(this);

    /// <summary>The expression with the user's names, cut short if it is long.</summary>
    public override string ToString() => Model is null ? NumberText.Format(Constant) : ExpressionText<T>.Of(Model, Place);

    internal static Expression<T> Apply(Operation operation, Expression<T> a) => Apply(operation, [a]);

    internal static Expression<T> Apply(Operation operation, Expression<T> a, Expression<T> b) => Apply(operation, [a, b]);

    internal static Expression<T> Apply(Operation operation, ReadOnlySpan<Expression<T>> operands)
    {
        Model<T>? model = null;
        foreach (Expression<T> operand in operands)
        {
            ArgumentNullException.ThrowIfNull(operand);
            model ??= operand.Model;
        }

        if (model is null)
            return Arithmetic<T>.Apply(operation, operands[0].Constant, operands[Math.Min(1, operands.Length - 1)].Constant, operands[^1].Constant);

        if (operands.Length == 2 && DeferredSum<T>.Of(operation, operands[0], operands[1]) is { } deferred)
            return deferred;

        Span<int> nodes = [0, 0, 0];
        for (int k = 0; k < operands.Length; k++)
            nodes[k] = operands[k].NodeIn(model);
        return new(model, model.Graph.Apply(operation, nodes[0], nodes[1], nodes[2]));
    }

    internal int NodeIn(Model<T> model) =>
        graph == model.Graph ? node
        : Model is null ? model.Graph.Constant(Constant)
        : Model == model ? Follow(model)
        : throw new ArgumentException(model.IsFunction || Model.IsFunction
            ? "A traced function can use only its own inputs, and those only inside it. Pass it a model's variable or parameter as one more input."
            : $"{Printable.Quote(ToString())} belongs to another model. An expression can use the variables of only one.");

    /// <summary>Makes the node of an expression that has none yet, and hands it to <see cref="Settle"/>.</summary>
    private protected virtual void Resolve(ExpressionGraph<T> target)
    {
    }

    private protected void Settle(ExpressionGraph<T> target, int made) => (node, graph) = (made, target);

    private int Follow(Model<T> model)
    {
        lock (model.Gate)
        {
            if (graph is null)
                Resolve(model.Graph);
            else if (graph != model.Graph)
                Settle(model.Graph, model.Graph.Import(graph, node));
            return node;
        }
    }
}
