namespace Expo.Numerics;

/// <summary>An exact product of two significands, and what a fused multiply-add does to it. W3 is the top word.</summary>
internal readonly record struct UInt256(ulong W3, ulong W2, ulong W1, ulong W0)
{
    [MethodImpl(AggressiveInlining)]
    public static UInt256 Product(ulong aUpper, ulong aLower, ulong bUpper, ulong bLower)
    {
        // Two rows of three words, one for each word of b.
        ulong first = aUpper * bLower;
        ulong first1 = first + Word.MultiplyHigh(aLower, bLower);
        ulong first2 = Word.MultiplyHigh(aUpper, bLower) + Word.Bit(first1 < first);
        ulong second = aUpper * bUpper;
        ulong second2 = second + Word.MultiplyHigh(aLower, bUpper);
        ulong second3 = Word.MultiplyHigh(aUpper, bUpper) + Word.Bit(second2 < second);

        ulong w1 = first1 + (aLower * bUpper);
        ulong partial = first2 + second2;
        ulong w2 = partial + Word.Bit(w1 < first1);
        return new(second3 + Word.Bit(partial < first2) + Word.Bit(w2 < partial), w2, w1, aLower * bLower);
    }

    /// <summary>The sum modulo 2²⁵⁶.</summary>
    [MethodImpl(AggressiveInlining)]
    public static UInt256 operator +(UInt256 a, UInt256 b)
    {
        ulong w0 = a.W0 + b.W0, sum1 = a.W1 + b.W1, sum2 = a.W2 + b.W2;
        ulong w1 = sum1 + Word.Bit(w0 < a.W0);
        ulong w2 = sum2 + (Word.Bit(sum1 < a.W1) | Word.Bit(w1 < sum1));
        return new(a.W3 + b.W3 + (Word.Bit(sum2 < a.W2) | Word.Bit(w2 < sum2)), w2, w1, w0);
    }

    /// <summary>The two's complement if the mask is all ones, and the number itself if it is zero.</summary>
    [MethodImpl(AggressiveInlining)]
    public UInt256 NegateIf(ulong mask) => new(
        (W3 ^ mask) + (mask & Word.Bit((W2 | W1 | W0) == 0)),
        (W2 ^ mask) + (mask & Word.Bit((W1 | W0) == 0)),
        (W1 ^ mask) + (mask & Word.Bit(W0 == 0)),
        (W0 ^ mask) - mask);

    /// <summary>Shifts right by any count, and sets the last bit if a one is lost.</summary>
    [MethodImpl(AggressiveInlining)]
    public UInt256 ShiftRightSticky(int count)
    {
        (ulong w3, ulong w2, ulong w1, ulong w0) = (W3, W2, W1, W0);
        for (count = Math.Min(count, 256); count >= 64; count -= 64)
            (w3, w2, w1, w0) = (0, w3, w2, w1 | Word.Bit(w0 != 0));

        ulong lost = Word.Bit(w0 << 1 << ~count != 0);
        return new(w3 >> count, Word.ShiftRight(w3, w2, count), Word.ShiftRight(w2, w1, count), Word.ShiftRight(w1, w0, count) | lost);
    }
}
