namespace Expo.Modeling.Formats.Sif;

/// <summary>An element type or a group type.</summary>
internal sealed class FunctionType<T>(string name, int line)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public string Name { get; } = name;

    public int Line { get; } = line;

    public NameTable Variables { get; } = new();

    /// <summary>The combinations of the variables on which the function really depends, if it has any.</summary>
    public NameTable Internals { get; } = new();

    public NameTable Parameters { get; } = new();

    /// <summary>The coefficients of the variables in the internal variables.</summary>
    public Triplets<T> Transformation { get; } = new();

    /// <summary>The names of the formula's inputs.</summary>
    public NameTable Inputs => Internals.Count > 0 ? Internals : Variables;

    public Formula<T>? Formula { get; set; }

    public bool IsInUse { get; set; }
}
