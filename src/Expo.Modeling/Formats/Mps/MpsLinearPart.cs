namespace Expo.Modeling.Formats.Mps;

/// <summary>The data lines of a linear program: rows, columns, right-hand sides, ranges and bounds.</summary>
internal sealed class MpsLinearPart<T>(ReadContext context, LineReader lines, MpsData<T> data)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A section may hold several named sets. The first is the problem's.
    private readonly Dictionary<MpsSection, string> chosenSets = [];
    private readonly HashSet<MpsSection> hasOtherSets = [];
    private string? objectiveName;
    private bool isMarked;

    public void Read(MpsSection section, MpsFields fields)
    {
        switch (section)
        {
            case MpsSection.ObjectiveName:
                objectiveName = data.Rows.Count == 0 ? fields[0].ToString() : throw lines.Error("Expected OBJNAME before ROWS.");
                break;
            case MpsSection.Rows or MpsSection.Cuts:
                DefineRow(fields, isCut: section == MpsSection.Cuts);
                break;
            case MpsSection.Columns when fields[1].Equals("'MARKER'", StringComparison.OrdinalIgnoreCase)
                || fields[2].Equals("'MARKER'", StringComparison.OrdinalIgnoreCase):
                Mark(fields[fields.Count - 1]);
                break;
            case MpsSection.Columns:
                AddEntries(fields);
                break;
            case MpsSection.Bounds:
                SetBound(fields);
                break;
            default:
                SetRowValues(section, fields);
                break;
        }
    }

    private void DefineRow(MpsFields fields, bool isCut)
    {
        char kind = fields[0] is [char letter] ? char.ToUpperInvariant(letter) : ' ';
        if (kind is not ('N' or 'E' or 'L' or 'G'))
            throw lines.Error($"Expected N, E, L or G as the kind of a row, but found {Printable.Quote(fields[0])}.");

        // In a file with several objectives, numbers that rank them follow each name.
        if (fields.Count != 2 && !(kind == 'N' && fields.Count == MpsFields.Room - 1))
            throw WrongCount(fields, "a row's kind and its name");

        int row = data.RowNames.Intern(fields[1], lines, context.Limits);
        if (row < data.Rows.Count)
            throw lines.Error($"The {data.RowNames.Describe(row)} is defined twice.");

        data.Rows.Add(new() { Kind = isCut ? 'N' : kind, RightHandSide = T.NaN, Range = T.NaN });
        if (kind == 'N' && data.Objective == MpsData<T>.NoRow && (objectiveName is null || fields[1].SequenceEqual(objectiveName)))
            data.Objective = row;
        else if (kind == 'N')
            context.Warn(lines.Number, $"The {data.RowNames.Describe(row)} is of kind N but is not the objective, so it is left out.");
    }

    private void Mark(ReadOnlySpan<char> marker)
    {
        switch (marker.ToString().ToUpperInvariant())
        {
            case "'INTORG'" or "'INTEND'":
                isMarked = marker[^2] is 'G' or 'g';
                break;
            case "'SOSORG'" or "'SOSEND'":
                context.Relax(lines.Number, "The problem has special ordered sets");
                break;
            default:
                throw lines.Error($"Expected 'INTORG' or 'INTEND' after 'MARKER', but found {Printable.Quote(marker)}.");
        }
    }

    private void AddEntries(MpsFields fields)
    {
        if (fields.Count is not (3 or 5))
            throw WrongCount(fields, "a column, and one or two pairs of a row and a number");
        if (objectiveName is not null && data.Objective == MpsData<T>.NoRow)
            throw lines.Error($"OBJNAME names {Printable.Quote(objectiveName)}, but there is no such row of kind N.");

        int column = data.ColumnNames.Intern(fields[0], lines, context.Limits);
        if (column == data.Columns.Count)
        {
            data.Columns.Add(new() { Lower = T.NaN, Upper = T.NaN, IsMarked = isMarked });
            if (isMarked)
                context.Relax(lines.Number, $"The variable {Printable.Quote(fields[0])} is integer");
        }

        for (int k = 1; k < fields.Count; k += 2)
            data.Linear.Add(data.RowNames.Require(fields[k], lines), column, MpsNumber<T>.Coefficient(fields[k + 1], lines));
    }

    private void SetRowValues(MpsSection section, MpsFields fields)
    {
        if (fields.Count > 5)
            throw WrongCount(fields, "a set's name or none, and one or two pairs of a row and a number");

        // The set's name may be blank, and then the pairs are all there is.
        int first = fields.Count % 2;
        if (first > 0 && !IsChosen(section, fields[0]))
            return;

        for (int k = first; k < fields.Count; k += 2)
        {
            int row = data.RowNames.Require(fields[k], lines);
            ref T slot = ref section == MpsSection.Ranges ? ref data.Rows[row].Range : ref data.Rows[row].RightHandSide;
            T value = row == data.Objective ? MpsNumber<T>.Coefficient(fields[k + 1], lines) : MpsNumber<T>.Bound(fields[k + 1], lines);
            slot = T.IsNaN(slot) || slot == value ? value : throw lines.Error($"The {data.RowNames.Describe(row)} has another value in this section already.");
        }
    }

    private void SetBound(MpsFields fields)
    {
        string kind = fields[0].ToString().ToUpperInvariant();
        bool needsValue = kind is "LO" or "UP" or "FX" or "LI" or "UI";
        if (!needsValue && kind is not ("FR" or "MI" or "PL" or "BV" or "SC" or "SI"))
            throw lines.Error($"Expected LO, UP, FX, FR, MI, PL, BV, LI, UI, SC or SI as the kind of a bound, but found {Printable.Quote(fields[0])}.");
        if (fields.Count > 4)
            throw WrongCount(fields, "a bound's kind, a set's name or none, a column and a number");

        // Of three fields, either the set's name or the number is missing.
        bool hasSet = fields.Count == 4
            || (fields.Count == 3 && (!data.ColumnNames.Contains(fields[1]) || (!needsValue && data.ColumnNames.Contains(fields[2]))));
        if (hasSet && !IsChosen(MpsSection.Bounds, fields[1]))
            return;

        int at = hasSet ? 2 : 1;
        ref MpsColumn<T> column = ref data.Columns[data.ColumnNames.Require(fields[at], lines)];
        T value = needsValue || at + 1 < fields.Count ? MpsNumber<T>.Bound(fields[at + 1], lines) : T.PositiveInfinity;
        if (kind is "BV" or "LI" or "UI" or "SC" or "SI")
            context.Relax(lines.Number, $"The variable {Printable.Quote(fields[at])} is {(kind == "SC" ? "semicontinuous" : "integer")}");

        column.IsSemicontinuous |= kind[0] == 'S';
        (column.Lower, column.Upper) = kind switch
        {
            "LO" or "LI" => (value, column.Upper),
            "FX" => (value, value),
            "FR" => (T.NegativeInfinity, T.PositiveInfinity),
            "MI" => (T.NegativeInfinity, column.Upper),
            "PL" => (column.Lower, T.PositiveInfinity),
            "BV" => (T.Zero, T.One),
            _ => (column.Lower, value),
        };
    }

    private bool IsChosen(MpsSection section, ReadOnlySpan<char> set)
    {
        if (!chosenSets.TryGetValue(section, out string? chosen))
            chosenSets[section] = chosen = set.ToString();
        if (set.SequenceEqual(chosen))
            return true;

        if (hasOtherSets.Add(section))
            context.Warn(lines.Number, $"Only the first set of this section, {Printable.Quote(chosen)}, is read; {Printable.Quote(set)} is left out.");
        return false;
    }

    private InputException WrongCount(MpsFields fields, string expected) =>
        lines.Error(Invariant($"Expected {expected}, but found {fields.Count}{(fields.Count == MpsFields.Room ? " or more" : "")} fields."));
}
