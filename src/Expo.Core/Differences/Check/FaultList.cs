namespace Expo.Differences.Check;

/// <summary>The faults found so far, in the user's words.</summary>
internal sealed class FaultList<T>(DerivativeCheckOptions<T> options)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly SortedDictionary<(DerivativeKind, int, int), DerivativeFault<T>> faults = [];
    private readonly int[] counts = new int[Enum.GetValues<DerivativeKind>().Length];

    public DerivativeFault<T>[] All => [.. faults.Values];

    public bool IsFull(DerivativeKind kind) => counts[(int)kind] >= options.MaxFaults;

    public string Variable(int j) => Name(options.VariableNames, "variable", j);

    /// <summary>Adds a fault, unless it is known already. The given value is null if the pattern lacks the entry.</summary>
    public void Add(DerivativeKind kind, int row, int column, T? given, T estimated, string advice = "")
    {
        string entry = kind switch
        {
            DerivativeKind.Gradient => $"The gradient's entry for {Variable(column)}",
            DerivativeKind.Jacobian => $"The Jacobian's entry for {Name(options.ConstraintNames, "constraint", row)} and {Variable(column)}",
            _ => row == column ? $"The Hessian's diagonal entry for {Variable(row)}" : $"The Hessian's entry for {Variable(row)} and {Variable(column)}",
        };

        // Two more digits than it takes to tell the values apart.
        string format = Invariant($"G{2 + Math.Max(4, int.CreateSaturating(T.Ceiling(-T.Log10(options.Tolerance))))}");
        string Text(T value) => value.ToString(format, System.Globalization.CultureInfo.InvariantCulture);
        DerivativeFault<T> fault = new()
        {
            Kind = kind,
            Row = row,
            Column = column,
            IsMissing = given is null,
            Given = given ?? T.Zero,
            Estimated = estimated,
            Message = $"{entry} is {(given is { } value ? Text(value) : "missing from the pattern")}, but differences give {Text(estimated)}.{advice}",
        };
        counts[(int)kind] += faults.TryAdd((kind, row, column), fault) ? 1 : 0;
    }

    private string Name(IReadOnlyList<string>? names, string noun, int index) =>
        index < names?.Count ? Printable.Escape(names[index]) : Invariant($"{noun} {index + (options.OneBasedIndexing ? 1 : 0)}");
}
