namespace Expo.Modeling.Formats.Sif;

/// <summary>Turns SIF's groups and elements into a network, and its defaults and ranges into bounds.</summary>
internal sealed class SifAssembler<T>(ReadContext context, SifData<T> data)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Unset = FunctionUses<T>.Unset;

    private readonly Network<T> network = new(
        data.Variables.Count,
        parameterCount: 0,
        nodeRoom: (2 * (data.ElementNames.Count + data.Groups.Count)) + data.Quadratic.Count + 1,
        operandRoom: (2 * (data.Elements.Size + data.Groups.Count)) + data.GroupFunctions.Size
            + data.Linear.Count + data.Uses.Count + (3 * data.Quadratic.Count) + data.Groups.Count);

    private readonly Dictionary<FunctionType<T>, int> kernels = [];
    private readonly Buckets usesOf = ByRows(data.Uses, data.Groups.Count);
    private readonly Buckets linearOf = ByRows(data.Linear, data.Groups.Count);
    private readonly int[] elementNodes = new int[data.ElementNames.Count];
    private readonly int[] groupNodes = new int[data.Groups.Count];
    private readonly List<int> inputs = [];

    // The linear parts of the groups that are combinations of others.
    private readonly Dictionary<int, Dictionary<int, T>> combined = [];

    public Problem<T> Assemble()
    {
        if (data.Variables.Count == 0)
            throw context.Error(0, "The problem has no variables.");

        Combine();
        for (int element = 0; element < elementNodes.Length; element++)
            elementNodes[element] = AddElement(element);
        for (int group = 0; group < groupNodes.Length; group++)
            groupNodes[group] = AddGroupFunction(group);
        AddObjective();

        Segments<int> constraints = new();
        for (int group = 0; group < groupNodes.Length; group++)
        {
            if (data.Groups[group].Kind == 'N')
                continue;

            constraints.Add(group);
            AddGroup(group);
            network.EndRow();
        }

        return context.Plan(Describe(constraints), network);
    }

    private static Buckets ByRows(Triplets<T> entries, int rowCount) => new(entries.Rows, rowCount);

    private static T Or(T given, T otherwise) => T.IsNaN(given) ? otherwise : given;

    private void Combine()
    {
        Triplets<T> parts = data.Combinations;
        foreach (int k in parts.Count == 0 ? [] : ByRows(parts, data.Groups.Count).Order)
        {
            Dictionary<int, T> sum = CollectionsMarshal.GetValueRefOrAddDefault(combined, parts.Rows[k], out _) ??= [];
            foreach (int entry in linearOf[parts.Columns[k]])
                CollectionsMarshal.GetValueRefOrAddDefault(sum, data.Linear.Columns[entry], out _) += parts.Values[k] * data.Linear.Values[entry];
            foreach ((int variable, T value) in combined.GetValueOrDefault(parts.Columns[k]) ?? [])
                CollectionsMarshal.GetValueRefOrAddDefault(sum, variable, out _) += parts.Values[k] * value;
        }
    }

    private int AddElement(int element)
    {
        FunctionUses<T> uses = data.Elements;
        FunctionType<T> type = uses.Types[uses.TypeOf(element)];
        Span<int> variables = uses.Variables(element);
        if (variables.IndexOf(Unset) is >= 0 and var missing)
            throw context.Error(
                uses.LineOf(element),
                $"The element {Printable.Quote(data.ElementNames[element])} has nothing for its "
                + $"variable {Printable.Quote(type.Variables[missing])}. Expected a V card.");

        inputs.Clear();
        for (int row = 0; row < type.Internals.Count; row++)
        {
            for (int k = 0; k < type.Transformation.Count; k++)
            {
                if (type.Transformation.Rows[k] == row)
                    network.AddTerm(variables[type.Transformation.Columns[k]], type.Transformation.Values[k]);
            }

            inputs.Add(network.EndSum());
        }

        return Apply(uses, element, data.ElementNames, type.Internals.Count > 0 ? CollectionsMarshal.AsSpan(inputs) : variables);
    }

    private int AddGroupFunction(int group)
    {
        FunctionUses<T> uses = data.GroupFunctions;
        if (uses.TypeOf(group) == Unset && uses.DefaultType != Unset)
            uses.SetType(group, uses.DefaultType, uses.Types[uses.DefaultType].Line);
        if (uses.TypeOf(group) == Unset)
            return Unset;
        if (uses.Variables(group).IsEmpty)
            throw context.Error(uses.LineOf(group), $"The type of the group {Printable.Quote(data.GroupNames[group])} has no variable. Expected a GV card.");

        AddArgument(group, T.One);
        return Apply(uses, group, data.GroupNames, [network.EndSum()]);
    }

    private int Apply(FunctionUses<T> uses, int use, NameTable names, ReadOnlySpan<int> arguments)
    {
        FunctionType<T> type = uses.Types[uses.TypeOf(use)];
        Span<T> parameters = uses.Parameters(use);
        for (int k = 0; k < parameters.Length; k++)
        {
            if (T.IsNaN(parameters[k]))
                throw context.Error(uses.LineOf(use),
                    $"The {uses.Noun} {Printable.Quote(names[use])} has no value for its parameter {Printable.Quote(type.Parameters[k])}. Expected a P card.");
        }

        if (!kernels.TryGetValue(type, out int kernel))
            kernels[type] = kernel = AddKernel(type, uses.Noun);
        return network.AddElement(kernel, arguments, parameters);
    }

    private int AddKernel(FunctionType<T> type, string noun)
    {
        InputException Error(string cause) => context.Error(type.Line, $"The {noun} type {Printable.Quote(type.Name)} {cause}");
        try
        {
            return network.AddKernel(
                type.Formula ?? throw Error($"has no formula. Expected its T and F cards in the {noun.ToUpperInvariant()}S part, after the data's ENDATA."));
        }
        catch (NotSupportedException)
        {
            throw Error("is too large to differentiate. Split it into smaller elements, or give its G and H cards.");
        }
    }

    private void AddObjective()
    {
        Triplets<T> quadratic = data.Quadratic;
        int product = quadratic.Count > 0 ? network.AddKernel(Formula<T>.Of(Operation.Multiply, 2)) : Unset, firstProduct = network.Count;
        for (int k = 0; k < quadratic.Count; k++)
            network.AddElement(product, [quadratic.Rows[k], quadratic.Columns[k]], []);
        for (int k = 0; k < quadratic.Count; k++)
            network.AddTerm(firstProduct + k, quadratic.Rows[k] == quadratic.Columns[k] ? quadratic.Values[k] / (T.One + T.One) : quadratic.Values[k]);

        for (int group = 0; group < groupNodes.Length; group++)
        {
            if (data.Groups[group].Kind == 'N')
                AddGroup(group);
        }

        network.EndRow();
    }

    private void AddGroup(int group)
    {
        if (groupNodes[group] == Unset)
            AddArgument(group, data.Groups[group].Scale);
        else
            network.AddTerm(groupNodes[group], T.One / data.Groups[group].Scale);
    }

    // The terms of (aᵀx + Σ wₑ·e(x) − b) / scale.
    private void AddArgument(int group, T scale)
    {
        foreach (int k in linearOf[group])
            network.AddTerm(data.Linear.Columns[k], data.Linear.Values[k] / scale);
        if (combined.TryGetValue(group, out Dictionary<int, T>? combination))
        {
            foreach ((int variable, T value) in combination)
                network.AddTerm(variable, value / scale);
        }

        foreach (int k in usesOf[group])
            network.AddTerm(elementNodes[data.Uses.Columns[k]], data.Uses.Values[k] / scale);
        network.AddTerm(network.One, -Or(data.Groups[group].Constant, data.GroupDefaults.Constant) / scale);
    }

    private ProblemData<T> Describe(Segments<int> constraints)
    {
        (NameTable groupNames, SifVariable<T> defaults) = (data.GroupNames, data.VariableDefaults);
        var problem = new ProblemData<T>(TextInput.Stem(context.Input.Name), data.Variables.Count, constraints.Count)
        {
            HasWrittenDerivatives = kernels.Keys.Any(type => type.Formula is { Gradient: not null } or { Hessian: not null }),
            VariableNames = data.VariableNames,
            ConstraintNames = new NameList(constraints.Count, row => groupNames[constraints[row]]),
        };
        for (int j = 0; j < data.Variables.Count; j++)
        {
            SifVariable<T> given = data.Variables[j];
            (problem.VariableLower[j], problem.VariableUpper[j], problem.Start[j]) =
                (Or(given.Lower, defaults.Lower), Or(given.Upper, defaults.Upper), Or(given.Start, defaults.Start));
        }

        for (int row = 0; row < constraints.Count; row++)
        {
            SifGroup<T> group = data.Groups[constraints[row]];
            T width = T.Abs(Or(group.Range, data.GroupDefaults.Range)), equalityRange = Or(group.Range, T.Zero);
            (problem.ConstraintLower[row], problem.ConstraintUpper[row]) = group.Kind switch
            {
                'G' => (T.Zero, width),
                'L' => (-width, T.Zero),
                _ => (T.Min(equalityRange, T.Zero), T.Max(equalityRange, T.Zero)),
            };

            // SIF's Lagrangian is f + λᵀc, and ours is f − yᵀc.
            problem.StartMultipliers[row] = T.Zero - Or(group.Multiplier, data.GroupDefaults.Multiplier);
        }

        return problem;
    }
}
