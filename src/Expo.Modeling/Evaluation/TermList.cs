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

    private readonly List<T> constants = [];
    private readonly List<Linear> linear = [];
    private readonly List<Product> products = [];

    /// <summary>Adds weight·a·b to an entry. Either slot may be <see cref="Scaled{T}.None"/>.</summary>
    public void Add(int target, T weight, int a, int b)
    {
        if (a == None && b == None)
            Constants(target + 1)[target] += weight;
        else if (a == None || b == None)
            linear.Add(new(weight, target, a == None ? b : a));
        else
            products.Add(new(weight, target, a, b));
    }

    /// <summary>The constant parts of the first entries.</summary>
    public Span<T> Constants(int count)
    {
        int known = constants.Count;
        if (count > known)
        {
            CollectionsMarshal.SetCount(constants, count);
            CollectionsMarshal.AsSpan(constants)[known..].Clear();
        }

        return CollectionsMarshal.AsSpan(constants);
    }

    public void Trim()
    {
        constants.TrimExcess();
        linear.TrimExcess();
        products.TrimExcess();
    }

    /// <summary>Fills the entries. Products are added last, in the order in which they were given.</summary>
    public void Evaluate(T[] slots, Span<T> entries)
    {
        CollectionsMarshal.AsSpan(constants).CopyTo(entries);
        entries[constants.Count..].Clear();
        foreach (ref readonly Linear term in CollectionsMarshal.AsSpan(linear))
            entries[term.Target] += term.Weight * slots[term.A];

        if (zeroAbsorbs)
        {
            AddProductsUnlessZero(slots, entries);
            return;
        }

        foreach (ref readonly Product term in CollectionsMarshal.AsSpan(products))
            entries[term.Target] += term.Weight * slots[term.A] * slots[term.B];
    }

    private void AddProductsUnlessZero(T[] slots, Span<T> entries)
    {
        foreach (ref readonly Product term in CollectionsMarshal.AsSpan(products))
        {
            if (!T.IsZero(slots[term.A]) && !T.IsZero(slots[term.B]))
                entries[term.Target] += term.Weight * slots[term.A] * slots[term.B];
        }
    }

    private readonly record struct Linear(T Weight, int Target, int A);

    [StructLayout(LayoutKind.Sequential, Pack = sizeof(int))]
    private readonly record struct Product(T Weight, int Target, int A, int B);
}
