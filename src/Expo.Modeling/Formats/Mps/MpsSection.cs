namespace Expo.Modeling.Formats.Mps;

/// <summary>The sections of an MPS file.</summary>
internal enum MpsSection
{
    Name,
    Sense,
    ObjectiveName,
    Rows,
    Columns,
    RightHandSides,
    Ranges,
    Bounds,

    /// <summary>One triangle of Q in ½xᵀQx.</summary>
    Triangle,

    /// <summary>All of Q in the objective's ½xᵀQx.</summary>
    Matrix,

    /// <summary>All of Q in a row's xᵀQx, which has no ½.</summary>
    RowMatrix,

    /// <summary>Cuts that follow from integrality, and so are no part of the problem.</summary>
    Cuts,
    OrderedSets,
    Unsupported,
    End,
}

/// <summary>The lines that open sections.</summary>
internal static class MpsHeadings
{
    private static readonly Dictionary<string, MpsSection> Sections = new(StringComparer.OrdinalIgnoreCase)
    {
        ["NAME"] = MpsSection.Name,
        ["OBJSENSE"] = MpsSection.Sense,
        ["OBJSENCE"] = MpsSection.Sense,
        ["OBJNAME"] = MpsSection.ObjectiveName,
        ["ROWS"] = MpsSection.Rows,
        ["LAZYCONS"] = MpsSection.Rows,
        ["USERCUTS"] = MpsSection.Cuts,
        ["COLUMNS"] = MpsSection.Columns,
        ["RHS"] = MpsSection.RightHandSides,
        ["RANGES"] = MpsSection.Ranges,
        ["BOUNDS"] = MpsSection.Bounds,
        ["QUADOBJ"] = MpsSection.Triangle,
        ["QUADS"] = MpsSection.Triangle,
        ["QSECTION"] = MpsSection.Triangle,
        ["QMATRIX"] = MpsSection.Matrix,
        ["QCMATRIX"] = MpsSection.RowMatrix,
        ["SOS"] = MpsSection.OrderedSets,
        ["SETS"] = MpsSection.OrderedSets,
        ["CSECTION"] = MpsSection.Unsupported,
        ["INDICATORS"] = MpsSection.Unsupported,
        ["GENCONS"] = MpsSection.Unsupported,
        ["PWLOBJ"] = MpsSection.Unsupported,
        ["ENDATA"] = MpsSection.End,
    };

    public static IEnumerable<string> Keywords => Sections.Keys;

    /// <summary>
    /// Whether a line opens a section, and what follows its keyword. A free-format data line may start in column 1 too,
    /// and with a name such as RHS, but then it ends in a number.
    /// </summary>
    public static bool TryParse(ReadOnlySpan<char> line, MpsSection current, out MpsSection section, out ReadOnlySpan<char> argument)
    {
        argument = line;
        bool isKeyword = Sections.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(Words.Next(ref argument), out section);
        argument = argument.Trim();
        int lastBlank = argument.LastIndexOfAny(' ', '\t');
        bool isData = current >= MpsSection.Columns && lastBlank >= 0 && NumberText.TryParse(argument[lastBlank..], out double _);
        return isKeyword && (argument.IsEmpty || (!isData && (current == MpsSection.Name || !char.IsWhiteSpace(line[0]))));
    }

    /// <summary>Whether a text is MPS and not SIF, which starts alike but has parameters, sections or names of its own.</summary>
    public static bool IsMps(LineReader lines)
    {
        MpsSection current = MpsSection.Name;
        while (current != MpsSection.End && lines.TryRead(out ReadOnlySpan<char> line))
        {
            if (MpsFields.IsComment(line))
                continue;
            if (TryParse(line, current, out MpsSection next, out _))
                current = next;
            else if (current == MpsSection.Name || Sif.Indicators.IsAny(line)
                || line.Contains("'DEFAULT'", StringComparison.Ordinal) || line.Contains("'SCALE'", StringComparison.Ordinal))
                return false;
        }

        return current != MpsSection.Name;
    }
}
