namespace Expo.Modeling.Evaluation;

/// <summary>
/// The form into which every source of problems is translated: a graph of weighted sums and of elements, which apply a
/// kernel to a few other nodes or call a routine. Nodes are numbered: the variables, the constant 1, the parameters, the sums
/// and elements (each after its operands), and last the rows, which are the objective and then the constraints.
/// </summary>
internal sealed class Network<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The kind of a sum. An element's kind is the number of its kernel.</summary>
    public const int SumKind = -1;

    // A call has this kind plus the number of its routine, and each output that is used has the kind before.
    private const int FirstCall = 1 << 30, OutputKind = FirstCall - 1;

    // A sum that is a linear form has this kind, less the number of its form.
    private const int FirstForm = -2;

    private readonly List<int> kinds, starts, operands;
    private readonly List<T> weights;

    /// <summary>Starts a network with room for about as many nodes and operands as it will have.</summary>
    public Network(int variableCount, int parameterCount, int nodeRoom, int operandRoom)
    {
        (kinds, starts, operands, weights) = (new(nodeRoom), new(nodeRoom + 1) { 0 }, new(operandRoom), new(operandRoom));
        VariableCount = variableCount;
        LeafCount = variableCount + 1 + parameterCount;
    }

    private Network(List<int> kinds, List<int> starts, List<int> operands, List<T> weights, int variableCount, int leafCount) =>
        (this.kinds, this.starts, this.operands, this.weights, VariableCount, LeafCount) = (kinds, starts, operands, weights, variableCount, leafCount);

    public int VariableCount { get; }

    /// <summary>The node whose value is 1.</summary>
    public int One => VariableCount;

    public int LeafCount { get; }

    public int Count => LeafCount + kinds.Count;

    public int RowCount { get; private set; }

    public int FirstRow => Count - RowCount;

    /// <summary>The number of operands of all nodes together.</summary>
    public int Size => checked(operands.Count + FormTerms);

    public List<Kernel<T>> Kernels { get; private init; } = [];

    public List<Routine<T>> Routines { get; private init; } = [];

    /// <summary>Whether some nodes lie on branches that may not be taken, and may then be NaN without harm.</summary>
    public bool HasBranches { get; set; }

    public bool HasKinks => Kernels.Exists(kernel => kernel.Operation is Operation.Abs or Operation.Max or Operation.Min);

    /// <summary>What may interrupt the planning of this network.</summary>
    public Deadline Deadline { get; set; } = Deadline.None;

    private List<LinearForm<T>> Forms { get; init; } = [];

    private int FormTerms { get; set; }

    public int KindOf(int node) => Math.Max(kinds[node - LeafCount], SumKind);

    /// <summary>Whether a sum is a linear form, whose terms need no copy.</summary>
    public bool IsForm(int node) => kinds[node - LeafCount] <= FirstForm;

    public LinearForm<T> FormOf(int node) => Forms[FirstForm - kinds[node - LeafCount]];

    public bool IsElement(int node) => node >= LeafCount && KindOf(node) != SumKind;

    /// <summary>Whether an element applies a kernel. Any other is a call, which has no value, or an output of the call that is its operand.</summary>
    public bool HasKernel(int node) => node >= LeafCount && KindOf(node) is >= 0 and < OutputKind;

    public bool IsCall(int node) => node >= LeafCount && KindOf(node) >= FirstCall;

    public bool IsOutput(int node) => node >= LeafCount && KindOf(node) == OutputKind;

    /// <summary>The number of a call's routine.</summary>
    public int RoutineOf(int call) => KindOf(call) - FirstCall;

    /// <summary>The call that an output belongs to, and which of its outputs it is.</summary>
    public (int Call, int Index) OutputOf(int output) => (Operands(output)[0], int.CreateTruncating(Weights(output)[0]));

    /// <summary>Which nodes depend on a variable.</summary>
    public bool[] Varying()
    {
        var varies = new bool[Count];
        varies.AsSpan(0, VariableCount).Fill(true);
        for (int node = LeafCount; node < varies.Length; node++)
        {
            foreach (int operand in Operands(node))
                varies[node] |= varies[operand];
        }

        return varies;
    }

    public Kernel<T> KernelOf(int element) => Kernels[KindOf(element)];

    /// <summary>A sum's terms, or an element's inputs followed by one placeholder for each parameter.</summary>
    public ReadOnlySpan<int> Operands(int node) =>
        IsForm(node) ? FormOf(node).Variables : CollectionsMarshal.AsSpan(operands)[starts[node - LeafCount]..starts[node - LeafCount + 1]];

    public ReadOnlySpan<T> Weights(int node) =>
        IsForm(node) ? FormOf(node).Weights : CollectionsMarshal.AsSpan(weights)[starts[node - LeafCount]..starts[node - LeafCount + 1]];

    /// <summary>See <see cref="Kernel{T}.Fix"/>.</summary>
    public T[] Fix(int element) => KernelOf(element).Fix(Weights(element)[KernelOf(element).InputCount..]);

    public int AddKernel(Formula<T> formula)
    {
        Kernels.Add(new Kernel<T>(formula));
        return Kernels.Count - 1;
    }

    public int AddElement(int kernel, ReadOnlySpan<int> inputs, ReadOnlySpan<T> parameters)
    {
        foreach (int input in inputs)
            Append(input, T.One);
        foreach (T parameter in parameters)
            Append(One, parameter);
        return Close(kernel);
    }

    public int AddCall(int routine, ReadOnlySpan<int> inputs) => AddElement(FirstCall + routine, inputs, []);

    public int AddOutput(int call, int index)
    {
        Append(call, T.CreateChecked(index));
        return Close(OutputKind);
    }

    public int AddForm(LinearForm<T> form)
    {
        Forms.Add(form);
        FormTerms = checked(FormTerms + form.Weights.Length);
        return Close(FirstForm - (Forms.Count - 1));
    }

    /// <summary>Adds a term to the sum that the next <see cref="EndSum"/> or <see cref="EndRow"/> closes.</summary>
    public void AddTerm(int node, T weight)
    {
        if (!T.IsZero(weight))
            Append(node, weight);
    }

    public int EndSum()
    {
        if (operands.Count != starts[^1] + 1 || weights[^1] != T.One)
            return Close(SumKind);

        int only = operands[^1];
        operands.RemoveAt(operands.Count - 1);
        weights.RemoveAt(weights.Count - 1);
        return only;
    }

    /// <summary>Closes a row. Only rows may follow.</summary>
    public void EndRow()
    {
        Close(SumKind);
        RowCount++;
    }

    /// <summary>The number, in a copy made by <see cref="WithVariables"/>, of a node that stays what it is.</summary>
    public int Shifted(int node, int added) => node < VariableCount ? node : node + added;

    /// <summary>A copy in which new variables, which follow the others, stand in for some nodes. More rows may be added to it.</summary>
    public Network<T> WithVariables(IReadOnlyList<int> nodes, Deadline deadline)
    {
        Dictionary<int, int> variables = nodes.Index().ToDictionary(entry => entry.Item, entry => VariableCount + entry.Index);
        List<int> copied = operands.ConvertAll(node => variables.TryGetValue(node, out int variable) ? variable : Shifted(node, nodes.Count));
        return new([.. kinds], [.. starts], copied, [.. weights], VariableCount + nodes.Count, LeafCount + nodes.Count)
        {
            RowCount = RowCount,
            HasBranches = HasBranches,
            Kernels = Kernels,
            Routines = Routines,
            Forms = Forms,
            FormTerms = FormTerms,
            Deadline = deadline,
        };
    }

    /// <summary>The finished network, which has no calls, in another precision. The two share their structure.</summary>
    public Network<TOther> RoundedTo<TOther>()
        where TOther : unmanaged, IFloatingPointIeee754<TOther> =>
            new(kinds, starts, operands, weights.ConvertAll(TOther.CreateTruncating), VariableCount, LeafCount)
            {
                RowCount = RowCount,
                HasBranches = HasBranches,
                Kernels = Kernels.ConvertAll(kernel => kernel.RoundedTo<TOther>()),
                Forms = Forms.ConvertAll(form => form.RoundedTo<TOther>()),
                FormTerms = FormTerms,
            };

    private void Append(int operand, T weight)
    {
        operands.Add(operand);
        weights.Add(weight);
    }

    private int Close(int kind)
    {
        kinds.Add(kind);
        starts.Add(operands.Count);
        return Count - 1;
    }
}
