namespace Expo.Modeling.Expressions;

/// <summary>
/// A function of several inputs that a graph calls as a whole. It has a <see cref="Body"/> of operations, or else it gives its own derivatives.
/// It never changes, and any number of threads may use it.
/// </summary>
internal abstract class Routine<T>(string name, int inputCount, int outputCount)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public string Name { get; } = name;

    public int InputCount { get; } = inputCount;

    public int OutputCount { get; } = outputCount;

    /// <summary>Its formulas, if it is traced.</summary>
    public virtual Body<T>? Body => null;

    /// <summary>Formulas that show whether it is linear or convex. Any further inputs stand for numbers.</summary>
    public virtual Body<T>? Shape => Body;

    /// <summary>Without a body: the routine whose output k·n + i is the slope of output k by input i; null if all are zero.</summary>
    public virtual Routine<T>? Derivative => null;

    public virtual bool HasKinks => Shape?.HasKinks == true;

    /// <summary>Whether someone wrote derivatives for it, or for a routine that it calls, so that they may be wrong.</summary>
    public virtual bool HasWrittenDerivatives => Shape?.Calls.Any(routine => routine.HasWrittenDerivatives) == true;

    /// <summary>Without a body: a number that differs between the pieces at whose joins it may have kinks.</summary>
    public virtual int PieceAt(ReadOnlySpan<T> inputs) => 0;

    /// <summary>Its body, or else one that only calls it.</summary>
    public Body<T> Definition => Body ?? (field ??= Body<T>.Calling(this));

    public abstract void Evaluate(ReadOnlySpan<T> inputs, Span<T> outputs);
}
