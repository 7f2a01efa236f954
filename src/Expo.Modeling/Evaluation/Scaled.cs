namespace Expo.Modeling.Evaluation;

/// <summary>A weight times the content of a slot, or the weight alone.</summary>
[StructLayout(LayoutKind.Sequential, Pack = sizeof(int))]
internal readonly record struct Scaled<T>(T Weight, int Slot)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The slot of a constant.</summary>
    public const int None = -1;

    public bool IsConstant => Slot == None;

    public Scaled<T> Times(T factor) => new(Weight * factor, Slot);

    public T ValueIn(T[] slots) => IsConstant ? Weight : Weight * slots[Slot];
}
