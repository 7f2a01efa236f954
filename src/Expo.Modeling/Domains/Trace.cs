namespace Expo.Modeling.Domains;

/// <summary>
/// A problem's functions as single operations, each after its operands, with their values at one point. The variables
/// come first. <see cref="Operation.Add"/> stands for a weighted sum of any length, and is the only linear operation.
/// </summary>
internal sealed class Trace<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly List<Operation> operations = [];
    private readonly List<int> starts = [0], operands = [];
    private readonly List<T> weights = [], values = [];
    private readonly List<bool> varies = [];
    private readonly Dictionary<int, (Routine<T> Routine, int Output)> calls = [];

    public Trace(ReadOnlySpan<T> x, ReadOnlySpan<T> lower, ReadOnlySpan<T> upper)
    {
        VariableCount = x.Length;
        for (int j = 0; j < x.Length; j++)
            Close(Operation.Input, x[j], lower[j] != upper[j]);
        One = Constant(T.One);
    }

    public int VariableCount { get; }

    public int One { get; }

    public int Count => operations.Count;

    /// <summary>The nodes and their operands, together.</summary>
    public long Size => (long)Count + operands.Count;

    /// <summary>The node of the objective, and then of each constraint.</summary>
    public List<int> Rows { get; } = [];

    public ReadOnlySpan<T> X => CollectionsMarshal.AsSpan(values)[..VariableCount];

    public T this[int node] => values[node];

    public Operation OperationOf(int node) => operations[node];

    /// <summary>Whether a node depends on a variable that is not fixed.</summary>
    public bool Varies(int node) => varies[node];

    public ReadOnlySpan<int> Operands(int node) => CollectionsMarshal.AsSpan(operands)[starts[node]..starts[node + 1]];

    public ReadOnlySpan<T> Weights(int sum) => CollectionsMarshal.AsSpan(weights)[starts[sum]..starts[sum + 1]];

    /// <summary>The operands whose NaN would spoil a node at this point: not those of a test, nor a branch that is not taken.</summary>
    public ReadOnlySpan<int> OperandsInUse(int node) => operations[node] switch
    {
        Operation.Select => Operands(node).Slice(T.IsZero(values[Operands(node)[0]]) ? 2 : 1, 1),
        Operation.Not or Operation.Less or Operation.LessOrEqual or Operation.Equal or Operation.And or Operation.Or => [],
        _ => Operands(node),
    };

    /// <summary>Which nodes the given ones use at this point, themselves included.</summary>
    public bool[] InUse(IEnumerable<int> roots)
    {
        var used = new bool[Count];
        foreach (int root in roots)
            used[root] = true;
        for (int node = Count - 1; node >= 0; node--)
        {
            foreach (int operand in used[node] ? OperandsInUse(node) : [])
                used[operand] = true;
        }

        return used;
    }

    public int Constant(T value) => Close(Operation.Constant, value, false);

    public int Sum(ReadOnlySpan<int> terms, ReadOnlySpan<T> factors) => Append(Operation.Add, terms, factors);

    public int Apply(Operation operation, params ReadOnlySpan<int> arguments) => operation switch
    {
        Operation.Copy => arguments[0],
        Operation.Negate => Sum(arguments, [T.NegativeOne]),
        Operation.Add => Sum(arguments, [T.One, T.One]),
        Operation.Subtract => Sum(arguments, [T.One, T.NegativeOne]),
        _ => Append(operation, arguments, [T.One, T.One, T.One]),
    };

    /// <summary>One output of a routine that has no body.</summary>
    public int Invoke(Routine<T> routine, int output, ReadOnlySpan<int> arguments)
    {
        calls[Count] = (routine, output);
        return Append(Operation.Invoke, arguments, new T[arguments.Length]);
    }

    public (Routine<T> Routine, int Output) CallOf(int node) => calls[node];

    /// <summary>What messages call a node's operation.</summary>
    public string NameOf(int node) => operations[node] switch
    {
        Operation.Invoke => Printable.Escape(calls[node].Routine.Name),
        Operation.Select => "if",
        Operation operation => operation.ToString().ToLowerInvariant(),
    };

    /// <summary>All outputs of a routine at the operands of a call.</summary>
    public T[] Evaluate(Routine<T> routine, int call)
    {
        var outputs = new T[routine.OutputCount];
        routine.Evaluate(ValuesOfOperands(call), outputs);
        return outputs;
    }

    public T[] ValuesOfOperands(int node) => [.. Operands(node).ToArray().Select(operand => values[operand])];

    public void MoveTo(ReadOnlySpan<T> x)
    {
        x.CopyTo(CollectionsMarshal.AsSpan(values));
        for (int node = VariableCount; node < Count; node++)
        {
            if (varies[node])
                values[node] = Evaluate(node);
        }
    }

    private int Append(Operation operation, ReadOnlySpan<int> arguments, ReadOnlySpan<T> factors)
    {
        operands.AddRange(arguments);
        weights.AddRange(factors[..arguments.Length]);
        bool anyVaries = false;
        foreach (int argument in arguments)
            anyVaries |= varies[argument];
        int node = Close(operation, T.Zero, anyVaries);
        values[node] = Evaluate(node);
        return node;
    }

    private int Close(Operation operation, T value, bool nodeVaries)
    {
        operations.Add(operation);
        starts.Add(operands.Count);
        values.Add(value);
        varies.Add(nodeVaries);
        return Count - 1;
    }

    private T Evaluate(int node)
    {
        ReadOnlySpan<int> from = Operands(node);
        return operations[node] == Operation.Invoke ? Evaluate(calls[node].Routine, node)[calls[node].Output]
            : operations[node] == Operation.Add ? SumTable<T>.Sum(CollectionsMarshal.AsSpan(values), from, Weights(node))
            : Arithmetic<T>.Apply(operations[node], values[from[0]], values[from[from.Length / 2]], values[from[^1]]);
    }
}
