namespace Expo.Modeling.Evaluation;

/// <summary>A derivative would not fit in memory. Whoever knows the variables' names turns this into the user's error.</summary>
/// <param name="variables">The variables of the function that is at fault.</param>
internal sealed class TooDenseException(ReadOnlySpan<int> variables) : Exception("The derivatives are too dense to store")
{
    private readonly (int First, int Last, int Count) support = (variables[0], variables[^1], variables.Length);

    public string Describe(IReadOnlyList<string> names) => Invariant(
        $"{Message}: nonlinear functions couple {support.Count} variables at once ")
        + $"(from {Printable.Quote(names[support.First])} to {Printable.Quote(names[support.Last])}). "
        + "Give such a long expression a variable of its own, defined by an equality constraint.";
}
