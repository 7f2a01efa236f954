namespace Expo.Modeling.Formats.Ampl;

/// <summary>Reads expressions in prefix notation into one graph, with stacks of its own, so that any depth will do.</summary>
internal sealed class NlExpressions<T>(NlSource source, NlHeader header, ReadLimits limits, Action tick)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // One more than the node of each defined variable; 0 until it is defined.
    private readonly int[] defined = new int[header.DefinedVariables];
    private readonly List<Pending> operators = [];
    private readonly List<int> operands = [];

    public ExpressionGraph<T> Graph { get; } = new();

    public static string FunctionRefusal(string function) =>
        $"The problem imports {function}, and Expo cannot call imported functions. Write it out with the built-in ones.";

    /// <summary>Reads a V segment: a linear part and an expression, which later expressions may use as a variable.</summary>
    public void ReadDefinition()
    {
        int index = source.Index(header.Variables + defined.Length, "a defined variable") - header.Variables;
        if (index < 0)
            throw source.Error("Expected the number of a defined variable, but found that of a variable.");

        int count = source.Count(), linear = ExpressionGraph<T>.Zero;
        source.Integer();
        for (int k = 0; k < count; k++)
        {
            source.StartLine();
            int variable = ReadVariable();
            linear = Graph.Add(linear, Graph.Multiply(Graph.Constant(source.Real<T>()), variable));
        }

        defined[index] = Graph.Add(linear, Read()) + 1;
    }

    public int Read()
    {
        do
        {
            tick();
            char key = source.Key("the rest of an expression");
            if (key == 'o')
                Open((Opcode)source.Integer());
            else
                operands.Add(ReadLeaf(key));

            while (operators.Count > 0 && operators[^1] is var top && operands.Count - top.First == top.Count)
            {
                int node = top.Count == 0 ? ExpressionGraph<T>.Zero
                    : top is { Code: Opcode.Divide, IsUnderJump: true } ? Graph.DivideExactly(operands[^2], operands[^1])
                    : NlOperators.Apply(Graph, top.Code, CollectionsMarshal.AsSpan(operands)[top.First..]);
                operators.RemoveAt(operators.Count - 1);
                CollectionsMarshal.SetCount(operands, top.First);
                operands.Add(node);
            }
        }
        while (operators.Count > 0);

        int root = operands[0];
        operands.Clear();
        return root;
    }

    private void Open(Opcode code)
    {
        int count = NlOperators.OperandCount(code);
        if (count == 0)
            throw source.Error(Invariant($"The operator o{(int)code} is not one that Expo takes: it is unknown, or works on text."));
        if (operators.Count >= limits.MaxNesting)
            throw source.Error(limits.Exceeded("The expression nests too deeply", nameof(limits.MaxNesting)));

        if (count == NlOperators.Listed)
        {
            source.StartLine();
            count = source.Count();
            if (count == 0 && code != Opcode.SumList)
                throw source.Error("Expected at least one operand.");
            if (count > NlOperators.MostPaired && code is Opcode.AllDifferent or Opcode.SomeSame)
                throw source.Error(Invariant($"Expo takes alldiff of at most {NlOperators.MostPaired} operands, but there are {count}."));
        }

        // The count of a piecewise-linear term is that of its slopes; with the breakpoints and the argument there are twice as many.
        operators.Add(
            new(code, operands.Count, code == Opcode.PiecewiseLinear ? 2 * count : count, NlOperators.Jumps(code) || operators is [.., { IsUnderJump: true }]));
    }

    private int ReadLeaf(char key) => key switch
    {
        'v' => ReadVariable(),
        'n' => Graph.Constant(source.Real<T>()),
        's' => Graph.Integer(source.ShortInteger()),
        'l' => Graph.Integer(source.Integer()),
        'f' => throw source.Error(FunctionRefusal("a function")),
        _ => throw source.Error($"Expected an operator (o), a number (n) or a variable (v), but found {Printable.Quote([key])}."),
    };

    private int ReadVariable()
    {
        int index = source.Index(header.Variables + defined.Length, "a variable");
        return index < header.Variables ? Graph.Input(index)
            : defined[index - header.Variables] is > 0 and var node ? node - 1
            : throw source.Error(Invariant($"The defined variable {index} is used before its V segment."));
    }

    private readonly record struct Pending(Opcode Code, int First, int Count, bool IsUnderJump);
}
