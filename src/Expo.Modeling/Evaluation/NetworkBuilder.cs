namespace Expo.Modeling.Evaluation;

/// <summary>
/// Translates a graph of any size into a network. Each nonlinear operation becomes an element, so there are only a
/// few kernels and their batches are long; the linear operations between them are flattened into sums.
/// </summary>
internal sealed class NetworkBuilder<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Every count of uses from here up means the same: the node needs a value of its own.
    private const byte Shared = 2;
    private const int Flattened = -1;

    private readonly ExpressionGraph<T> graph;
    private readonly int[] translated;
    private readonly Dictionary<long, int> kernels = [];
    private readonly List<(int Node, T Weight)> stack = [];
    private Dictionary<(int Arguments, Routine<T> Routine), int>? calls;
    private Dictionary<Routine<T>, int>? routines;

    /// <summary>Translates all that the roots depend on. The caller then adds the rows, with <see cref="AddTerms"/>.</summary>
    public NetworkBuilder(
        ExpressionGraph<T> graph, int variableCount, int parameterCount, ReadOnlySpan<int> roots, int otherTerms = 0, Deadline? deadline = null)
    {
        (this.graph, translated) = (graph, new int[graph.Count]);
        Network = new(
            variableCount, parameterCount, graph.Count + roots.Length, (2 * graph.Count) + roots.Length + otherTerms)
        { Deadline = deadline ?? Deadline.None };
        byte[] uses = CountUses(roots);
        for (int node = 0; node < translated.Length; node++)
        {
            Node at = graph[node];
            translated[node] = Flattened;
            Network.Deadline.Check(node);
            UsedCount += uses[node] == 0 ? 0 : 1;
            if (uses[node] == 0 || at.Operation is Operation.Constant or Operation.Routine or Operation.Argument)
                continue;
            if (at.Operation == Operation.Column)
                throw new InvalidOperationException("The model uses a row of data outside the formula that was given that row.");

            if (at.Operation == Operation.Invoke)
                translated[node] = Network.AddOutput(CallOf(at.A, graph.RoutineOf(at.B)), graph[at.B].B);
            else if (at.Operation == Operation.Linear)
                translated[node] = Network.AddForm(graph.FormOf(node));
            else if (at.OperandCount == 0)
                translated[node] = at.Operation == Operation.Input ? at.A : Network.One + 1 + at.A;
            else if (!IsLinear(at))
                translated[node] = AddElement(at);
            else if (uses[node] >= Shared && at.Operation != Operation.Multiply)
                ValueOf(node);
        }
    }

    public Network<T> Network { get; }

    /// <summary>How many of the graph's nodes the roots depend on.</summary>
    public int UsedCount { get; }

    /// <summary>Adds a multiple of an expression to the network's open sum or row.</summary>
    public void AddTerms(int root, T factor)
    {
        T constant = T.Zero;
        for (stack.Add((root, factor)); stack.Count > 0;)
        {
            (int node, T weight) = stack[^1];
            stack.RemoveAt(stack.Count - 1);
            Node at = graph[node];
            if (at.Operation == Operation.Constant)
            {
                constant += weight * graph.ValueOf(node);
            }
            else if (at.Operation == Operation.Multiply && graph.IsConstant(at.A))
            {
                stack.Add((at.B, weight * graph.ValueOf(at.A)));
            }
            else if (translated[node] != Flattened)
            {
                Network.AddTerm(translated[node], weight);
            }
            else
            {
                stack.Add((at.B, at.Operation == Operation.Subtract ? -weight : weight));
                stack.Add((at.A, weight));
            }
        }

        Network.AddTerm(Network.One, constant);
    }

    private bool IsLinear(Node node) =>
        node.Operation is Operation.Add or Operation.Subtract || (node.Operation == Operation.Multiply && graph.IsConstant(node.A));

    private byte[] CountUses(ReadOnlySpan<int> roots)
    {
        var uses = new byte[graph.Count];
        void Use(int node, int times) => uses[node] = (byte)Math.Min(Shared, uses[node] + times);
        foreach (int root in roots)
            Use(root, 1);

        for (int node = uses.Length - 1; node >= 0; node--)
        {
            // A multiple is never kept for its other users, so each of them is a use of its operand.
            Node at = graph[node];
            int times = !IsLinear(at) ? Shared : at.Operation == Operation.Multiply ? uses[node] : 1;
            for (int k = 0; uses[node] > 0 && k < at.OperandCount; k++)
                Use(at[k], times);
        }

        return uses;
    }

    private int ValueOf(int node)
    {
        if (translated[node] == Flattened)
        {
            AddTerms(node, T.One);
            translated[node] = Network.EndSum();
        }

        return translated[node];
    }

    private int CallOf(int arguments, Routine<T> routine)
    {
        if ((routines ??= []).TryAdd(routine, Network.Routines.Count))
            Network.Routines.Add(routine);
        return (calls ??= []).TryGetValue((arguments, routine), out int call)
            ? call
            : calls[(arguments, routine)] = Network.AddCall(routines[routine], Array.ConvertAll(graph.ArgumentsOf(arguments), ValueOf));
    }

    private int AddElement(Node node)
    {
        Span<int> inputs = stackalloc int[3];
        Span<T> parameters = stackalloc T[3];
        bool isSquare = node.Operation == Operation.Multiply && node.A == node.B;
        int exponent = isSquare ? 2
            : node.Operation == Operation.Power && graph.IsConstant(node.B) && Calculus<T>.IsExpanded(graph.ValueOf(node.B))
                ? int.CreateChecked(graph.ValueOf(node.B))
            : 0;

        int inputCount = 0, parameterCount = 0, constants = 0;
        for (int k = 0; k < (exponent != 0 ? 1 : node.OperandCount); k++)
        {
            if (graph.IsConstant(node[k]))
                (parameters[parameterCount++], constants) = (graph.ValueOf(node[k]), constants | (1 << k));
            else
                inputs[inputCount++] = ValueOf(node[k]);
        }

        long key = ((long)exponent << 32) | (long)(((int)node.Operation << 3) | constants);
        if (!kernels.TryGetValue(key, out int kernel))
            kernels[key] = kernel = Network.AddKernel(FormulaOf(node, constants, exponent, inputCount));
        Network.HasBranches |= node.Operation == Operation.Select;
        return Network.AddElement(kernel, inputs[..inputCount], parameters[..parameterCount]);
    }

    // A whole power of one input, or else the node's operation with a parameter for each operand in the mask of constants.
    private static Formula<T> FormulaOf(Node node, int constants, int exponent, int inputCount) => Formula<T>.Of(inputCount, kernel =>
    {
        if (exponent != 0)
            return new Calculus<T>(kernel).Power(kernel.Input(0), kernel.Integer(exponent));

        int[] operands = new int[3];
        for (int k = 0, inputs = 0; k < node.OperandCount; k++)
            operands[k] = (constants & (1 << k)) != 0 ? kernel.Parameter(k - inputs) : kernel.Input(inputs++);
        return kernel.Apply(node.Operation, operands[0], operands[1], operands[2]);
    });
}
