namespace Expo.Modeling.Formats.Sif;

/// <summary>
/// A problem in SIF's own terms. A group is g(aᵀx + Σ wₑ·e(x) − b) / scale, and the objective is the sum of the
/// groups of kind N. NaN marks a number that the file has not given, which takes the default.
/// </summary>
internal sealed class SifData<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public NameTable VariableNames { get; } = new();

    public Segments<SifVariable<T>> Variables { get; } = new();

    public SifVariable<T> VariableDefaults = new() { Upper = T.PositiveInfinity };

    public NameTable GroupNames { get; } = new();

    public Segments<SifGroup<T>> Groups { get; } = new();

    public SifGroup<T> GroupDefaults = new() { Range = T.PositiveInfinity };

    /// <summary>The coefficients of variables in groups.</summary>
    public Triplets<T> Linear { get; } = new();

    /// <summary>The weights of earlier groups in groups that are combinations of them.</summary>
    public Triplets<T> Combinations { get; } = new();

    /// <summary>The weights of elements in groups.</summary>
    public Triplets<T> Uses { get; } = new();

    /// <summary>One triangle of the objective's constant Hessian.</summary>
    public Triplets<T> Quadratic { get; } = new();

    public NameTable ElementNames { get; } = new();

    public FunctionUses<T> Elements { get; } = new("element");

    public FunctionUses<T> GroupFunctions { get; } = new("group");

    public int InternVariable(NameResolver<T> names, Card<T> card, NameField name)
    {
        int variable = names.Intern(VariableNames, card, name);
        if (variable == Variables.Count)
            Variables.Add(new() { Lower = T.NaN, Upper = T.NaN, Start = T.NaN });
        return variable;
    }
}

internal struct SifVariable<T>
{
    public T Lower;
    public T Upper;
    public T Start;
}

internal struct SifGroup<T>
{
    public T Constant;
    public T Range;
    public T Scale;
    public T Multiplier;
    public char Kind;
}
