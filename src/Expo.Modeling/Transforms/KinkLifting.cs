namespace Expo.Modeling.Transforms;

/// <summary>
/// Takes the kinks out of a problem where that is exact: the epigraph form. A maximum, which |u| is too, that the problem only ever
/// wants smaller becomes a variable that is at least each of its pieces; a minimum that it wants larger likewise.
/// The new variables and rows follow the problem's own.
/// </summary>
internal sealed class KinkLifting<T> : ITransform<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Problem<T> source;
    private readonly Network<T> network;
    private readonly int n, m;

    // The node that each new variable stands for. Each new row says that the variable is beyond weight·node.
    private readonly List<int> kinks = [];
    private readonly List<(int Kink, int Node, T Weight)> pieces = [];

    // What exactness rests on, and a change of bounds or parameters may undo.
    private readonly Want[] rowWants;
    private readonly List<(int Node, int Sign)> factors = [];

    private KinkLifting(Problem<T> source, Deadline deadline)
    {
        (this.source, network, n, m) = (source, source.Network!, source.VariableCount, source.ConstraintCount);
        rowWants = RowWants();
        source.Evaluate(source.Start.Span);
        FindKinks(deadline);
        Result = kinks.Count > 0 ? Rewrite(deadline) : null;
    }

    [Flags]
    private enum Want : byte { None, Smaller, Larger, Either }

    public Problem<T>? Result { get; }

    /// <summary>Null if the problem has no Abs, Max or Min at all.</summary>
    public static ITransform<T>? Of(Problem<T> source, Deadline deadline) => source.Network?.HasKinks == true ? new KinkLifting<T>(source, deadline) : null;

    public bool Holds()
    {
        if (factors.Count > 0)
            source.Evaluate(source.Start.Span);
        return RowWants().AsSpan().SequenceEqual(rowWants) && factors.TrueForAll(factor => SignOf(factor.Node) == factor.Sign);
    }

    /// <summary>A new variable starts at its kink's value. The new rows keep their multipliers from an earlier solve of this same problem.</summary>
    public StartPoint<T>? Forward(StartPoint<T>? start)
    {
        (ProblemData<T> from, ProblemData<T> to) = (source.Data, Result!.Data);
        from.CopyTo(to);
        Result.SetParameters(source.Parameters);
        T[] x = StartPoint<T>.Copy(start?.X ?? from.Start, n, "variables");
        source.Evaluate([.. x.Select((value, j) => Scalar.Clamp(value, from.VariableLower[j], from.VariableUpper[j]))]);
        x = [.. x, .. kinks.Select(source.ValueOf).Select(value => T.IsFinite(value) ? value : T.Zero)];
        x.CopyTo(to.Start, 0);
        if (start?.Checkpoint is { } last && last.X.Length == x.Length && last.Y.Length == Result.ConstraintCount)
            return new(last.Returned, last.Y, last.Z) { Checkpoint = last };
        if (start?.Whole is { } earlier && earlier.Problem == Result)
            return new(x, earlier.Solution.Y, earlier.Solution.Z);

        static T[] Padded(ReadOnlyMemory<T> given, int count, int more, string what) =>
            given.IsEmpty ? [] : [.. StartPoint<T>.Copy(given, count, what), .. new T[more]];
        return start is null
            ? null
            : new(x, Padded(start.Y, m, pieces.Count, "constraints' multipliers"), Padded(start.Z, n, kinks.Count, "bounds' multipliers"));
    }

    public IterationReport<T> Back(IterationReport<T> report) => report with { X = report.X[..n], Y = report.Y[..m], Z = report.Z[..n] };

    /// <summary>A new variable may lie off its kink, so the values are those of the problem as written.</summary>
    public Solution<T> Back(Solution<T> solution)
    {
        (T[] x, T[] c, Inform<T> whole) = ([.. solution.X.Span[..n]], new T[m], solution.Inform);
        source.EvalFc(x, out T f, c);
        Inform<T> inform = whole with
        {
            Objective = T.IsNaN(whole.Objective) ? whole.Objective : source.Maximize ? T.Zero - f : f,
            ConflictingConstraints = [.. whole.ConflictingConstraints.Where(row => row < m)],
            ConflictingBounds = [.. whole.ConflictingBounds.Where(column => column < n)],
            UndeterminedVariables = [.. whole.UndeterminedVariables.Where(column => column < n)],
        };
        return new(inform, x, [.. solution.Y.Span[..m]], [.. solution.Z.Span[..n]], c) { Whole = solution.Whole, Checkpoint = solution.Checkpoint };
    }

    private static Want Times(Want want, int sign) => sign == 0 || want == Want.Either ? Want.Either : sign > 0 ? want : Want.Either ^ want;

    private Want[] RowWants() =>
    [
        Want.Smaller,
        .. source.Data.ConstraintLower.Zip(
            source.Data.ConstraintUpper,
            (lower, upper) => T.IsFinite(lower) == T.IsFinite(upper) ? Want.Either : T.IsFinite(upper) ? Want.Smaller : Want.Larger),
    ];

    private int SignOf(int node) => source.ValueOf(node) is var value && T.IsFinite(value) ? T.Sign(value) : 0;

    private Operation OperationOf(int node) =>
        network.HasKernel(node) ? network.KernelOf(node).Operation : network.IsElement(node) ? Operation.Invoke : Operation.Add;

    // From the rows down, through the operations that are monotone in an operand.
    private void FindKinks(Deadline deadline)
    {
        (Want[] wants, bool[] isShared, bool[] varies, bool[] isMerged) =
            (new Want[network.Count], new bool[network.Count], network.Varying(), new bool[network.Count]);
        rowWants.CopyTo(wants, network.FirstRow);
        for (int node = network.Count - 1; node >= network.LeafCount; node--)
        {
            deadline.Check(node);
            ReadOnlySpan<int> operands = network.Operands(node);
            for (int k = 0; k < operands.Length && wants[node] != Want.None; k++)
            {
                isShared[operands[k]] |= wants[operands[k]] != Want.None;
                wants[operands[k]] |= Times(wants[node], varies[operands[k]] && operands[k] >= n ? Slope(node, k, varies) : 0);
            }
        }

        bool IsKink(int node) =>
            varies[node] && (OperationOf(node), wants[node]) is (Operation.Abs or Operation.Max, Want.Smaller) or (Operation.Min, Want.Larger);

        // A kink whose only user is another one adds its pieces to that one's.
        Stack<(int Node, T Weight)> pending = [];
        for (int node = network.FirstRow - 1; node >= network.LeafCount; node--)
        {
            if (isMerged[node] || !IsKink(node))
                continue;

            kinks.Add(node);
            for (pending.Push((node, T.One)); pending.TryPop(out (int Node, T Weight) part);)
            {
                if (!(isMerged[part.Node] = part.Node == node || (IsKink(part.Node) && !isShared[part.Node])))
                    pieces.Add((kinks.Count - 1, part.Node, part.Weight));
                else if (OperationOf(part.Node) == Operation.Abs && Operand(part.Node, 0).Node is var inside)
                    pieces.AddRange((kinks.Count - 1, inside, T.One), (kinks.Count - 1, inside, T.NegativeOne));
                else
                    Array.ForEach([Operand(part.Node, 0), Operand(part.Node, 1)], pending.Push);
            }
        }
    }

    // The sign of a node's slope by its k-th operand, or 0 if it may have either.
    private int Slope(int node, int k, bool[] varies)
    {
        Operation operation = OperationOf(node);
        if (!network.IsElement(node) || operation is Operation.Max or Operation.Min)
            return T.IsFinite(network.Weights(node)[k]) ? T.Sign(network.Weights(node)[k]) : 0;
        if (operation is not (Operation.Multiply or Operation.Divide))
            return 0;

        (int input, (int Node, T Weight) first, (int Node, T Weight) second) = (network.Operands(node)[k], Operand(node, 0), Operand(node, 1));
        (int factor, T weight) = first.Node == input ? second : first;
        if (varies[factor] || !(weight > T.Zero) || (operation == Operation.Divide && first.Node != input))
            return 0;
        factors.Add((factor, SignOf(factor)));
        return factors[^1].Sign;
    }

    // An operand of an element's one operation, as a multiple of a node.
    private (int Node, T Weight) Operand(int element, int k)
    {
        Kernel<T> kernel = network.KernelOf(element);
        int operand = kernel.Graph[kernel.Value][k];
        return kernel.Graph[operand] is { Operation: Operation.Input } input
            ? (network.Operands(element)[input.A], T.One)
            : (network.One, network.Fix(element)[operand]);
    }

    private Problem<T> Rewrite(Deadline deadline)
    {
        Network<T> smooth = network.WithVariables(kinks, deadline);
        Dictionary<int, int> variables = kinks.Index().ToDictionary(kink => kink.Item, kink => n + kink.Index);
        foreach ((int kink, int node, T weight) in pieces)
        {
            T sign = OperationOf(kinks[kink]) == Operation.Min ? T.NegativeOne : T.One;
            smooth.AddTerm(n + kink, sign);
            smooth.AddTerm(variables.GetValueOrDefault(node, network.Shifted(node, kinks.Count)), -sign * weight);
            smooth.EndRow();
        }

        string NameOf(int kink) => source.TextOf(kinks[kink]);
        return source.Extended(smooth, NameOf, i => "a piece of " + NameOf(pieces[i].Kink));
    }
}
