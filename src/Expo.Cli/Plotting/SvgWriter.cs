using System.Text;
using System.Xml;
using static System.FormattableString;

namespace Expo.Cli.Plotting;

/// <summary>Writes a drawing as SVG.</summary>
internal static class SvgWriter
{
    public static void Write(Drawing drawing, Stream stream)
    {
        using XmlWriter xml = XmlWriter.Create(stream, new XmlWriterSettings { Indent = true, Encoding = new UTF8Encoding(false) });
        void Open(string element, params (string Name, string Value)[] attributes)
        {
            xml.WriteStartElement(element, "http://www.w3.org/2000/svg");
            foreach ((string name, string value) in attributes)
                xml.WriteAttributeString(name, value);
        }

        Open("svg", ("width", Invariant($"{drawing.Width}")), ("height", Invariant($"{drawing.Height}")),
            ("viewBox", Invariant($"0 0 {drawing.Width} {drawing.Height}")),
            ("font-family", "Helvetica, Arial, sans-serif"), ("stroke-linecap", "round"), ("stroke-linejoin", "round"));
        Open("rect", ("width", "100%"), ("height", "100%"), ("fill", "white"));
        xml.WriteEndElement();

        foreach (Polyline line in drawing.Lines.Where(line => line.Points.Length > 0))
        {
            // A lone point is drawn only as a segment of no length.
            Vector2[] points = line.Points is [Vector2 only] ? [only, only] : line.Points;
            Open("polyline", ("points", string.Join(' ', points.Select(point => Invariant($"{point.X:0.#},{point.Y:0.#}")))), ("fill", "none"),
                ("stroke", Invariant($"#{line.Colour.ToArgb() & 0xFFFFFF:x6}")), ("stroke-width", Invariant($"{line.Width}")));
            xml.WriteEndElement();
        }

        foreach (Label label in drawing.Labels)
        {
            Open("text", ("x", Invariant($"{label.Position.X:0.#}")), ("y", Invariant($"{label.Position.Y:0.#}")),
                ("font-size", Invariant($"{label.Size}")), ("text-anchor", label.Anchor.ToString().ToLowerInvariant()));
            xml.WriteString(string.Concat(label.Text.EnumerateRunes().Select(rune => rune.IsBmp && !XmlConvert.IsXmlChar((char)rune.Value) ? Rune.ReplacementChar : rune)));
            xml.WriteEndElement();
        }
    }
}
