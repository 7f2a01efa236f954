namespace Expo.Modeling;

/// <summary>An unknown of a model. Its start and bounds may change between solves without a rebuild.</summary>
/// <typeparam name="T">The floating-point type.</typeparam>
public sealed class Variable<T> : Expression<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly string? name;

    // The place in an array of variables that share a name, or −1.
    private readonly int subscript;

    internal Variable(Model<T> model, int index, string? name, int subscript)
        : base(model, model.Graph.Input(index)) => (Index, this.name, this.subscript) = (index, name, subscript);

    /// <summary>The place among the model's variables, from 0.</summary>
    public int Index { get; }

    /// <summary>The name in messages: as given, with [k] in an array, and otherwise x and the index.</summary>
    public string Name => name is null ? "x" + NumberText.Format(Index) : subscript < 0 ? name : $"{name}[{NumberText.Format(subscript)}]";

    /// <summary>The value at which a solve starts.</summary>
    public T Start { get; set; }

    /// <summary>The lower bound; −∞ for none.</summary>
    public T Lower { get; set; }

    /// <summary>The upper bound; +∞ for none.</summary>
    public T Upper { get; set; }

    /// <summary>Sets both bounds to one value.</summary>
    /// <param name="value">The value.</param>
    public void Fix(T value) => Lower = Upper = value;

    internal Variable<T> CopyFor(Model<T> model) => new(model, Index, name, subscript) { Start = Start, Lower = Lower, Upper = Upper };
}
