namespace Expo.Numerics;

/// <summary>
/// x·2/π modulo 4, for any Float128 x ≥ ½ (Payne and Hanek 1983). Earlier bits of 2/π give only multiples
/// of 4 and later ones are negligible, so the product needs just a window of them.
/// </summary>
internal static class RightAngles
{
    // The 384 bits are 2 for the quadrant, 113 spoilt by the window's end, and 269 that are right.
    // The binary128 number nearest a multiple of π/2 cancels fewer than 130 of those.
    private const int WindowWords = 6;

    // The zeros that stand before the binary point in a table, for the windows of small arguments.
    private const int LeadingZeros = 128;

    // The full table takes milliseconds to compute, so ordinary arguments have a short one.
    private const int ShortTableExponent = 256;

    private static readonly ulong[] ShortTable = TwoOverPi(ShortTableExponent);
    private static readonly Lazy<ulong[]> FullTable = new(() => TwoOverPi(Float128.Bias));

    /// <summary>The nearest whole number of right angles in x, modulo 4, and the rest, in right angles.</summary>
    public static (int Quadrant, Extended Fraction) In(Extended x)
    {
        ulong[] table = x.Exponent <= ShortTableExponent ? ShortTable : FullTable.Value;
        (int word, int bit) = Math.DivRem(LeadingZeros + x.Exponent - Float128.FractionBits - 2, 64);
        ulong upper = x.Upper >> Float128.GuardBits, lower = Word.ShiftRight(x.Upper, x.Lower, Float128.GuardBits);

        // The product modulo the window's size, first word first, with zeros after it to read into.
        Span<ulong> product = stackalloc ulong[WindowWords + 2];
        product.Clear();
        UInt128 carry = 0;
        for (int i = WindowWords - 1; i >= 0; i--)
        {
            ulong digit = Word.ShiftLeft(table[word + i], table[word + i + 1], bit);
            UInt128 column = new UInt128(Word.MultiplyHigh(digit, lower), digit * lower) + (ulong)carry;
            product[i] = (ulong)column;
            carry = new UInt128(Word.MultiplyHigh(digit, upper), digit * upper) + (column >> 64) + (carry >> 64);
        }

        // Past the half, the angle belongs to the next quadrant, and the complement is the distance to it.
        ulong past = (ulong)((long)(product[0] << 2) >> 63);
        int quadrant = (int)(product[0] >> 62) + (int)(past & 1);
        for (int i = 0; i < WindowWords; i++)
            product[i] ^= past;
        product[0] &= ulong.MaxValue >> 2;

        int first = product.IndexOfAnyExcept(0UL), shift = BitOperations.LeadingZeroCount(product[first]);
        return (quadrant, new(
            past != 0,
            1 - (64 * first) - shift,
            Word.ShiftLeft(product[first], product[first + 1], shift),
            Word.ShiftLeft(product[first + 1], product[first + 2], shift)));
    }

    private static ulong[] TwoOverPi(int largestExponent)
    {
        var table = new ulong[((LeadingZeros + largestExponent) / 64) + WindowWords];
        int places = (64 * table.Length) - LeadingZeros, piPlaces = places + 64;
        BigInteger bits = (BigInteger.One << (places + piPlaces + 1)) / Constants.ScaledPi(piPlaces);
        for (int i = table.Length - 1; i >= 0; i--, bits >>= 64)
            table[i] = ulong.CreateTruncating(bits);
        return table;
    }
}
