namespace Expo.Modeling.Expressions;

/// <summary>
/// Expressions as numbered nodes, each after its operands, so that every walk is a loop and no depth can
/// overflow the stack. Equal subexpressions are one node. Constants are folded, and constant factors are
/// moved outwards, where they end up as weights that cost nothing to evaluate.
/// </summary>
internal sealed partial class ExpressionGraph<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public const int Zero = 0;
    public const int One = 1;

    private readonly NodeTable nodes = new();
    private readonly List<T> constants = [];
    private readonly List<LinearForm<T>> forms = [];
    private readonly List<Routine<T>> routines = [];
    private Dictionary<Routine<T>, int>? routineNumbers;

    public ExpressionGraph()
    {
        Constant(T.Zero);
        Constant(T.One);
    }

    public int Count => nodes.Count;

    public Node this[int node] => nodes[node];

    /// <summary>An extreme factor stays where it is: it may be what keeps a product from overflowing.</summary>
    public static bool IsModerate(T factor) => T.Abs(factor) >= Precision<T>.Epsilon && T.Abs(factor) * Precision<T>.Epsilon <= T.One;

    public bool IsConstant(int node) => nodes[node].Operation == Operation.Constant;

    public T ValueOf(int constant) => constants[nodes[constant].A];

    public int Constant(T value)
    {
        // The node's key is the hash of the value, with a counter to tell apart values whose hashes collide.
        for (int attempt = 0; ; attempt++)
        {
            int node = nodes.Intern(new(Operation.Constant, constants.Count, value.GetHashCode(), attempt));
            if (nodes[node].A == constants.Count)
                constants.Add(value);
            if (ValueOf(node).Equals(value))
                return node;
        }
    }

    public LinearForm<T> FormOf(int linear) => forms[nodes[linear].A];

    /// <summary>A weighted sum of inputs, as one node. It keeps the array of weights.</summary>
    public int Linear(ReadOnlySpan<int> inputs, T[] weights)
    {
        if (inputs.IsEmpty)
            return Zero;

        var hash = default(HashCode);
        hash.AddBytes(MemoryMarshal.AsBytes(inputs));
        hash.AddBytes(MemoryMarshal.AsBytes(weights.AsSpan()));
        for (int attempt = 0, key = hash.ToHashCode(); ; attempt++)
        {
            // Rows of data mostly have the same inputs.
            int node = nodes.Intern(new(Operation.Linear, forms.Count, key, attempt));
            if (nodes[node].A == forms.Count)
                forms.Add(new(forms.Count > 0 && inputs.SequenceEqual(forms[^1].Variables) ? forms[^1].Variables : inputs.ToArray(), weights));
            if (inputs.SequenceEqual(FormOf(node).Variables) && weights.AsSpan().SequenceEqual(FormOf(node).Weights))
                return node;
        }
    }

    public int Integer(int value) => Constant(T.CreateChecked(value));

    public int Input(int index) => nodes.Intern(new(Operation.Input, index));

    public int Parameter(int index) => nodes.Intern(new(Operation.Parameter, index));

    /// <summary>What stands for a column of data while a formula over its rows is traced. It is new, and so later than any other node.</summary>
    public int NewColumn() => nodes.Intern(new(Operation.Column, Count));

    /// <summary>A list of arguments, as its last node.</summary>
    public int Arguments(ReadOnlySpan<int> values, int list = Zero)
    {
        foreach (int value in values)
            list = nodes.Intern(new(Operation.Argument, list, value));
        return list;
    }

    public int[] ArgumentsOf(int list)
    {
        List<int> values = [];
        for (; list != Zero; list = nodes[list].A)
            values.Add(nodes[list].B);
        values.Reverse();
        return [.. values];
    }

    /// <summary>One output of a call.</summary>
    public int Invoke(Routine<T> routine, int arguments, int output) => nodes.Intern(new(Operation.Invoke, arguments, Output(routine, output)));

    public Routine<T> RoutineOf(int leaf) => routines[nodes[leaf].A];

    public int Negate(int a) => Multiply(Constant(T.NegativeOne), a);

    public int Add(int a, int b) => Apply(Operation.Add, a, b);

    public int Subtract(int a, int b) => Apply(Operation.Subtract, a, b);

    public int Multiply(int a, int b) => Apply(Operation.Multiply, a, b);

    public int Divide(int a, int b) => Apply(Operation.Divide, a, b);

    /// <summary>A correctly rounded quotient, for rounding to a whole number: 49·(1/49) would fall short of 1.</summary>
    public int DivideExactly(int a, int b) =>
        a == Zero || b == One || (IsConstant(a) && IsConstant(b)) ? Divide(a, b) : nodes.Intern(new(Operation.Divide, a, b));

    public int Select(int condition, int whenTrue, int whenFalse) => Apply(Operation.Select, condition, whenTrue, whenFalse);

    /// <summary>A node that is never simplified away.</summary>
    public int Copy(int a) => nodes.Intern(new(Operation.Copy, a));

    public int Apply(Operation operation, int a, int b = Zero, int c = Zero)
    {
        if (IsConstant(a) && IsConstant(b) && IsConstant(c) && operation != Operation.Argument)
            return Constant(Arithmetic<T>.Apply(operation, ValueOf(a), ValueOf(b), ValueOf(c)));

        return operation switch
        {
            Operation.Negate => Negate(a),
            Operation.Add or Operation.Subtract when b == Zero => a,
            Operation.Add when a == Zero => b,
            Operation.Add when a == b => Multiply(Integer(2), a),
            Operation.Subtract when a == Zero => Negate(b),
            Operation.Multiply => Product(a, b),
            Operation.Divide => Quotient(a, b),
            Operation.Power when b == Zero => One,
            Operation.Power when b == One => a,
            Operation.Power when IsConstant(b) && ValueOf(b) == T.One + T.One => Product(a, a),
            Operation.Power when IsConstant(b) && ValueOf(b) + ValueOf(b) == T.One => Apply(Operation.Sqrt, a),
            Operation.Select when IsConstant(a) => a == Zero ? c : b,
            Operation.Select when b == c => b,
            _ => nodes.Intern(new(operation, a, b, c)),
        };
    }

    /// <summary>A node as a constant factor and the rest, which is One for a constant.</summary>
    public (T Factor, int Core) Split(int node) => nodes[node] switch
    {
        { Operation: Operation.Constant } => (ValueOf(node), One),
        { Operation: Operation.Multiply } product when IsConstant(product.A) => (ValueOf(product.A), product.B),
        _ => (T.One, node),
    };

    private int Output(Routine<T> routine, int output) => nodes.Intern(new(Operation.Routine, NumberOf(routine), output));

    private int NumberOf(Routine<T> routine)
    {
        if ((routineNumbers ??= []).TryAdd(routine, routines.Count))
            routines.Add(routine);
        return routineNumbers[routine];
    }

    private int Product(int a, int b)
    {
        if (a == Zero || b == Zero)
            return Zero;

        ((T left, int first), (T right, int second)) = (Split(a), Split(b));
        T factor = left * right;
        if (!T.IsNormal(factor) || (first != One && second != One && !(IsModerate(left) && IsModerate(right))))
            return Ordered(a, b);

        return Scale(factor, first == One ? second : second == One ? first : Ordered(first, second));
    }

    private int Quotient(int a, int b)
    {
        if (a == Zero)
            return Zero;

        ((T above, int first), (T below, int second)) = (Split(a), Split(b));
        T factor = above / below;
        if (!T.IsNormal(factor) || (first != One && second != One && !(IsModerate(above) && IsModerate(below))))
            return nodes.Intern(new(Operation.Divide, a, b));

        return Scale(factor, second == One ? first : nodes.Intern(new(Operation.Divide, first, second)));
    }

    private int Scale(T factor, int core) => factor == T.One ? core : nodes.Intern(new(Operation.Multiply, Constant(factor), core));

    // A product with its operands in one agreed order, a constant first.
    private int Ordered(int a, int b) =>
        nodes.Intern(IsConstant(a) || (a <= b && !IsConstant(b)) ? new(Operation.Multiply, a, b) : new(Operation.Multiply, b, a));
}
