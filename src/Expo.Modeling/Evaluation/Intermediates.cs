namespace Expo.Modeling.Evaluation;

/// <summary>
/// Slots that hold partial results of the chain rule, each worked out after those that it uses.
/// They are adjacent, so nothing else may allocate slots while these are being added.
/// </summary>
internal sealed class Intermediates<T>(Workspace<T> workspace, bool zeroAbsorbs)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int None = Scaled<T>.None;

    private readonly TermList<T> terms = new(zeroAbsorbs);
    private readonly int first = workspace.Count;
    private int count;

    public int Allocate()
    {
        count++;
        return workspace.Allocate(1);
    }

    /// <summary>Adds weight·a·b to a slot from <see cref="Allocate"/>.</summary>
    public void Add(int slot, T weight, int a, int b)
    {
        // Only products keep their order.
        if (a != None || b != None)
            (a, b) = (a == None ? workspace.One : a, b == None ? workspace.One : b);
        terms.Add(slot - first, weight, a, b);
    }

    public Scaled<T> Multiply(Scaled<T> a, Scaled<T> b)
    {
        if (a.IsConstant || b.IsConstant)
            return new(a.Weight * b.Weight, a.IsConstant ? b.Slot : a.Slot);

        int slot = Allocate();
        Add(slot, T.One, a.Slot, b.Slot);
        return new(a.Weight * b.Weight, slot);
    }

    public void Evaluate(T[] slots)
    {
        if (count > 0)
            terms.Evaluate(slots, slots.AsSpan(first, count));
    }
}
