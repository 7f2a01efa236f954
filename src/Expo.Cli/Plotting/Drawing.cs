using System.Drawing;

namespace Expo.Cli.Plotting;

/// <summary>A picture as lines and labels on white, in pixels from the top left: what both file formats draw.</summary>
internal sealed record Drawing(int Width, int Height)
{
    public List<Polyline> Lines { get; } = [];

    public List<Label> Labels { get; } = [];
}

/// <summary>A line with round ends and joints. One point makes a dot.</summary>
internal sealed record Polyline(Color Colour, float Width, params Vector2[] Points);

/// <summary>Text whose baseline passes through <paramref name="Position"/>; <paramref name="Size"/> is its em.</summary>
internal sealed record Label(string Text, Vector2 Position, float Size, Anchor Anchor);

/// <summary>The part of a label that stands at its position.</summary>
internal enum Anchor
{
    Start,
    Middle,
    End,
}
