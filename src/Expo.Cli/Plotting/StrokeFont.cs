using System.Globalization;

namespace Expo.Cli.Plotting;

/// <summary>ASCII drawn with a pen, so that a PNG needs no font on the machine and no native code.</summary>
internal static class StrokeFont
{
    /// <summary>The pen's width, as a share of the em.</summary>
    public const float Weight = 0.085f;

    // A glyph's units: the baseline is 0, small letters are 7 high, and capitals 10.
    private const float Em = 14, LetterGap = 2.3f, SpaceWidth = 2.5f;
    private const int SegmentsPerArc = 16;

    // Strokes are parted by '|'. Each joins points "x,y" and arcs "centre x,centre y,radius x,radius y,from degrees,to degrees".
    private static readonly Dictionary<char, string> Glyphs = new(
    [
        new('0', "2.8,5,2.8,5,0,360"), new('1', "0,8 2.5,10 2.5,0|0,0 5,0"), new('2', "2.7,7.4,2.6,2.6,165,-40 0,0 5.6,0"),
        new('3', "2.6,7.7,2.5,2.3,155,-90 2.6,2.7,2.9,2.7,90,-155"), new('4', "4.5,0 4.5,10 0,3 6,3"), new('5', "5,10 0.8,10 2.5,3.2,3,3.2,130,-145"),
        new('6', "4.2,4,4.2,6,82,180 2.8,3,2.8,3,180,540"), new('7', "0,10 5.6,10 1.8,0"), new('8', "2.8,7.7,2.4,2.3,-90,270 2.8,2.7,2.8,2.7,90,450"),
        new('9', "1.4,6,4.2,6,-98,0 2.8,7,2.8,3,0,360"),
        new('A', "0,0 3.7,10 7.4,0|1.2,3 6.2,3"), new('B', "0,0 0,10 3.4,7.7,2.4,2.3,90,-90 0,5.4 3.6,2.7,2.7,2.7,90,-90 0,0"), new('C', "4.3,5,4.3,5,45,315"),
        new('D', "0,0 0,10 2.8,5,4.2,5,90,-90 0,0"), new('E', "6,10 0,10 0,0 6,0|0,5.2 5.4,5.2"), new('F', "5.8,10 0,10 0,0|0,5.2 5,5.2"),
        new('G', "4.3,5,4.3,5,45,320 7.6,4.6 4.5,4.6"), new('H', "0,0 0,10|6.6,0 6.6,10|0,5.2 6.6,5.2"), new('I', "0,0 0,10"), new('J', "4.4,10 2.2,2.4,2.2,2.4,0,-180"),
        new('K', "0,0 0,10|6,10 0,3.6|2.2,5.8 6.4,0"), new('L', "0,10 0,0 5.4,0"), new('M', "0,0 0,10 4,1 8,10 8,0"), new('N', "0,0 0,10 6.6,0 6.6,10"),
        new('O', "4.2,5,4.2,5,0,360"), new('P', "0,0 0,10 3.4,7.2,2.7,2.8,90,-90 0,4.4"), new('Q', "4.2,5,4.2,5,0,360|5,2.5 8.2,-0.8"),
        new('R', "0,0 0,10 3.4,7.3,2.7,2.7,90,-90 0,4.6|3.4,4.6 6.4,0"), new('S', "3.1,7.6,2.9,2.4,20,250 3.1,2.5,3.1,2.5,70,-165"), new('T', "0,10 7,10|3.5,10 3.5,0"),
        new('U', "0,10 3.3,3.3,3.3,3.3,180,360 6.6,10"), new('V', "0,10 3.6,0 7.2,10"), new('W', "0,10 2.6,0 5.2,10 7.8,0 10.4,10"), new('X', "0,0 6.8,10|0,10 6.8,0"),
        new('Y', "0,10 3.5,4.4 7,10|3.5,4.4 3.5,0"), new('Z', "0,10 6.4,10 0,0 6.4,0"),
        new('a', "2.8,3.5,2.8,3.5,0,360|5.6,7 5.6,0"), new('b', "0,10 0,0|2.8,3.5,2.8,3.5,0,360"), new('c', "3,3.5,3,3.5,45,315"), new('d', "2.8,3.5,2.8,3.5,0,360|5.6,10 5.6,0"),
        new('e', "0,3.7 5.6,3.7 2.8,3.5,2.8,3.5,5,320"), new('f', "3.1,8.3,1.8,1.7,70,180 1.3,0|0,7 3.5,7"), new('g', "2.8,3.5,2.8,3.5,0,360|5.6,7 2.9,-0.5,2.7,2.5,0,-150"),
        new('h', "0,10 0,0|2.6,4.4,2.6,2.6,180,0 5.2,0"), new('i', "0,0 0,7|0,9.5 0,10"), new('j', "1.5,7 0,-1.5,1.5,1.5,0,-90|1.5,9.5 1.5,10"), new('k', "0,10 0,0|4.6,7 0,2.6|1.7,4.2 5,0"),
        new('l', "0,10 0,0"), new('m', "0,7 0,0|2.1,4.8,2.1,2.2,180,0 4.2,0|6.3,4.8,2.1,2.2,180,0 8.4,0"), new('n', "0,7 0,0|2.6,4.4,2.6,2.6,180,0 5.2,0"), new('o', "2.9,3.5,2.9,3.5,0,360"),
        new('p', "0,7 0,-3|2.8,3.5,2.8,3.5,0,360"), new('q', "2.8,3.5,2.8,3.5,0,360|5.6,7 5.6,-3"), new('r', "0,7 0,0|2.7,4.2,2.7,2.8,180,80"),
        new('s', "2.4,5.3,2.2,1.7,25,250 2.4,1.8,2.4,1.8,70,-160"), new('t', "1.2,9.2 2.8,1.5,1.6,1.5,180,295|0,7 3.5,7"), new('u', "0,7 2.6,2.6,2.6,2.6,180,360|5.2,7 5.2,0"),
        new('v', "0,7 2.7,0 5.4,7"), new('w', "0,7 2,0 4.1,7 6.2,0 8.2,7"), new('x', "0,0 5.2,7|0,7 5.2,0"), new('y', "0,7 2.8,0|5.4,7 1.7,-2.8 0.4,-3"), new('z', "0,7 5,7 0,0 5,0"),
        new('!', "0,10 0,3|0,0 0,0.5"), new('"', "0,10 0,7|2,10 2,7"), new('#', "1,0 3,10|4,0 6,10|0,3 6.4,3|0.6,7 7,7"), new('%', "1.7,7.8,1.7,2.2,0,360|7,2.2,1.7,2.2,0,360|1.7,0 7,10"),
        new('$', "2.8,7.2,2.6,2.1,20,250 2.8,2.9,2.8,2.2,70,-165|2.8,11 2.8,-1"), new('&', "7,0 3,8,1.9,2,220,-50 2.8,2.5,2.8,2.5,130,320 6.6,4.5"), new('\'', "0,10 0,7"),
        new('(', "4,4,4,7.4,120,240"), new(')', "-2,4,4,7.4,60,-60"), new('*', "2,10 2,6|0.2,9 3.8,7|0.2,7 3.8,9"), new('+', "0,4.5 6,4.5|3,1.5 3,7.5"), new(',', "0.7,0.6 0,-2"),
        new('-', "0,4 3.5,4"), new('.', "0.3,0.3,0.3,0.3,0,360"), new('/', "0,-1 4,10"), new(':', "0.3,0.3,0.3,0.3,0,360|0.3,6.4,0.3,0.3,0,360"), new(';', "0.7,0.6 0,-2|0.7,6.4,0.3,0.3,0,360"),
        new('<', "6,8 0,4.5 6,1"), new('=', "0,3 6,3|0,6 6,6"), new('>', "0,8 6,4.5 0,1"), new('?', "2.5,7.7,2.5,2.3,170,-60 2.5,4.4 2.5,3|2.5,0 2.5,0.5"),
        new('@', "4.5,4,2,2.4,0,360 6.8,1.8 4.7,4,4.7,5.4,-20,300"), new('[', "2.4,10.5 0,10.5 0,-2.5 2.4,-2.5"), new('\\', "0,10 4,-1"), new(']', "0,10.5 2.4,10.5 2.4,-2.5 0,-2.5"),
        new('^', "0,6 2.5,10 5,6"), new('_', "0,-2 6,-2"), new('`', "0,10 1.5,8"), new('{', "3,10.5 1.5,10 1.5,5 0,4 1.5,3 1.5,-2 3,-2.5"), new('|', "0,10.5 0,-2.5"),
        new('}', "0,10.5 1.5,10 1.5,5 3,4 1.5,3 1.5,-2 0,-2.5"), new('~', "1.5,4.5,1.5,1,180,0 4.5,4.5,1.5,1,180,360"), new(' ', ""),
    ]);

