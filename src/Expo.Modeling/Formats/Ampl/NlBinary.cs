using System.Buffers.Binary;

namespace Expo.Modeling.Formats.Ampl;

/// <summary>The binary form: key letters of one byte, integers of four, and doubles.</summary>
internal sealed class NlBinary(TextInput input, int position, bool isBigEndian) : NlSource
{
    public override int Remaining => input.Bytes.Length - position;

    public override bool TryReadKey(out char key)
    {
        bool found = Remaining > 0;
        key = found ? (char)Take(1)[0] : default;
        return found;
    }

    public override void StartLine()
    {
    }

    public override int Integer() =>
        isBigEndian ? BinaryPrimitives.ReadInt32BigEndian(Take(sizeof(int))) : BinaryPrimitives.ReadInt32LittleEndian(Take(sizeof(int)));

    public override int ShortInteger() =>
        isBigEndian ? BinaryPrimitives.ReadInt16BigEndian(Take(sizeof(short))) : BinaryPrimitives.ReadInt16LittleEndian(Take(sizeof(short)));

    public override T Real<T>()
    {
        double value = isBigEndian ? BinaryPrimitives.ReadDoubleBigEndian(Take(sizeof(double))) : BinaryPrimitives.ReadDoubleLittleEndian(Take(sizeof(double)));
        return double.IsNaN(value) ? throw Error("Expected a number, but found NaN.") : T.CreateChecked(value);
    }

    public override string Name() => Encoding.UTF8.GetString(Take(Count()));

    public override InputException Error(string cause) => input.Error(0, Invariant($"At byte {position} of this binary file: {cause}"));

    private ReadOnlySpan<byte> Take(int count)
    {
        if (count > Remaining)
            throw Error("The file ends early, inside a number.");
        position += count;
        return input.Bytes.AsSpan(position - count, count);
    }
}
