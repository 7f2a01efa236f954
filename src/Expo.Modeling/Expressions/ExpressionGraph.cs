namespace Expo.Modeling.Expressions;

/// <summary>
/// Expressions as numbered nodes, each after its operands, so that every walk is a loop and no depth can
/// overflow the stack. Equal subexpressions are one node. Constants are folded, and constant factors are
/// moved outwards, where they end up as weights that cost nothing to evaluate.
/// </summary>
internal sealed class ExpressionGraph<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public const int Zero = 0;
    public const int One = 1;

    private readonly NodeTable nodes = new();
    private readonly List<T> constants = [];
    private readonly List<LinearForm<T>> forms = [];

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
        if (IsConstant(a) && IsConstant(b) && IsConstant(c))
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

    /// <summary>A graph with the same nodes under the same numbers.</summary>
    public ExpressionGraph<T> Clone()
    {
        var copy = new ExpressionGraph<T>();
        for (int node = copy.Count; node < Count; node++)
            _ = IsConstant(node) ? copy.Constant(ValueOf(node)) : copy.nodes.Intern(nodes[node]);
        copy.forms.AddRange(forms);
        return copy;
    }

    /// <summary>The same nodes with their constants rounded, and not merged where they become equal. It is only to be read.</summary>
    public ExpressionGraph<TOther> RoundedTo<TOther>()
        where TOther : unmanaged, IFloatingPointIeee754<TOther>
    {
        var copy = new ExpressionGraph<TOther>();
        for (int node = copy.Count; node < Count; node++)
            copy.nodes.Intern(IsConstant(node) ? nodes[node] with { B = node, C = -1 } : nodes[node]);
        copy.constants.AddRange(constants.Skip(copy.constants.Count).Select(TOther.CreateTruncating));
        return copy;
    }

    /// <summary>Whether the other graph has the same nodes in the same order.</summary>
    public bool IsSameAs(ExpressionGraph<T> other) =>
        Count == other.Count && constants.SequenceEqual(other.constants) && forms.SequenceEqual(other.forms)
        && Enumerable.Range(0, Count).All(node => nodes[node] == other.nodes[node]);

    /// <summary>Which nodes the roots depend on, themselves included.</summary>
    public bool[] Reach(ReadOnlySpan<int> roots)
    {
        var needed = new bool[Count];
        foreach (int root in roots)
            needed[root] = true;
        for (int node = needed.Length - 1; node >= 0; node--)
        {
            if (needed[node] && nodes[node] is { OperandCount: > 0 and int count } at)
                needed[at.A] = needed[count > 1 ? at.B : at.A] = needed[count > 2 ? at.C : at.A] = true;
        }

        return needed;
    }

    /// <summary>Which nodes depend on an input that passes a test.</summary>
    public bool[] Dependents(Func<int, bool> isChosen)
    {
        var found = new bool[Count];
        for (int node = 0; node < found.Length; node++)
        {
            Node at = nodes[node];
            found[node] = at.OperandCount > 0 ? found[at.A] || found[at.B] || found[at.C]
                : at.Operation == Operation.Linear ? FormOf(node).Variables.Any(isChosen)
                : at.Operation == Operation.Input && isChosen(at.A);
        }

        return found;
    }

    /// <summary>
    /// Copies the roots to another graph, with linear forms written out. <paramref name="replace"/> sees each node's number,
    /// and the node with its operands already copied, and may give another in its place.
    /// </summary>
    public int[] CopyTo(ExpressionGraph<T> target, ReadOnlySpan<int> roots, Func<int, Node, int?> replace)
    {
        bool[] needed = Reach(roots);
        var copies = new int[needed.Length];
        for (int node = 0; node < needed.Length; node++)
        {
            if (!needed[node])
                continue;

            Node at = nodes[node];
            if (at.OperandCount > 0)
                at = new(at.Operation, copies[at.A], copies[at.B], copies[at.C]);
            copies[node] = at.Operation == Operation.Constant ? target.Constant(ValueOf(node))
                : at.Operation == Operation.Linear ? Expand(FormOf(node), target, replace)
                : replace(node, at) ?? (at.OperandCount == 0 ? target.nodes.Intern(at) : target.Apply(at.Operation, at.A, at.B, at.C));
        }

        var result = new int[roots.Length];
        for (int k = 0; k < roots.Length; k++)
            result[k] = copies[roots[k]];
        return result;
    }

    private int Expand(LinearForm<T> form, ExpressionGraph<T> target, Func<int, Node, int?> replace)
    {
        int sum = Zero;
        foreach ((int input, T weight) in form.Variables.Zip(form.Weights))
            sum = target.Add(sum, target.Multiply(target.Constant(weight), replace(Input(input), new(Operation.Input, input)) ?? target.Input(input)));
        return sum;
    }

    // A node as a constant factor and the rest, which is One for a constant.
    private (T Factor, int Core) Split(int node) => nodes[node] switch
    {
        { Operation: Operation.Constant } => (ValueOf(node), One),
        { Operation: Operation.Multiply } product when IsConstant(product.A) => (ValueOf(product.A), product.B),
        _ => (T.One, node),
    };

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
