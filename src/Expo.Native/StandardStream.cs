using System.Text;

namespace Expo.Native;

/// <summary>
/// The C library's standard output or error. Lines keep their order among the host's own, and .NET's console,
/// which would take over the host's terminal and signals, is never started.
/// </summary>
internal sealed partial class StandardStream(bool isError) : TextWriter(System.Globalization.CultureInfo.InvariantCulture)
{
    private const int ErrorDescriptor = 2;

    public override Encoding Encoding => Encoding.UTF8;

    public override void Write(char value) => Write(value.ToString());

    public override void Write(char[] buffer, int index, int count) => Write(new string(buffer, index, count));

    public override void Write(string? value)
    {
        byte[] bytes = Encoding.GetBytes(value ?? "");
        if (isError)
            _ = WriteBytes(ErrorDescriptor, bytes, (nuint)bytes.Length);
        else
            Array.ForEach(bytes, next => _ = PutByte(next));
    }

    public override void Flush() => _ = FlushStream(0);

    [LibraryImport("libc", EntryPoint = "putchar")]
    private static partial int PutByte(int value);

    [LibraryImport("libc", EntryPoint = "fflush")]
    private static partial int FlushStream(nint stream);

    [LibraryImport("libc", EntryPoint = "write")]
    private static partial nint WriteBytes(int descriptor, ReadOnlySpan<byte> bytes, nuint count);
}
