using static System.FormattableString;

namespace Expo;

/// <summary>How messages refer to variables and constraints: by the user's name if there is one, else by number.</summary>
internal sealed class Names
{
    public IReadOnlyList<string>? Variables { get; set; }

    public IReadOnlyList<string>? Constraints { get; set; }

    /// <summary>The number of the first variable, as the user counts.</summary>
    public int Origin { get; set; }

    public string Variable(int j) => "variable " + VariableLabel(j);

    public string VariableLabel(int j) => Label(Variables, j);

    public string Constraint(int i) => "constraint " + ConstraintLabel(i);

    public string ConstraintLabel(int i) => Label(Constraints, i);

    private string Label(IReadOnlyList<string>? names, int index) =>
        index < names?.Count && !string.IsNullOrEmpty(names[index]) ? $"'{names[index]}'" : Invariant($"{index + Origin}");
}
