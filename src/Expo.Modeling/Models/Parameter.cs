namespace Expo.Modeling;

/// <summary>A number in a model that may change between solves without a rebuild.</summary>
/// <typeparam name="T">The floating-point type.</typeparam>
public sealed class Parameter<T> : Expression<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    internal Parameter(Model<T> model, int index, string name)
        : base(model, model.Graph.Parameter(index)) => (Index, Name) = (index, name);

    /// <summary>The name in messages: as given, and otherwise p and a number.</summary>
    public string Name { get; }

    /// <summary>The value that the next solve will use.</summary>
    /// <exception cref="ArgumentException">The value is NaN.</exception>
    /// <exception cref="InvalidOperationException">Another thread is solving the model.</exception>
    public T Value
    {
        get;
        set
        {
            if (T.IsNaN(value))
                throw new ArgumentException($"The parameter {Printable.Quote(Name)} cannot be NaN.", nameof(value));
            lock (Model!.Gate)
            {
                Model.RequireFree();
                field = value;
            }
        }
    }

    internal int Index { get; }
}
