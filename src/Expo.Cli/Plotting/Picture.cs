using System.Xml;
using SkiaSharp;

namespace Expo.Cli.Plotting;

/// <summary>What the plots share: their formats, colours and titles.</summary>
internal static class Picture
{
    // Okabe and Ito's colours, which colour-blind readers can tell apart.
    public const string Blue = "#0072B2", Vermilion = "#D55E00", Green = "#009E73", Dark = "#3C3C3C";

    /// <summary>Keeps the difference of any two values finite.</summary>
    public const double Largest = 1e300;

    public static void Write(Stream stream, bool isSvg, int width, int height, Action<SKCanvas> draw)
    {
        if (isSvg)
        {
            // A failure to write must not arise inside Skia's native code.
            using var memory = new MemoryStream();
            using (SKCanvas canvas = SKSvgCanvas.Create(new SKRect(0, 0, width, height), memory))
                Draw(canvas, draw);
            memory.WriteTo(stream);
            return;
        }

        using var surface = SKSurface.Create(new SKImageInfo(width, height));
        Draw(surface.Canvas, draw);
        using SKImage image = surface.Snapshot();
        using SKData data = image.Encode();
        stream.Write(data.AsSpan());
    }

    /// <summary>Someone's text, cut short, in characters that SVG can hold.</summary>
    public static string Label(string text, int longest) => string.Concat(Printable.Escape(text.Length <= longest ? text : text[..longest] + "...")
        .EnumerateRunes().Select(rune => rune.IsBmp && !XmlConvert.IsXmlChar((char)rune.Value) ? Rune.ReplacementChar : rune));

    private static void Draw(SKCanvas canvas, Action<SKCanvas> draw)
    {
        canvas.Clear(SKColors.White);
        draw(canvas);
    }
}
