namespace Expo;

/// <summary>How messages refer to variables and constraints: by the user's name if there is one, else by number.</summary>
internal sealed class Names
{
    public IReadOnlyList<string>? Variables { get; set; }

    public IReadOnlyList<string>? Constraints { get; set; }

    /// <summary>The number of the first variable, as the user counts.</summary>
    public int Origin { get; set; }

    /// <summary>Whether the names are written as in code, like x[0], and so need no noun or quotes.</summary>
    public bool AreCode { get; init; }

    /// <summary>The word, with its space, that goes before so many labels.</summary>
    public string Noun(string noun, int count = 1) => AreCode ? "" : count > 1 ? noun + "s " : noun + " ";

    /// <summary>The name of an entry of (x, c), where x has n.</summary>
    public string Of(int index, int n) => index < n ? Variable(index) : Constraint(index - n);

    public string Variable(int j) => Noun("variable") + VariableLabel(j);

    public string VariableLabel(int j) => Label(Variables, j);

    public string Constraint(int i) => Noun("constraint") + ConstraintLabel(i);

    public string ConstraintLabel(int i) => Label(Constraints, i);

    private string Label(IReadOnlyList<string>? names, int index) =>
        index < names?.Count && !string.IsNullOrEmpty(names[index]) ? (AreCode ? names[index] : $"'{names[index]}'") : Invariant($"{index + Origin}");
}
