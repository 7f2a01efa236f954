namespace Expo.Modeling;

/// <summary>A constraint lower ≤ expression ≤ upper of a model. Its bounds may change between solves without a rebuild.</summary>
/// <typeparam name="T">The floating-point type.</typeparam>
public sealed class Constraint<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly string? name;

    internal Constraint(Model<T> model, int index, int node, string? name) => (Model, Index, Node, this.name) = (model, index, node, name);

    /// <summary>The place among the model's constraints, from 0.</summary>
    public int Index { get; }

    /// <summary>The name in messages: as given, and otherwise c and the index.</summary>
    public string Name => name ?? "c" + NumberText.Format(Index);

    /// <summary>The lower bound; −∞ for none.</summary>
    public T Lower { get; set; }

    /// <summary>The upper bound; +∞ for none.</summary>
    public T Upper { get; set; }

    internal Model<T> Model { get; }

    internal int Node { get; set; }

    /// <summary>The name.</summary>
    public override string ToString() => Name;

    internal Constraint<T> CopyFor(Model<T> model) => new(model, Index, Node, name) { Lower = Lower, Upper = Upper };
}
