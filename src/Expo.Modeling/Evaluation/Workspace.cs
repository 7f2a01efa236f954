namespace Expo.Modeling.Evaluation;

/// <summary>One array of slots for every value and derivative of an evaluation. A leaf of the network has the slot of its own number.</summary>
internal sealed class Workspace<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private T[] slots = [];

    public Workspace(Network<T> network)
    {
        Allocate(network.LeafCount);
        One = network.One;
        Slots[One] = T.One;
    }

    /// <summary>The slot that holds 1.</summary>
    public int One { get; }

    public int Count { get; private set; }

    /// <summary>The slots. An allocation may replace the array.</summary>
    public T[] Slots
    {
        get
        {
            if (slots.Length < Count)
                Array.Resize(ref slots, Math.Max(Count, (int)Math.Min(Array.MaxLength, 3L * slots.Length / 2)));
            return slots;
        }
    }

    /// <summary>Reserves adjacent slots and returns the first.</summary>
    public int Allocate(int count)
    {
        Count = checked(Count + count);
        return Count - count;
    }
}

/// <summary>A weight times the content of a slot, or the weight alone.</summary>
internal readonly record struct Scaled<T>(T Weight, int Slot)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The slot of a constant.</summary>
    public const int None = -1;

    public bool IsConstant => Slot == None;

    public Scaled<T> Times(T factor) => new(Weight * factor, Slot);

    public T ValueIn(T[] slots) => IsConstant ? Weight : Weight * slots[Slot];
}
