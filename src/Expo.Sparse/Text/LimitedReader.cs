using System.Buffers.Binary;
using System.IO.Compression;

namespace Expo;

/// <summary>Reads a stream whole. It measures the content before it stores any, so a refusal costs no memory.</summary>
internal sealed class LimitedReader(string name, ReadLimits limits)
{
    // Content this small is harmless, however well it was compressed and wherever it comes from.
    private const int HarmlessBytes = 32 << 20;

    // The length of the longest string, which the content may have to become.
    private const long MostBytes = 0x3FFFFFDF;

    // A header, one empty block and a trailer.
    private const int EmptyGzipBytes = 20;

    private const int ChunkBytes = 1 << 16;

    public byte[] ReadAll(Stream stream)
    {
        try
        {
            // Pipes cannot seek, and devices report a length of zero.
            if (stream.CanSeek && stream.Length > 0)
                return ReadSeekable(stream);

            using Stream copy = Spool(stream);
            return ReadSeekable(copy);
        }
        catch (InvalidDataException error)
        {
            throw new InputException(name, 0, "The compressed data is damaged or cut short.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(name, 0, $"The file cannot be read: {error.Message}", error);
        }
    }

    private byte[] ReadSeekable(Stream stream)
    {
        long start = stream.Position, length = Math.Max(0, stream.Length - start);
        CheckSize(length);
        Span<byte> magic = stackalloc byte[2];
        stream.ReadAtLeast(magic, magic.Length, throwOnEndOfStream: false);
        stream.Position = start;
        return magic is [0x1F, 0x8B] ? Expand(stream, length) : Read(stream, length);
    }

    private byte[] Expand(Stream stream, long compressed)
    {
        long start = stream.Position, length = 0;
        byte[] chunk = new byte[ChunkBytes];
        using (var trial = new GZipStream(stream, CompressionMode.Decompress, leaveOpen: true))
        {
            for (int count; (count = trial.Read(chunk)) > 0;)
            {
                CheckSize(length += count);
                if (length > HarmlessBytes && length / compressed > limits.MaxExpansion)
                    throw new InputException(name, 0, limits.Exceeded("The file expands to too many times its compressed size", nameof(limits.MaxExpansion)));
            }
        }

        // GZipStream takes a cut file for a whole one. A whole one ends with the size of its last member, which is part of the total.
        stream.Position = Math.Max(start, stream.Length - sizeof(uint));
        stream.ReadAtLeast(chunk, sizeof(uint), throwOnEndOfStream: false);
        if (compressed < EmptyGzipBytes || BinaryPrimitives.ReadUInt32LittleEndian(chunk) > length)
            throw new InvalidDataException();

        stream.Position = start;
        using var content = new GZipStream(stream, CompressionMode.Decompress, leaveOpen: true);
        return Read(content, length);
    }

    private Stream Spool(Stream source)
    {
        Stream copy = new MemoryStream();
        try
        {
            byte[] chunk = new byte[ChunkBytes];
            for (int count; (count = source.Read(chunk)) > 0;)
            {
                CheckSize(copy.Position + count);
                if (copy is MemoryStream memory && memory.Length + count > HarmlessBytes)
                {
                    copy = new FileStream(
                        Path.GetTempFileName(), FileMode.Open, FileAccess.ReadWrite, FileShare.None, bufferSize: 0, FileOptions.DeleteOnClose);
                    memory.WriteTo(copy);
                }

                copy.Write(chunk, 0, count);
            }

            copy.Position = 0;
            return copy;
        }
        catch
        {
            copy.Dispose();
            throw;
        }
    }

    private static byte[] Read(Stream stream, long length)
    {
        byte[] bytes = new byte[length];
        stream.ReadExactly(bytes);
        return bytes;
    }

    private void CheckSize(long length)
    {
        if (length > limits.MaxFileBytes)
            throw new InputException(name, 0, limits.Exceeded("The content has too many bytes", nameof(limits.MaxFileBytes)));
        if (length > MostBytes)
            throw new InputException(name, 0, "The content is larger than 1 GiB, which is the most that can be read.");
    }
}
