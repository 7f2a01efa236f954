namespace Expo.Modeling.Formats.Sif;

/// <summary>The caller's values for the parameters that a file marks with $-PARAMETER.</summary>
internal sealed class ParameterOverrides<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Mark = "$-PARAMETER";

    private readonly IReadOnlyDictionary<string, string> values;

    // The lines to change: those that carry the mark or, where only comments do, the first assignment.
    private readonly HashSet<int> targets = [];

    public ParameterOverrides(ReadContext context, IReadOnlyDictionary<string, string> values)
    {
        this.values = values;
        List<Assignment> assignments = Scan(context.Input.Lines());
        List<string> offered = [.. assignments.Where(line => line.IsMarked).Select(line => line.Name)
            .Intersect(assignments.Where(line => !line.IsComment).Select(line => line.Name))];
        foreach (string name in values.Keys)
        {
            if (!offered.Contains(name))
            {
                throw context.Error(0, $"There is no {Mark} named {Printable.Quote(name)}. " + (Spelling.Nearest(name, offered) is { } nearest
                    ? $"Did you mean {Printable.Quote(nearest)}? The file has: {string.Join(", ", offered)}."
                    : "The file has none."));
            }

            List<Assignment> active = assignments.FindAll(line => line.Name == name && !line.IsComment);
            foreach (Assignment line in active.Exists(line => line.IsMarked) ? active.FindAll(line => line.IsMarked) : [active[0]])
                targets.Add(line.Number);
        }
    }

    public void Apply(Card<T> card)
    {
        if (!targets.Contains(card.Line))
            return;

        string value = values[card.Second.Text];
        if (card.Lead == 'I' ? !NumberText.TryParseInteger(value, out _) : !NumberText.TryParse(value, out T _))
            throw card.Error(
                NumberText.NotANumber(value, $"{(card.Lead == 'I' ? "a whole number" : "a number")} for the parameter {Printable.Quote(card.Second.Text)}"));
        card.FourthText = value;
    }

    private static List<Assignment> Scan(LineReader lines)
    {
        List<Assignment> found = [];
        while (lines.TryRead(out ReadOnlySpan<char> line))
        {
            if (line is [' ' or '*', 'I' or 'R', 'E', ..])
                found.Add(
                    new(lines.Number, Fields.Name(Fields.WithoutComment(line), 2).ToString(), line[0] == '*', line.Contains(Mark, StringComparison.Ordinal)));
        }

        return found;
    }

    private sealed record Assignment(int Number, string Name, bool IsComment, bool IsMarked);
}
