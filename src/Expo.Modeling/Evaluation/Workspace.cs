namespace Expo.Modeling.Evaluation;

/// <summary>One array of slots for every value and derivative of an evaluation. A leaf of the network has the slot of its own number.</summary>
internal sealed class Workspace<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private T[] slots = [];

    // Values for slots beyond the array, which is not made until planning has found its size.
    private Segments<Scaled<T>> pending = new();

    public Workspace(Network<T> network)
    {
        Allocate(network.LeafCount);
        One = network.One;
        Set(One, T.One);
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
                Extend();
            return slots;
        }
    }

    /// <summary>Reserves adjacent slots and returns the first.</summary>
    public int Allocate(int count)
    {
        Count = checked(Count + count);
        return Count - count;
    }

    /// <summary>Gives up the slots from this one on, none of which has been set.</summary>
    public void Release(int first) => Count = first;

    public void Set(int slot, T value)
    {
        if (slot < slots.Length)
            slots[slot] = value;
        else
            pending.Add(new(value, slot));
    }

    private void Extend()
    {
        Array.Resize(ref slots, Count);
        for (int k = 0; k < pending.Count; k++)
            slots[pending[k].Slot] = pending[k].Weight;
        pending = new();
    }
}
