namespace Expo.Modeling.Evaluation;

/// <summary>The three sweeps of an evaluation. Each may use what the earlier ones left at the same point.</summary>
internal enum Phase
{
    Value,
    Gradient,
    Hessian,
}

/// <summary>
/// A derivative of a kernel with respect to inputs Row and (for a second derivative) Column: the product of a
/// node that is fixed for each element and one that varies with the inputs, or <see cref="ExpressionGraph{T}.One"/>.
/// </summary>
internal readonly record struct KernelOutput(int Row, int Column, int Fixed, int Varying);

/// <summary>
/// A formula as three straight-line programs, shared by all the elements of its kind. What depends on
/// parameters alone is worked out once for each element, and a derivative such as 2·x needs no program at all.
/// </summary>
internal sealed class Kernel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int One = ExpressionGraph<T>.One;

    private readonly bool[] varies;
    private readonly GraphTape<T> setup;

    public Kernel(Formula<T> formula)
    {
        (Graph, InputCount) = (formula.Graph, formula.InputCount);
        (int[] gradient, List<(int Row, int Column, int Node)> hessian) = formula.Complete();
        varies = FindVarying();
        for (int node = 0; node <= formula.Value; node++)
            HasBranches |= varies[node] && Graph[node].Operation.HasKink();

        Value = varies[formula.Value] && Graph[formula.Value].Operation != Operation.Input ? formula.Value : Graph.Copy(formula.Value);
        for (int input = 0; input < gradient.Length; input++)
            AddOutput(Gradient, input, input, gradient[input]);
        foreach ((int row, int column, int node) in hessian)
            AddOutput(Hessian, row, column, node);

        varies = FindVarying();
        Layout = new KernelLayout(Graph.Count, node => Graph[node], varies, [[Value], Varying(Gradient), Varying(Hessian)]);
        setup = GraphTape<T>.Of(Graph, node => !varies[node]);
    }

    private Kernel(ExpressionGraph<T> graph, int inputCount, KernelLayout layout, int value, bool[] varies) =>
        (Graph, InputCount, Layout, Value, this.varies, setup) = (graph, inputCount, layout, value, varies, GraphTape<T>.Of(graph, node => !varies[node]));

    public ExpressionGraph<T> Graph { get; }

    public int InputCount { get; }

    public KernelLayout Layout { get; }

    /// <summary>Whether the function may have a kink or a jump.</summary>
    public bool HasBranches { get; }

    /// <summary>The node of the function's value.</summary>
    public int Value { get; }

    /// <summary>The first derivatives that are not identically zero.</summary>
    public List<KernelOutput> Gradient { get; private init; } = [];

    /// <summary>The second derivatives that are not identically zero, in one triangle.</summary>
    public List<KernelOutput> Hessian { get; private init; } = [];

    /// <summary>The values, by node, of all that does not vary, for an element with these parameters. The next call overwrites them.</summary>
    public T[] Fix(ReadOnlySpan<T> parameters) => setup.Run([], parameters);

    /// <summary>The one operation, on inputs and on what does not vary, that the function is; Copy if it is more than that.</summary>
    public Operation Operation => Graph[Value] is var at && IsLeaf(at.A) && IsLeaf(at.B) && IsLeaf(at.C) ? at.Operation : Operation.Copy;

    /// <summary>The same programs in another precision.</summary>
    public Kernel<TOther> RoundedTo<TOther>()
        where TOther : unmanaged, IFloatingPointIeee754<TOther> =>
        new(Graph.RoundedTo<TOther>(), InputCount, Layout, Value, varies) { Gradient = Gradient, Hessian = Hessian };

    /// <summary>Whether a node depends on the inputs.</summary>
    public bool Varies(int node) => varies[node];

    private static int[] Varying(List<KernelOutput> outputs)
    {
        var nodes = new List<int>();
        foreach (KernelOutput output in outputs)
        {
            if (output.Varying != One)
                nodes.Add(output.Varying);
        }

        return [.. nodes];
    }

    private bool IsLeaf(int node) => !varies[node] || Graph[node].Operation == Operation.Input;

    private bool[] FindVarying()
    {
        var found = new bool[Graph.Count];
        for (int node = 0; node < found.Length; node++)
        {
            Node at = Graph[node];
            found[node] = at.Operation is Operation.Input or Operation.Copy || (at.OperandCount > 0 && (found[at.A] || found[at.B] || found[at.C]));
        }

        return found;
    }

    private void AddOutput(List<KernelOutput> outputs, int row, int column, int node)
    {
        if (node == ExpressionGraph<T>.Zero)
            return;

        int factor = One;
        while (node != One)
        {
            Node at = Graph[node];
            if (!varies[node])
                (factor, node) = (Graph.Multiply(factor, node), One);
            else if (at.Operation == Operation.Multiply && !varies[at.A])
                (factor, node) = (Graph.Multiply(factor, at.A), at.B);
            else if (at.Operation is Operation.Multiply or Operation.Divide && !varies[at.B])
                (factor, node) = (Graph.Apply(at.Operation, factor, at.B), at.A);
            else
                break;
        }

        outputs.Add(new(row, column, factor, node));
    }
}
