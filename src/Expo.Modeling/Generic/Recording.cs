namespace Expo.Modeling.Generic;

/// <summary>One run of generic code at a point, as a model. It holds wherever the code takes the same branches.</summary>
internal sealed class Recording<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Lock gate = new();

    public Recording(IGenericFunction objective, (T Lower, IGenericFunction Function, T Upper)[] constraints, ReadOnlySpan<T> x)
    {
        // A number must be unmanaged, so it finds its recording through a handle. The stamp tells one that has outlived it.
        GCHandle handle = GCHandle.Alloc(this);
        try
        {
            var inputs = new Traced<T>[x.Length];
            for (int j = 0; j < x.Length; j++)
                inputs[j] = new(x[j], Model.AddVariable(x[j], name: Invariant($"x[{j}]")).Node, GCHandle.ToIntPtr(handle), Stamp);

            Expression<T> Run(IGenericFunction function) => new(Model, function.Evaluate<Traced<T>>(inputs).NodeIn(this));
            Expression<T> value = Run(objective);
            Model.Minimize(value);
            Roots = [value.Node, .. constraints.Select(constraint => Model.AddRange(constraint.Lower, Run(constraint.Function), constraint.Upper).Node)];
        }
        finally
        {
            handle.Free();
        }
    }

    public Model<T> Model { get; } = new();

    public int Stamp => GetHashCode();

    /// <summary>Whether the code looked at a value that depends on x, so that it may do something else at another point.</summary>
    public bool HasBranches { get; set; }

    /// <summary>Whether such a value left the recording, as for a double, so that the derivatives may lack a part.</summary>
    public bool HasLeaked { get; set; }

    private int[] Roots { get; }

    public bool IsSameAs(Recording<T> other) => Roots.AsSpan().SequenceEqual(other.Roots) && Model.Graph.IsSameAs(other.Model.Graph);

    // The code may run on several threads.
    public int Constant(T value)
    {
        lock (gate)
            return Model.Graph.Constant(value);
    }

    public int Apply(Operation operation, int a, int b, int c)
    {
        lock (gate)
            return Model.Graph.Apply(operation, a, b, c);
    }
}
