namespace Expo.Modeling.Formats.Mps;

/// <summary>The sections that give a row's matrix Q. Each entry becomes the weight of a product.</summary>
internal sealed class MpsQuadraticPart<T>(ReadContext context, LineReader lines, MpsData<T> data)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The open section's entries, with their lines.
    private Dictionary<(int Row, int Column), (T Value, int Line)> entries = [];
    private MpsSection section;
    private int row;

    /// <summary>Starts the matrix of a named row, or else of the objective.</summary>
    public void Open(MpsSection section, ReadOnlySpan<char> name)
    {
        if (name.IsEmpty && section == MpsSection.RowMatrix)
            throw lines.Error("Expected the name of a row after QCMATRIX.");
        if (name.IsEmpty && data.Objective == MpsData<T>.NoRow)
        {
            // No name can be empty, so this row is new.
            data.Objective = data.RowNames.Intern("", lines, context.Limits);
            data.Rows.Add(new() { Kind = 'N', RightHandSide = T.NaN, Range = T.NaN });
        }

        (this.section, row) = (section, name.IsEmpty ? data.Objective : data.RowNames.Require(name, lines));
    }

    public void Read(MpsFields fields)
    {
        if (fields.Count is not (3 or 5))
            throw lines.Error(Invariant($"Expected two columns and a number, but found {fields.Count} fields."));

        int i = data.ColumnNames.Require(fields[0], lines);
        for (int k = 1; k < fields.Count; k += 2)
        {
            int j = data.ColumnNames.Require(fields[k], lines);
            if (!entries.TryAdd((i, j), (MpsNumber<T>.Coefficient(fields[k + 1], lines), lines.Number)))
                throw lines.Error($"The entry {Describe(i, j)} is given twice.");
            if (section == MpsSection.Triangle && i != j && entries.ContainsKey((j, i)))
                throw lines.Error(
                    $"Both {Describe(j, i)} and {Describe(i, j)} are given, but this section takes one triangle. QMATRIX and QCMATRIX take both.");
        }
    }

    public void Close()
    {
        foreach (((int i, int j), (T value, int line)) in entries)
        {
            T sum = value;
            if (i != j && section == MpsSection.Triangle)
                sum += value;
            else if (i != j && entries.TryGetValue((j, i), out (T Value, int Line) mirror))
                sum = i > j ? value + mirror.Value : T.Zero;
            else if (i != j && !T.IsZero(value))
                throw context.Error(line, $"This section takes both triangles, but {Describe(j, i)} is missing. QUADOBJ and QSECTION take one.");

            if (T.IsZero(sum))
                continue;
            data.Products.Add(i, j, section == MpsSection.RowMatrix ? sum : sum / (T.One + T.One));
            data.ProductRows.Add(row);
        }

        // Clearing would cost the room of the largest section at each small one.
        entries = [];
    }

    private string Describe(int i, int j) => $"({Printable.Quote(data.ColumnNames.All[i])}, {Printable.Quote(data.ColumnNames.All[j])})";
}
