namespace Expo;

// Each operation has a straight path for normal numbers, and leaves the rest to a method of its own.
public readonly partial struct Float128
{
    private bool HasNoFraction => ((upper & (HiddenBit - 1)) | lower) == 0;

    /// <inheritdoc/>
    public static Float128 operator +(Float128 value) => value;

    /// <inheritdoc/>
    public static Float128 operator -(Float128 value) => new(value.upper ^ SignBit, value.lower);

    /// <inheritdoc/>
    public static Float128 operator ++(Float128 value) => value + One;

    /// <inheritdoc/>
    public static Float128 operator --(Float128 value) => value - One;

    /// <inheritdoc/>
    public static Float128 operator -(Float128 left, Float128 right) => left + -right;

    /// <inheritdoc/>
    [MethodImpl(NoInlining)]
    public static Float128 operator +(Float128 left, Float128 right)
    {
        // Sums start from zero, and sparse data is full of it.
        if (right.IsZero && IsNormal(left))
            return left;
        if (left.IsZero && IsNormal(right))
            return right;

        // Order and signs are unpredictable, so masks take the place of branches: a is the larger in magnitude.
        ulong swap = (ulong)((long)((left.upper & ~SignBit) - (right.upper & ~SignBit) - Word.Bit(left.lower < right.lower)) >> 63);
        ulong upperChange = (left.upper ^ right.upper) & swap, lowerChange = (left.lower ^ right.lower) & swap;
        Float128 a = new(left.upper ^ upperChange, left.lower ^ lowerChange), b = new(right.upper ^ upperChange, right.lower ^ lowerChange);
        int exponent = a.BiasedExponent, smallerExponent = b.BiasedExponent;
        if (exponent == SpecialExponent || smallerExponent == 0)
            return AddUnusual(a, b);

        // Both move down one bit, which leaves room for a carry.
        (ulong bUpper, ulong bLower) = Word.ShiftRightSticky(b.AlignedUpper, b.AlignedLower, exponent - smallerExponent + 1);
        ulong aUpper = a.AlignedUpper >> 1, aLower = a.lower << (GuardBits - 1);

        // a − b is the complement of (the complement of a) + b.
        ulong subtract = (ulong)((long)(a.upper ^ b.upper) >> 63);
        ulong lower = (aLower ^ subtract) + bLower;
        ulong upper = ((aUpper ^ subtract) + bUpper + Word.Bit(lower < bLower)) ^ subtract;
        lower ^= subtract;
        if (upper == 0)
            return lower == 0 ? Zero : Pack(Extended.Normalize(IsNegative(a), exponent + 1 - Bias, 0, lower));

        int shift = BitOperations.LeadingZeroCount(upper);
        return Pack(a.upper & SignBit, exponent + 1 - shift, Word.ShiftLeft(upper, lower, shift), lower << shift);
    }

    /// <inheritdoc/>
    [MethodImpl(NoInlining)]
    public static Float128 operator *(Float128 left, Float128 right)
    {
        if (!IsNormal(left) || !IsNormal(right))
            return MultiplyUnusual(left, right);

        ulong sign = (left.upper ^ right.upper) & SignBit;
        int exponent = left.BiasedExponent + right.BiasedExponent - Bias;
        if ((left.HasNoFraction | right.HasNoFraction) && IsNormalExponent(exponent))
            return WithFraction(sign, exponent, left.upper | right.upper, left.lower | right.lower);

        UInt256 product = UInt256.Product(left.AlignedUpper, left.AlignedLower, right.AlignedUpper, right.AlignedLower);
        int shift = (int)(~product.W3 >> 63);
        ulong lower = product.W2 | Word.Bit((product.W1 | product.W0) != 0);
        return Pack(sign, exponent + 1 - shift, Word.ShiftLeft(product.W3, lower, shift), lower << shift);
    }

    /// <inheritdoc/>
    [MethodImpl(NoInlining)]
    public static Float128 operator /(Float128 left, Float128 right)
    {
        if (!IsNormal(left) || !IsNormal(right))
            return DivideUnusual(left, right);

        ulong sign = (left.upper ^ right.upper) & SignBit;
        int exponent = left.BiasedExponent - right.BiasedExponent + Bias;
        return right.HasNoFraction && IsNormalExponent(exponent) ? WithFraction(sign, exponent, left.upper, left.lower) : Divide(sign, exponent, left, right);
    }

    /// <inheritdoc/>
    public static Float128 FusedMultiplyAdd(Float128 left, Float128 right, Float128 addend)
    {
        if (!left.IsFiniteNonzero || !right.IsFiniteNonzero)
            return (left * right) + addend;
        if (!addend.IsFiniteNonzero)
            return addend.IsZero ? left * right : addend + Zero;

        // Both terms have their first bit two or three below the top: room for a carry and a sign.
        Extended a = left.Unpack(), b = right.Unpack(), c = addend.Unpack();
        UInt256 product = UInt256.Product(a.Upper, a.Lower, b.Upper >> 2, Word.ShiftRight(b.Upper, b.Lower, 2));
        UInt256 term = new(c.Upper >> 2, Word.ShiftRight(c.Upper, c.Lower, 2), 0, 0);
        int productExponent = a.Exponent + b.Exponent + 1, exponent = Math.Max(productExponent, c.Exponent);
        UInt256 sum = term.ShiftRightSticky(exponent - c.Exponent)
            + product.ShiftRightSticky(exponent - productExponent).NegateIf(0 - Word.Bit(a.Negative ^ b.Negative ^ c.Negative));

        ulong sign = (addend.upper ^ sum.W3) & SignBit;
        (ulong w3, ulong w2, ulong w1, ulong w0) = sum.NegateIf((ulong)((long)sum.W3 >> 63));
        for (; w3 == 0; exponent -= 64)
        {
            if ((w2 | w1 | w0) == 0)
                return Zero;
            (w3, w2, w1, w0) = (w2, w1, w0, 0);
        }

        int shift = BitOperations.LeadingZeroCount(w3);
        ulong lost = Word.Bit(((w1 << shift) | w0) != 0);
        return Pack(sign, exponent + 2 - shift + Bias, Word.ShiftLeft(w3, w2, shift), Word.ShiftLeft(w2, w1, shift) | lost);
    }

    /// <inheritdoc/>
    public static Float128 MultiplyAddEstimate(Float128 left, Float128 right, Float128 addend) => (left * right) + addend;

    /// <inheritdoc/>
    public static Float128 Lerp(Float128 value1, Float128 value2, Float128 amount) => FusedMultiplyAdd(value1, One - amount, value2 * amount);

    /// <inheritdoc/>
    public static Float128 ReciprocalEstimate(Float128 x) => One / x;

    /// <inheritdoc/>
    public static Float128 Sqrt(Float128 x)
    {
        if (!x.IsFiniteNonzero || IsNegative(x))
            return x.IsZero || IsPositiveInfinity(x) ? x : Invalid(x);

        // The estimate lies between two neighbours, root and root + 1, and the square of their midpoint
        // decides. It is so near x that their difference needs only the last 128 bits of each.
        Extended value = x.Unpack(), estimate = value.Sqrt();
        UInt128 root = estimate.Significand >> GuardBits, midpoint = (root << 1) + UInt128.One;
        UInt128 square = value.Significand << (value.Exponent - (2 * estimate.Exponent) + (2 * SignificandBits) - 127);
        if (Int128.IsNegative((Int128)((midpoint * midpoint) - square)))
            root++;
        return Pack(Extended.FromInteger(false, root, estimate.Exponent - FractionBits));
    }

    /// <summary>A normal number with the fraction of these words. Scaling by a power of two, which is most of a solver's products, needs no more.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Float128 WithFraction(ulong sign, int exponent, ulong upper, ulong lower) =>
        new(sign | ((ulong)exponent * HiddenBit) | (upper & (HiddenBit - 1)), lower);

    /// <summary>The sum where |a| ≥ |b|, and a is not finite or b is not normal.</summary>
    private static Float128 AddUnusual(Float128 a, Float128 b)
    {
        if (!IsFinite(a))
            return IsNaN(a) || a == -b ? Invalid(a) : a;
        if (b.IsZero)
            return a.IsZero ? new(a.upper & b.upper, 0) : a;
        return FusedMultiplyAdd(a, One, b);
    }

    private static Float128 MultiplyUnusual(Float128 left, Float128 right)
    {
        ulong sign = (left.upper ^ right.upper) & SignBit;
        if (!IsFinite(left) || !IsFinite(right))
            return IsNaN(left) || IsNaN(right) || left.IsZero || right.IsZero ? Invalid(left, right) : new(sign | InfinityBits, 0);
        if (left.IsZero || right.IsZero)
            return new(sign, 0);

        Extended a = left.Unpack(), b = right.Unpack();
        UInt256 product = UInt256.Product(a.Upper, a.Lower, b.Upper, b.Lower);
        return Pack(Extended.Normalize(sign != 0, a.Exponent + b.Exponent + 1, product.W3, product.W2 | Word.Bit((product.W1 | product.W0) != 0)));
    }

    private static Float128 DivideUnusual(Float128 left, Float128 right)
    {
        ulong sign = (left.upper ^ right.upper) & SignBit;
        if (IsNaN(left) || IsNaN(right) || (left.IsZero && right.IsZero) || (IsInfinity(left) && IsInfinity(right)))
            return Invalid(left, right);
        if (left.IsZero || IsInfinity(right))
            return new(sign, 0);
        if (right.IsZero || IsInfinity(left))
            return new(sign | InfinityBits, 0);

        Extended a = left.Unpack(), b = right.Unpack();
        return Divide(sign, a.Exponent - b.Exponent + Bias, Pack(a.ScaleB(-a.Exponent)), Pack(b.ScaleB(-b.Exponent)));
    }

    /// <summary>Long division of two normal numbers' significands, in two digits of 60 and 53 bits.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Float128 Divide(ulong sign, int exponent, Float128 a, Float128 b)
    {
        ulong reciprocal = Word.Reciprocal(b.AlignedUpper);
        ulong aUpper = (a.upper & (HiddenBit - 1)) | HiddenBit, bUpper = (b.upper & (HiddenBit - 1)) | HiddenBit;

        // Doubling a smaller dividend puts the quotient in [1, 2).
        int doubled = (int)((aUpper - bUpper - Word.Bit(a.lower < b.lower)) >> 63);
        ulong first = Word.MultiplyHigh(a.AlignedUpper, reciprocal) >> (3 - doubled);

        // No digit is too large, so each remainder is a small multiple of b, and 128 bits hold it.
        (ulong upper, ulong lower) = Remainder(aUpper, a.lower, 60 + doubled, first, bUpper, b.lower);
        ulong estimate = Word.MultiplyHigh(Word.ShiftLeft(upper, lower, 12), reciprocal);
        ulong second = estimate >> 7, inexact = 1;

        // The estimate is less than 4 short, so mostly its 7 spare bits show that the digit is right and the division inexact.
        if (((estimate + 3) & 127) <= 3)
        {
            (upper, lower) = Remainder(upper, lower, 53, second, bUpper, b.lower);
            inexact = Word.Bit((upper | lower) != 0 && (upper != bUpper || lower != b.lower));
            second += ~(upper - bUpper - Word.Bit(lower < b.lower)) >> 63;
        }

        return Pack(sign, exponent - doubled, (first << 3) + (second >> 50), (second << 14) | inexact);
    }

    /// <summary>(upper, lower)·2^shift − digit·b, modulo 2¹²⁸.</summary>
    [MethodImpl(AggressiveInlining)]
    private static (ulong Upper, ulong Lower) Remainder(ulong upper, ulong lower, int shift, ulong digit, ulong bUpper, ulong bLower)
    {
        ulong shifted = lower << shift, product = digit * bLower;
        return (Word.ShiftLeft(upper, lower, shift) - (digit * bUpper) - Word.MultiplyHigh(digit, bLower) - Word.Bit(shifted < product), shifted - product);
    }
}
