using System.Buffers.Binary;
using System.Drawing;
using System.IO.Compression;
using System.IO.Hashing;

namespace Expo.Cli.Plotting;

/// <summary>Writes a drawing as PNG (ISO/IEC 15948): 8-bit RGB, unfiltered.</summary>
internal static class PngWriter
{
    private const byte BitsPerSample = 8, TrueColour = 2, NoFilter = 0;

    public static void Write(Drawing drawing, Stream stream)
    {
        var raster = new Raster(drawing.Width, drawing.Height);
        foreach (Polyline line in drawing.Lines)
            raster.Paint(line.Colour, line.Width, [line.Points]);
        foreach (Label label in drawing.Labels)
            raster.Paint(Color.Black, label.Size * StrokeFont.Weight, StrokeFont.Strokes(label));

        using var data = new MemoryStream();
        using (var zlib = new ZLibStream(data, CompressionLevel.Optimal))
        {
            for (int y = 0; y < drawing.Height; y++)
            {
                zlib.WriteByte(NoFilter);
                zlib.Write(raster.Row(y));
            }
        }

        stream.Write([0x89, .. "PNG\r\n\u001A\n"u8]);
        WriteChunk(stream, "IHDR"u8, [.. BigEndian((uint)drawing.Width), .. BigEndian((uint)drawing.Height), BitsPerSample, TrueColour, 0, 0, 0]);
        WriteChunk(stream, "IDAT"u8, data.ToArray());
        WriteChunk(stream, "IEND"u8, []);
    }

    private static void WriteChunk(Stream stream, ReadOnlySpan<byte> type, byte[] data)
    {
        byte[] body = [.. type, .. data];
        stream.Write([.. BigEndian((uint)data.Length), .. body, .. BigEndian(Crc32.HashToUInt32(body))]);
    }

    private static byte[] BigEndian(uint value)
    {
        byte[] bytes = new byte[sizeof(uint)];
        BinaryPrimitives.WriteUInt32BigEndian(bytes, value);
        return bytes;
    }
}
