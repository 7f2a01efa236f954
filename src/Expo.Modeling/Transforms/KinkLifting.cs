using Expo.Modeling.Expressions;
using Expo.Monitoring;

namespace Expo.Modeling.Transforms;

/// <summary>
/// Takes the kinks out of a model where that is exact. A maximum, which |u| is too, that the model only ever wants smaller becomes
/// a variable that is at least each of its pieces; a minimum that it wants larger likewise. These follow the model's own variables and rows.
/// </summary>
internal sealed class Lifting<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ExpressionGraph<T> source;
    private readonly int[] roots;
    private readonly int variableCount;

    // By node: which way the model wants it, whether it has several users, and whether it depends on a variable.
    private readonly Want[] wants;
    private readonly bool[] isShared, varies;

    // What exactness rests on, and a change of bounds or parameters may undo.
    private readonly Want[] rowWants;
    private readonly List<(int Node, int Sign)> factors = [];

    private Lifting(Model<T> model, int[] roots, T[] parameters, Deadline deadline)
    {
        (source, this.roots, variableCount, rowWants) = (model.Graph, roots, model.Variables.Count, RowWants(model));
        (wants, isShared, varies) = (new Want[source.Count], new bool[source.Count], source.Dependents(_ => true));
        Propagate(source.EvaluateAll([], parameters), deadline);
        FindKinks();
    }

    [Flags]
    private enum Want : byte
    {
        None,
        Smaller,
        Larger,
        Either,
    }

    /// <summary>The node that each new variable stands for.</summary>
    public List<int> Kinks { get; } = [];

    /// <summary>The new rows, each of which says that sign·(variable − piece) ≥ 0. The piece is a node, or its negative.</summary>
    public List<(int Kink, int Node, bool IsNegated)> Pieces { get; } = [];

    /// <summary>Null if the model has no Abs, Max or Min at all.</summary>
    public static Lifting<T>? Of(Model<T> model, int[] roots, T[] parameters, Deadline deadline) =>
        Enumerable.Range(0, model.Graph.Count).Any(node => model.Graph[node].Operation is Operation.Abs or Operation.Max or Operation.Min) ? new(model, roots, parameters, deadline) : null;

    /// <summary>Whether the model's bounds and parameters still pull each kink the same way.</summary>
    public bool Holds(Model<T> model, T[] parameters)
    {
        T[] values = factors.Count == 0 ? [] : source.EvaluateAll([], parameters);
        return RowWants(model).AsSpan().SequenceEqual(rowWants) && factors.TrueForAll(factor => SignOf(values[factor.Node]) == factor.Sign);
    }

    /// <summary>The smooth model: the objective, the model's constraints and then the new rows.</summary>
    public (ExpressionGraph<T> Graph, int[] Roots) Rewrite(Deadline deadline)
    {
        var graph = new ExpressionGraph<T>();
        Dictionary<int, int> variables = Kinks.Index().ToDictionary(kink => kink.Item, kink => graph.Input(variableCount + kink.Index));
        int[] copies = source.CopyTo(graph, [.. roots, .. Pieces.Select(piece => piece.Node)], (node, _) =>
        {
            deadline.Check(node);
            return variables.TryGetValue(node, out int variable) ? variable : null;
        });
        foreach ((int k, (int kink, _, bool isNegated)) in Pieces.Index())
        {
            deadline.Check(k);
            int gap = graph.Apply(isNegated ? Operation.Add : Operation.Subtract, variables[Kinks[kink]], copies[roots.Length + k]);
            copies[roots.Length + k] = source[Kinks[kink]].Operation == Operation.Min ? graph.Negate(gap) : gap;
        }

        return (graph, copies);
    }

    private static Want[] RowWants(Model<T> model) =>
    [
        model.IsMaximized ? Want.Larger : Want.Smaller,
        .. model.Constraints.Select(row => (T.IsFinite(row.Lower), T.IsFinite(row.Upper)) switch { (false, true) => Want.Smaller, (true, false) => Want.Larger, _ => Want.Either }),
    ];

    private static int SignOf(T value) => T.IsFinite(value) ? T.Sign(value) : 0;

    private static Want Times(Want want, int sign) => sign == 0 || want == Want.Either ? Want.Either : sign > 0 ? want : Want.Either ^ want;

    private void Pass(int node, Want want)
    {
        isShared[node] |= wants[node] != Want.None;
        wants[node] |= want;
    }

    // From the roots down, through the operations that are monotone in an operand.
    private void Propagate(T[] values, Deadline deadline)
    {
        for (int row = 0; row < roots.Length; row++)
            Pass(roots[row], rowWants[row]);

        int SignOfFactor(int node)
        {
            if (!source.IsConstant(node))
                factors.Add((node, SignOf(values[node])));
            return SignOf(values[node]);
        }

        for (int node = wants.Length - 1; node >= 0; node--)
        {
            deadline.Check(node);
            Node at = source[node];
            for (int k = 0; wants[node] != Want.None && k < at.OperandCount; k++)
            {
                Pass(at[k], Times(wants[node], at.Operation switch
                {
                    _ when !varies[at[k]] || source[at[k]].OperandCount == 0 => 0,
                    Operation.Add or Operation.Max or Operation.Min => 1,
                    Operation.Subtract => k == 0 ? 1 : -1,
                    Operation.Multiply when !varies[at[1 - k]] => SignOfFactor(at[1 - k]),
                    Operation.Divide when k == 0 && !varies[at.B] => SignOfFactor(at.B),
                    _ => 0,
                }));
            }
        }
    }

    private bool IsKink(int node) => varies[node] && (source[node].Operation, wants[node]) is (Operation.Abs or Operation.Max, Want.Smaller) or (Operation.Min, Want.Larger);

    // A kink whose only user is another one adds its pieces to that one's.
    private void FindKinks()
    {
        var isMerged = new bool[wants.Length];
        Stack<int> pending = [];
        for (int node = wants.Length - 1; node >= 0; node--)
        {
            if (isMerged[node] || !IsKink(node))
                continue;

            Kinks.Add(node);
            for (pending.Push(node); pending.TryPop(out int part);)
            {
                Node at = source[part];
                isMerged[part] = part == node || (IsKink(part) && !isShared[part]);
                if (!isMerged[part])
                    Pieces.Add((Kinks.Count - 1, part, false));
                else if (at.Operation == Operation.Abs)
                    Pieces.AddRange((Kinks.Count - 1, at.A, false), (Kinks.Count - 1, at.A, true));
                else
                    Array.ForEach([at.A, at.B], pending.Push);
            }
        }
    }
}
