using System.Drawing;

namespace Expo.Cli.Plotting;

/// <summary>A white RGB image on which smooth lines are painted.</summary>
internal sealed class Raster(int width, int height)
{
    private const int Channels = 3;

    private readonly byte[] pixels = [.. Enumerable.Repeat(byte.MaxValue, width * height * Channels)];

    public ReadOnlySpan<byte> Row(int y) => pixels.AsSpan(y * width * Channels, width * Channels);

    /// <summary>Paints strokes in one coat, so that their joints are no darker than the rest.</summary>
    public void Paint(Color colour, float thickness, IEnumerable<Vector2[]> strokes)
    {
        Dictionary<int, float> coverage = [];
        foreach (Vector2[] points in strokes)
        {
            for (int i = 0; i < points.Length; i++)
                Cover(coverage, points[Math.Max(0, i - 1)], points[i], thickness);
        }

        ReadOnlySpan<byte> ink = [colour.R, colour.G, colour.B];
        foreach ((int pixel, float share) in coverage)
        {
            for (int channel = 0; channel < Channels; channel++)
            {
                ref byte sample = ref pixels[pixel * Channels + channel];
                sample = (byte)MathF.Round(float.Lerp(sample, ink[channel], share));
            }
        }
    }

    // A pixel is covered in proportion to how far it lies inside the segment's outline.
    private void Cover(Dictionary<int, float> coverage, Vector2 from, Vector2 to, float thickness)
    {
        float reach = (thickness + 1) / 2;
        Vector2 along = to - from;
        Vector2 low = Vector2.Max(Vector2.Min(from, to) - new Vector2(reach), Vector2.Zero);
        Vector2 high = Vector2.Min(Vector2.Max(from, to) + new Vector2(reach), new Vector2(width - 1, height - 1));
        for (int y = (int)low.Y; y <= high.Y; y++)
        {
            for (int x = (int)low.X; x <= high.X; x++)
            {
                Vector2 offset = new Vector2(x, y) - from;
                float nearest = along == Vector2.Zero ? 0 : Math.Clamp(Vector2.Dot(offset, along) / along.LengthSquared(), 0, 1);
                float share = Math.Min(1, reach - Vector2.Distance(offset, nearest * along));
                if (share > 0)
                    coverage[y * width + x] = Math.Max(share, coverage.GetValueOrDefault(y * width + x));
            }
        }
    }
}
