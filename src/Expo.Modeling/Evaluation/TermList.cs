using System.Runtime.InteropServices;

namespace Expo.Modeling.Evaluation;

/// <summary>
/// An array whose every entry is a constant plus terms weight·a or weight·a·b, where a and b are slots.
/// All chain-rule arithmetic outside the kernels has this form.
/// </summary>
/// <param name="zeroAbsorbs">Whether 0·NaN counts as 0, as it must where a branch that is not taken has no value.</param>
internal sealed class TermList<T>(bool zeroAbsorbs)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int None = Scaled<T>.None;

    private readonly Segments<T> constants = new();
    private readonly Segments<Linear> linear = new();
    private readonly Segments<Product> products = new();

    /// <summary>Adds weight·a·b to an entry. Either slot may be <see cref="Scaled{T}.None"/>.</summary>
    public void Add(int target, T weight, int a, int b)
    {
        if (a != None && b != None)
        {
            products.Add(new(weight, target, a, b));
        }
        else if (a != None || b != None)
        {
            linear.Add(new(weight, target, Math.Max(a, b)));
        }
        else
        {
            while (constants.Count <= target)
                constants.Add(T.Zero);
            constants[target] += weight;
        }
    }

    /// <summary>Moves each term that is not a constant from entry k to entry targets[k].</summary>
    public void Retarget(Segments<int> targets)
    {
        for (int k = 0; k < linear.Count; k++)
            linear[k].Target = targets[linear[k].Target];
        for (int k = 0; k < products.Count; k++)
            products[k].Target = targets[products[k].Target];
    }

    /// <summary>Fills the entries. Products are added last, in the order in which they were given.</summary>
    public void Evaluate(T[] slots, Span<T> entries)
    {
        constants.CopyTo(entries);
        entries[constants.Count..].Clear();
        for (int segment = 0; segment < linear.SegmentCount; segment++)
        {
            foreach (ref readonly Linear term in linear.Segment(segment))
                entries[term.Target] += term.Weight * slots[term.A];
        }

        for (int segment = 0; segment < products.SegmentCount; segment++)
        {
            if (zeroAbsorbs)
            {
                AddUnlessZero(products.Segment(segment), slots, entries);
                continue;
            }

            foreach (ref readonly Product term in products.Segment(segment))
                entries[term.Target] += term.Weight * slots[term.A] * slots[term.B];
        }
    }

    private static void AddUnlessZero(ReadOnlySpan<Product> terms, T[] slots, Span<T> entries)
    {
        foreach (ref readonly Product term in terms)
        {
            if (!T.IsZero(slots[term.A]) && !T.IsZero(slots[term.B]))
                entries[term.Target] += term.Weight * slots[term.A] * slots[term.B];
        }
    }

    private record struct Linear(T Weight, int Target, int A);

    [StructLayout(LayoutKind.Sequential, Pack = sizeof(int))]
    private record struct Product(T Weight, int Target, int A, int B);
}
