namespace Expo.Modeling.Evaluation;

/// <summary>A derivative would not fit in memory. Whoever knows the variables' names turns this into the user's error.</summary>
/// <param name="what">The derivatives in question, as the subject of a sentence.</param>
/// <param name="variables">The variables of the function that is at fault.</param>
internal sealed class TooDenseException(string what, ReadOnlySpan<int> variables) : Exception(what)
{
    private readonly (int First, int Last, int Count) support = (variables[0], variables[^1], variables.Length);

    public string Describe(IReadOnlyList<string> names) => Invariant(
        $"{Message} are too dense to store: nonlinear functions couple {support.Count} variables at once ")
        + $"(from {Printable.Quote(names[support.First])} to {Printable.Quote(names[support.Last])}). "
        + "Give such a long expression a variable of its own, defined by an equality constraint.";
}