    /// <summary>The pen's strokes for a label, in pixels. A character outside ASCII is drawn as '?'.</summary>
    public static IEnumerable<Vector2[]> Strokes(Label label)
    {
        List<Vector2[]> strokes = [];
        float pen = 0;
        foreach (char character in label.Text)
        {
            Vector2[][] glyph = [.. Glyphs.GetValueOrDefault(character, Glyphs['?']).Split('|', StringSplitOptions.RemoveEmptyEntries)
                .Select(stroke => stroke.Split(' ').SelectMany(Points).Select(point => new Vector2(pen + point.X, -point.Y)).ToArray())];
            strokes.AddRange(glyph);
            pen = LetterGap + (glyph.Length == 0 ? pen + SpaceWidth : glyph.Max(stroke => stroke.Max(point => point.X)));
        }

        var anchor = new Vector2((pen - LetterGap) * label.Anchor switch { Anchor.Start => 0, Anchor.Middle => 0.5f, _ => 1 }, 0);
        return strokes.Select(stroke => stroke.Select(point => label.Position + (point - anchor) * label.Size / Em).ToArray());
    }

    private static IEnumerable<Vector2> Points(string part)
    {
        float[] numbers = [.. part.Split(',').Select(number => float.Parse(number, CultureInfo.InvariantCulture))];
        if (numbers is not [float x, float y, float radiusX, float radiusY, float from, float to])
            return [new Vector2(numbers)];

        return Enumerable.Range(0, SegmentsPerArc + 1)
            .Select(step => float.DegreesToRadians(float.Lerp(from, to, (float)step / SegmentsPerArc)))
            .Select(angle => new Vector2(x + radiusX * MathF.Cos(angle), y + radiusY * MathF.Sin(angle)));
    }
}
