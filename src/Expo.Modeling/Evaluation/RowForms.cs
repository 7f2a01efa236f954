namespace Expo.Modeling.Evaluation;

/// <summary>The <see cref="Form"/> of each of a network's rows. A model's parameter counts as a constant of either sign.</summary>
internal sealed class RowForms<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The objective's, and then the constraints'.
    private readonly Form[] rows;

    public RowForms(Placement<T> placement)
    {
        Network<T> network = placement.Network;
        Form[] forms = new Form[network.Count], scratch = [];
        forms.AsSpan(0, network.VariableCount).Fill(Form.Linear);
        forms.AsSpan(network.One..network.LeafCount).Fill(Form.Constant);
        forms[network.One] = Forms.Of(1);

        // Elements of a kind come in runs, and as a rule have inputs of the same forms.
        var last = new (ulong Inputs, Form Form)[network.Kernels.Count];
        CallForms<T>? calls = null;
        for (int node = network.LeafCount; node < forms.Length; node++)
        {
            network.Deadline.Check(node);
            if (!placement.IsLive[node])
                continue;
            if (!network.IsElement(node))
            {
                forms[node] = OfSum(network.Operands(node), network.Weights(node), forms);
                continue;
            }

            if (!network.HasKernel(node))
            {
                forms[node] = (calls ??= new(network)).Of(node, forms);
                continue;
            }

            ref (ulong Inputs, Form Form) known = ref last[network.KindOf(node)];
            ulong inputs = Signature(network.Operands(node), network.KernelOf(node).InputCount, forms);

            // An element's own parameters may make it convex. If they did not last time, that is not looked for again.
            if (inputs == 0 || inputs != known.Inputs || (network.Operands(node).Length > network.KernelOf(node).InputCount && known.Form != Form.Unknown))
                known = (inputs, OfElement(network, node, forms, ref scratch));
            forms[node] = known.Form;
        }

        rows = forms[network.FirstRow..];
    }

    public bool IsLinear(int constraint) => rows[constraint + 1].Is(Form.Linear);

    /// <summary>The traits of the problem in which the constraints have these bounds.</summary>
    public ProblemTraits Traits(ReadOnlySpan<T> lower, ReadOnlySpan<T> upper)
    {
        (bool isLinear, bool isConvex) = (true, true);
        for (int i = 0; i < lower.Length && (isLinear || isConvex); i++)
        {
            isLinear &= rows[i + 1].Is(Form.Linear);
            isConvex &= (rows[i + 1].Is(Form.Convex) || T.IsInfinity(upper[i])) && (rows[i + 1].Is(Form.Concave) || T.IsInfinity(lower[i]));
        }

        return (isLinear ? ProblemTraits.LinearConstraints : 0) | (isLinear && rows[0].Is(Form.Quadratic) ? ProblemTraits.ConstantHessian : 0)
            | (rows[0].Is(Form.Convex) ? ProblemTraits.ConvexObjective : 0) | (isConvex ? ProblemTraits.ConvexConstraints : 0);
    }

    private static Form OfSum(ReadOnlySpan<int> terms, ReadOnlySpan<T> weights, Form[] forms)
    {
        Form sum = Form.Zero;
        for (int k = 0; k < terms.Length; k++)
            sum &= forms[terms[k]] == Form.Linear ? Form.Linear : forms[terms[k]].Times(Forms.OfNumber(weights[k]));
        return sum;
    }

    /// <summary>The inputs' forms, and whether the first two are one node, as a number. It is 0 if they do not fit.</summary>
    private static ulong Signature(ReadOnlySpan<int> operands, int count, Form[] forms)
    {
        ulong signature = count > 1 && operands[0] == operands[1] ? 3UL : 2UL;
        for (int k = 0; k < count; k++)
            signature = (signature << 8) | (byte)forms[operands[k]];
        return count < sizeof(ulong) ? signature : 0;
    }

    private static Form OfElement(Network<T> network, int element, Form[] forms, ref Form[] inner)
    {
        Kernel<T> kernel = network.KernelOf(element);
        ReadOnlySpan<int> inputs = network.Operands(element);
        T[] values = network.Fix(element);
        if (inner.Length <= kernel.Value)
            inner = new Form[kernel.Value + 1];
        for (int node = 0; node <= kernel.Value; node++)
        {
            Node at = kernel.Graph[node];
            bool isSquare = at.Operation == Operation.Multiply && (at.A == at.B
                || (kernel.Graph[at.A], kernel.Graph[at.B]) is ({ Operation: Operation.Input, A: 0 }, { Operation: Operation.Input, A: 1 })
                    && inputs[0] == inputs[1]);
            inner[node] = !kernel.Varies(node) ? Forms.OfNumber(values[node])
                : at.Operation == Operation.Input ? forms[inputs[at.A]]
                : Forms.Apply(at.Operation, inner[at.A], inner[at.B], inner[at.C], isSquare,
                    kernel.Varies(at.B) ? double.NaN : double.CreateTruncating(values[at.B]));
        }

        return inner[kernel.Value];
    }
}
