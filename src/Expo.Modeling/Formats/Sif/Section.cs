namespace Expo.Modeling.Formats.Sif;

/// <summary>The sections of the data part of a file.</summary>
internal enum Section
{
    Name,
    Variables,
    Groups,
    Constants,
    Ranges,
    Bounds,
    StartPoint,
    Quadratic,
    ElementType,
    ElementUses,
    GroupType,
    GroupUses,
    ObjectBound,
    End,
}

/// <summary>The indicator cards, which start in column 1 and open a section.</summary>
internal static class Indicators
{
    private static readonly Section[] Sections =
    [
        Section.Name, Section.Variables, Section.Variables, Section.Groups, Section.Groups, Section.Groups,
        Section.Constants, Section.Constants, Section.Constants, Section.Ranges, Section.Bounds, Section.StartPoint,
        Section.Quadratic, Section.Quadratic, Section.Quadratic, Section.Quadratic, Section.Quadratic, Section.Quadratic,
        Section.ElementType, Section.ElementUses, Section.GroupType, Section.GroupUses, Section.ObjectBound, Section.End,
    ];

    private static readonly string[] Keywords =
    [
        "NAME", "VARIABLES", "COLUMNS", "GROUPS", "ROWS", "CONSTRAINTS",
        "CONSTANTS", "RHS", "RHS'", "RANGES", "BOUNDS", "START POINT",
        "QUADRATIC", "HESSIAN", "QUADS", "QUADOBJ", "QSECTION", "QMATRIX",
        "ELEMENT TYPE", "ELEMENT USES", "GROUP TYPE", "GROUP USES", "OBJECT BOUND", "ENDATA",
    ];

    /// <summary>Whether a line starts with a keyword. What follows it directly may only be the S of a plural.</summary>
    public static bool Is(ReadOnlySpan<char> line, string keyword) =>
        line.StartsWith(keyword) && line[keyword.Length..] is [] or [' ' or '\t', ..] or ['S'] or ['S', ' ', ..];

    public static bool IsAny(ReadOnlySpan<char> line) => Keywords.Contains(line.ToString());

    public static Section Parse(ReadOnlySpan<char> line, SifLines lines)
    {
        for (int k = 0; k < Keywords.Length; k++)
        {
            if (Is(line, Keywords[k]))
                return Sections[k];
        }

        throw lines.Error($"Expected the name of a section, but found {Printable.Quote(line)}; "
            + $"a data line starts with a blank.{Spelling.Hint(line.ToString(), Keywords)}");
    }
}
