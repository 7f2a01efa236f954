namespace Expo.Modeling.Evaluation;

/// <summary>The gradient of the objective and the Jacobian, as arithmetic on the elements' own derivatives.</summary>
internal sealed record GradientPlan<T>(Intermediates<T> Intermediates, TermList<T> Objective, TermList<T> Jacobian, int[] Rows, int[] Columns)
    where T : unmanaged, IFloatingPointIeee754<T>;

/// <summary>
/// Applies the chain rule forwards through a network, once and symbolically. A derivative that is a constant,
/// or a multiple of one slot, is passed on as such and costs nothing at run time.
/// </summary>
internal sealed class GradientPlanner<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int None = Scaled<T>.None;

    // Nesting can make the terms grow as the square of the network. Past these, they would take gigabytes.
    private const long TermsAlwaysAllowed = 1 << 25;
    private const long TermsPerOperand = 16;

    // Sums that build on each other, as running totals do, make their gradients grow as the square of their number.
    // Once those have taken this share of the allowance, a wide one is no longer stored but expanded where it is used.
    private const long ShareForSharedSums = 16;
    private const int WidestAlwaysStored = 64;

    // Reverse sweeps are weighed once wide gradients have passed on so many terms, and taken if they do this many times less.
    private const long FirstReview = 1 << 20, ReverseAdvantage = 4;

    private readonly Placement<T> placement;
    private readonly Network<T> network;
    private readonly Intermediates<T> intermediates;
    private readonly bool[] isInput;
    private readonly bool[] isStored;

    // The node in hand: its terms that are not constant, its variables, and what is known of each variable.
    private readonly Segments<Term> terms = new();
    private readonly List<int> variables = [];
    private readonly Tally[] tallies;
    private long termsLeft, sharedTermsLeft, wideTerms, nextReview = FirstReview;

    // The sums that the node in hand has yet to expand, the latest first, and their weights in it.
    private readonly PriorityQueue<int, int> unexpanded = new();
    private readonly Dictionary<int, T> weightOf = [];

    public GradientPlanner(Placement<T> placement, Workspace<T> workspace)
    {
        (this.placement, network) = (placement, placement.Network);
        intermediates = new(workspace, network.HasBranches);
        tallies = new Tally[network.VariableCount];
        termsLeft = TermsAlwaysAllowed + (TermsPerOperand * network.Size);
        sharedTermsLeft = termsLeft / ShareForSharedSums;
        (isInput, isStored) = (new bool[network.Count], new bool[network.Count]);
        isStored.AsSpan(0, network.LeafCount).Fill(true);
        for (int node = network.LeafCount; node < network.FirstRow; node++)
        {
            if (!placement.IsLive[node] || !network.IsElement(node))
                continue;

            foreach (int operand in network.Operands(node))
                isInput[operand] = true;
        }

        // Room that is never written to costs nothing, and this much is seldom outgrown. A form that is only a term of rows is not stored.
        int room = network.VariableCount + network.Size;
        for (int node = network.LeafCount; node < network.FirstRow; node++)
            room -= network.IsForm(node) && !isInput[node] ? network.Operands(node).Length : 0;
        Store = new(network, room);
    }

    /// <summary>The gradient of every node that is an input of an element, and of most other sums.</summary>
    public GradientStore<T> Store { get; }

    /// <summary>Fills the <see cref="Store"/>, and returns the arithmetic behind it. Null if it may give up, and reverse sweeps would do far less.</summary>
    public Intermediates<T>? PlanNodes(bool mayGiveUp)
    {
        for (int node = network.LeafCount; node < network.FirstRow; node++)
        {
            if (placement.IsLive[node] && (isInput[node] || IsWorthStoring(node)))
                Keep(node);
            Store.End(node);
            if (!mayGiveUp || wideTerms < nextReview)
                continue;

            // The nodes to come are taken to cost as much as those so far.
            long expected = wideTerms * (network.FirstRow - network.LeafCount) / (node + 1 - network.LeafCount);
            if (ReverseSweeps<T>.TakeLessThan(network, Math.Min(expected / ReverseAdvantage, TermsPerOperand * network.Size)))
                return null;
            nextReview = 2 * wideTerms;
        }

        return intermediates;
    }

    /// <summary>Plans the rows, after the nodes.</summary>
    public GradientPlan<T> PlanRows()
    {
        TermList<T> objective = new(network.HasBranches), jacobian = new(network.HasBranches);
        (Segments<int> columns, int[] rowEnds) = (new(), new int[network.RowCount - 1]);
        for (int row = 0; row < network.RowCount; row++)
        {
            if (row > 0 && OnlyForm(network.FirstRow + row) is { } form)
            {
                jacobian.Copy(columns.Count, form.Weights);
                foreach (int variable in form.Variables)
                    columns.Add(variable);
                rowEnds[row - 1] = columns.Count;
                continue;
            }

            // A constant after a copy is given as a term, or the list would hold a zero for every entry before it.
            Collect(network.FirstRow + row);
            TermList<T> output = row == 0 ? objective : jacobian;
            foreach (int variable in variables)
            {
                ref Tally tally = ref tallies[variable];
                tally.Target = row == 0 ? variable : columns.Count;
                if (!T.IsZero(tally.Constant))
                    output.Add(tally.Target, tally.Constant, output.HasCopies ? network.One : None, None);
                if (row > 0 && !tally.IsZero)
                    columns.Add(variable);
            }

            if (row > 0)
                rowEnds[row - 1] = columns.Count;
            for (int k = 0; k < terms.Count; k++)
                output.Add(tallies[terms[k].Variable].Target, terms[k].Weight, terms[k].A, terms[k].B);
        }

        return new(intermediates, objective, jacobian, Buckets.Owners(rowEnds), columns.ToArray());
    }

    /// <summary>The linear form, with its variables in order, that a row is but for a constant. Its weights are then the row of the Jacobian.</summary>
    private LinearForm<T>? OnlyForm(int row)
    {
        network.Deadline.Check(row);
        ReadOnlySpan<int> operands = network.Operands(row);
        if (operands is not ([_] or [_, _]) || (operands.Length == 2 && operands[1] != network.One)
            || operands[0] < network.LeafCount || !network.IsForm(operands[0]) || network.Weights(row)[0] != T.One)
        {
            return null;
        }

        ReadOnlySpan<int> support = network.Operands(operands[0]);
        for (int k = 1; k < support.Length; k++)
        {
            if (support[k] <= support[k - 1])
                return null;
        }

        return network.FormOf(operands[0]);
    }

    private bool IsWorthStoring(int node)
    {
        if (network.IsElement(node) || network.IsForm(node))
            return false;

        foreach (int operand in network.Operands(node))
        {
            if (!network.IsElement(operand) && sharedTermsLeft < 0 && (!isStored[operand] || Store.Variables(operand).Length > WidestAlwaysStored))
                return false;
        }

        return true;
    }

    private void Keep(int node)
    {
        Collect(node);
        isStored[node] = true;
        sharedTermsLeft -= isInput[node] ? 0 : variables.Count;
        foreach (int variable in variables)
        {
            ref Tally tally = ref tallies[variable];
            tally.Target = None;
            if (tally.IsZero)
                continue;

            if (tally.Count == 0)
            {
                Store.Add(variable, new(tally.Constant, None));
            }
            else if (tally.Count == 1 && T.IsZero(tally.Constant) && terms[tally.Last] is var only && (only.A == None || only.B == None))
            {
                Store.Add(variable, new(only.Weight, Math.Max(only.A, only.B)));
            }
            else
            {
                tally.Target = intermediates.Allocate();
                if (!T.IsZero(tally.Constant))
                    intermediates.Add(tally.Target, tally.Constant, None, None);
                Store.Add(variable, new(T.One, tally.Target));
            }
        }

        for (int k = 0; k < terms.Count; k++)
        {
            Term term = terms[k];
            if (tallies[term.Variable].Target != None)
                intermediates.Add(tallies[term.Variable].Target, term.Weight, term.A, term.B);
        }
    }

    private void Collect(int node)
    {
        network.Deadline.Check(node);
        foreach (int variable in variables)
            tallies[variable] = default;
        variables.Clear();
        terms.Clear();

        if (network.IsElement(node))
            CollectElement(node, T.One);
        else
            CollectSum(node, T.One);

        while (unexpanded.TryDequeue(out int sum, out _) && weightOf.Remove(sum, out T weight))
            CollectSum(sum, weight);
        CollectionsMarshal.AsSpan(variables).Sort();
    }

    private void CollectSum(int sum, T factor)
    {
        ReadOnlySpan<int> operands = network.Operands(sum);
        ReadOnlySpan<T> weights = network.Weights(sum);
        for (int k = 0; k < operands.Length; k++)
        {
            network.Deadline.Check(k);
            if (isStored[operands[k]])
                CollectStored(operands[k], new(factor * weights[k], None));
            else if (network.IsElement(operands[k]))
                CollectElement(operands[k], factor * weights[k]);
            else
                Postpone(operands[k], factor * weights[k]);
        }
    }

    private void Postpone(int sum, T weight)
    {
        CollectionsMarshal.GetValueRefOrAddDefault(weightOf, sum, out bool isQueued) += weight;
        if (!isQueued)
            unexpanded.Enqueue(sum, -sum);
    }

    private void CollectElement(int element, T weight)
    {
        foreach ((int input, Scaled<T> slope) in placement.Slopes(element))
        {
            if (!T.IsZero(slope.Weight * weight))
                CollectStored(input, slope.Times(weight));
        }
    }

    private void CollectStored(int node, Scaled<T> factor)
    {
        ReadOnlySpan<int> support = Store.Variables(node);
        ReadOnlySpan<Scaled<T>> entries = Store.Entries(node);
        wideTerms += support.Length > WidestAlwaysStored ? support.Length : 0;
        if ((termsLeft -= support.Length) < 0)
            throw new TooDenseException(support);

        for (int k = 0; k < support.Length; k++)
        {
            ref Tally tally = ref tallies[support[k]];
            if (!tally.IsSeen)
                variables.Add(support[k]);
            tally.IsSeen = true;

            if (factor.IsConstant && entries[k].IsConstant)
            {
                tally.Constant += factor.Weight * entries[k].Weight;
                continue;
            }

            (tally.Count, tally.Last) = (tally.Count + 1, terms.Count);
            terms.Add(new(factor.Weight * entries[k].Weight, support[k], factor.Slot, entries[k].Slot));
        }
    }

    private readonly record struct Term(T Weight, int Variable, int A, int B);

    private struct Tally
    {
        public T Constant;
        public int Count;
        public int Last;
        public int Target;
        public bool IsSeen;

        public readonly bool IsZero => Count == 0 && T.IsZero(Constant);
    }
}
