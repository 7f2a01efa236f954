namespace Expo.Modeling.Fitting;

/// <summary>The parameters of a fit: their names, their start, which lies within their bounds, and the bounds, which are equal for a fixed one.</summary>
internal sealed record Unknowns<T>(IReadOnlyList<string> Names, T[] Start, T[] Lower, T[] Upper)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public int Count => Start.Length;

    public bool IsFixed(int j) => Lower[j] == Upper[j];

    public bool IsAtBound(int j, T value) => value == Lower[j] || value == Upper[j];

    public T Clamp(int j, T value) => Scalar.Clamp(value, Lower[j], Upper[j]);

    /// <summary>The size of a large change in a parameter. A start of 0 gives no hint, and then it is +∞.</summary>
    public T Reach(int j, T value) => T.IsZero(Start[j]) ? T.PositiveInfinity : T.Max(T.Abs(value), T.Abs(Start[j]));

    public string NamesOf(IEnumerable<int> parameters) => string.Join(", ", parameters.Select(j => Names[j]));
}
