namespace Expo.Modeling.Generic;

// All that is constant between jumps. Code that uses any of it on a variable has a branch.
internal readonly partial struct Traced<T>
{
    private T Seen
    {
        get
        {
            Recording?.HasBranches = true;
            return value;
        }
    }

    public static bool operator ==(Traced<T> x, Traced<T> y) => x.Seen == y.Seen;

    public static bool operator !=(Traced<T> x, Traced<T> y) => x.Seen != y.Seen;

    public static bool operator <(Traced<T> x, Traced<T> y) => x.Seen < y.Seen;

    public static bool operator >(Traced<T> x, Traced<T> y) => x.Seen > y.Seen;

    public static bool operator <=(Traced<T> x, Traced<T> y) => x.Seen <= y.Seen;

    public static bool operator >=(Traced<T> x, Traced<T> y) => x.Seen >= y.Seen;

    public static bool IsCanonical(Traced<T> x) => T.IsCanonical(x.Seen);

    public static bool IsComplexNumber(Traced<T> x) => T.IsComplexNumber(x.Seen);

    public static bool IsEvenInteger(Traced<T> x) => T.IsEvenInteger(x.Seen);

    public static bool IsFinite(Traced<T> x) => T.IsFinite(x.Seen);

    public static bool IsImaginaryNumber(Traced<T> x) => T.IsImaginaryNumber(x.Seen);

    public static bool IsInfinity(Traced<T> x) => T.IsInfinity(x.Seen);

    public static bool IsInteger(Traced<T> x) => T.IsInteger(x.Seen);

    public static bool IsNaN(Traced<T> x) => T.IsNaN(x.Seen);

    public static bool IsNegative(Traced<T> x) => T.IsNegative(x.Seen);

    public static bool IsNegativeInfinity(Traced<T> x) => T.IsNegativeInfinity(x.Seen);

    public static bool IsNormal(Traced<T> x) => T.IsNormal(x.Seen);

    public static bool IsOddInteger(Traced<T> x) => T.IsOddInteger(x.Seen);

    public static bool IsPositive(Traced<T> x) => T.IsPositive(x.Seen);

    public static bool IsPositiveInfinity(Traced<T> x) => T.IsPositiveInfinity(x.Seen);

    public static bool IsRealNumber(Traced<T> x) => T.IsRealNumber(x.Seen);

    public static bool IsSubnormal(Traced<T> x) => T.IsSubnormal(x.Seen);

    public static bool IsZero(Traced<T> x) => T.IsZero(x.Seen);

    public static Traced<T> MaxMagnitude(Traced<T> x, Traced<T> y) => T.MaxMagnitude(x.Seen, y.Seen).Equals(x.value) ? x : y;

    public static Traced<T> MaxMagnitudeNumber(Traced<T> x, Traced<T> y) => T.MaxMagnitudeNumber(x.Seen, y.Seen).Equals(x.value) ? x : y;

    public static Traced<T> MinMagnitude(Traced<T> x, Traced<T> y) => T.MinMagnitude(x.Seen, y.Seen).Equals(x.value) ? x : y;

    public static Traced<T> MinMagnitudeNumber(Traced<T> x, Traced<T> y) => T.MinMagnitudeNumber(x.Seen, y.Seen).Equals(x.value) ? x : y;

    public static Traced<T> Round(Traced<T> x, int digits, MidpointRounding mode) => new(T.Round(x.Seen, digits, mode));

    public static int ILogB(Traced<T> x) => T.ILogB(x.Seen);

    public int CompareTo(Traced<T> other) => Seen.CompareTo(other.Seen);

    public int CompareTo(object? obj) => Seen.CompareTo(obj is Traced<T> other ? other.Seen : obj);

    public bool Equals(Traced<T> other) => Seen.Equals(other.Seen);

    public override bool Equals(object? obj) => obj is Traced<T> other && Equals(other);

    public override int GetHashCode() => Seen.GetHashCode();

    public int GetExponentByteCount() => Seen.GetExponentByteCount();

    public int GetExponentShortestBitLength() => Seen.GetExponentShortestBitLength();

    public int GetSignificandBitLength() => Seen.GetSignificandBitLength();

    public int GetSignificandByteCount() => Seen.GetSignificandByteCount();

    public bool TryWriteExponentBigEndian(Span<byte> destination, out int bytesWritten) => Seen.TryWriteExponentBigEndian(destination, out bytesWritten);

    public bool TryWriteExponentLittleEndian(Span<byte> destination, out int bytesWritten) => Seen.TryWriteExponentLittleEndian(destination, out bytesWritten);

    public bool TryWriteSignificandBigEndian(Span<byte> destination, out int bytesWritten) =>
        Leaving<T>().TryWriteSignificandBigEndian(destination, out bytesWritten);

    public bool TryWriteSignificandLittleEndian(Span<byte> destination, out int bytesWritten) =>
        Leaving<T>().TryWriteSignificandLittleEndian(destination, out bytesWritten);
}
