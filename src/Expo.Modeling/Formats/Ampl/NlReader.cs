namespace Expo.Modeling.Formats.Ampl;

/// <summary>A .nl file's problem, with what else a solver that is called by AMPL needs of it.</summary>
internal sealed record NlFile<T>(Problem<T> Problem, NlHeader Header, NlSuffixes<T> Suffixes)
    where T : unmanaged, IFloatingPointIeee754<T>;

/// <summary>Reads AMPL's .nl format, as text or binary (Gay, "Writing .nl Files", 2005). Of several objectives, the first counts.</summary>
internal sealed class NlReader<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Unread = -1;
    private const int ItemsBetweenReports = 1 << 16;

    private readonly ReadContext context;
    private readonly NlHeader header;
    private readonly NlSource source;
    private readonly NlExpressions<T> expressions;
    private readonly ProblemData<T> data;
    private readonly NlSuffixes<T> suffixes;
    private readonly double size;

    // Row 0 is the objective, and row i + 1 is constraint i.
    private readonly int[] roots;
    private readonly Triplets<T> linear = new();
    private long jacobianEntries, gradientEntries, items;
    private bool hasBounds, hasRanges;

    public NlReader(ReadContext context)
    {
        this.context = context;
        (header, source) = Open(context);
        size = source.Remaining;
        if (header.Variables == 0)
            throw context.Error(0, "The problem has no variables.");
        if ((long)header.Variables + header.Constraints + header.DefinedVariables > source.Remaining)
            throw context.Error(
                0, Invariant($"The header claims {header.Variables} variables and {header.Constraints} constraints, ")
                    + "but the file is too short to hold them. Is it cut short?");

        expressions = new(source, header, context.Limits, Tick);
        roots = new int[header.Constraints + 1];
        roots.AsSpan(header.Objectives == 0 ? 1 : 0).Fill(Unread);
        data = new(TextInput.Stem(context.Input.Name), header.Variables, header.Constraints)
        {
            VariableNames = NlNames.Read(context, ".col", header.Variables, "x"),
            ConstraintNames = NlNames.Read(context, ".row", header.Constraints, "c"),
        };
        suffixes = new(header);
    }

    public NlFile<T> Read()
    {
        while (source.TryReadKey(out char key))
            ReadSegment(key);
        RequireComplete();

        var builder = new NetworkBuilder<T>(expressions.Graph, header.Variables, 0, roots, linear.Count);
        var linearOf = new Buckets(linear.Rows, roots.Length);
        for (int row = 0; row < roots.Length; row++)
        {
            T sense = row == 0 && data.Maximize ? T.NegativeOne : T.One;
            foreach (int k in linearOf[row])
                builder.Network.AddTerm(linear.Columns[k], sense * linear.Values[k]);
            builder.AddTerms(roots[row], sense);
            builder.Network.EndRow();
        }

        return new(context.Plan(data, builder.Network), header, suffixes);
    }

    private static (NlHeader Header, NlSource Source) Open(ReadContext context)
    {
        byte[] bytes = context.Input.Bytes;
        if (bytes is not [(byte)'b', not 0, ..])
        {
            var text = new NlText(context.Input.Lines());
            return (new(text, context), text);
        }

        int end = 0;
        for (int line = 0; line < NlHeader.LineCount; line++)
            end += bytes.AsSpan(end).IndexOf((byte)'\n') + 1;
        var header = new NlHeader(new NlText(new TextInput(context.Input.Name, bytes[..end]).Lines()), context);
        return (header, new NlBinary(context.Input, end, header.IsBigEndian));
    }

    private void Tick()
    {
        if (++items % ItemsBetweenReports == 0)
            context.ReachInFile(1 - (source.Remaining / size));
    }

    private void ReadSegment(char key)
    {
        switch (key)
        {
            case 'V':
                expressions.ReadDefinition();
                break;
            case 'C':
                roots[source.Index(header.Constraints, "a constraint") + 1] = expressions.Read();
                break;
            case 'O':
                (int objective, bool maximize, int root) = (source.Index(header.Objectives, "an objective"), source.Integer() != 0, expressions.Read());
                if (objective == 0)
                    (roots[0], data.Maximize) = (root, maximize);
                break;
            case 'J':
                jacobianEntries += ReadLinearPart(source.Index(header.Constraints, "a constraint") + 1);
                break;
            case 'G':
                gradientEntries += ReadLinearPart(source.Index(header.Objectives, "an objective") == 0 ? 0 : Unread);
                break;
            case 'x':
                ReadValues(data.Start, "a variable");
                break;
            case 'd':
                ReadValues(data.StartMultipliers, "a constraint");
                break;
            case 'b':
                ReadBounds(data.VariableLower, data.VariableUpper);
                hasBounds = true;
                break;
            case 'r':
                ReadBounds(data.ConstraintLower, data.ConstraintUpper);
                hasRanges = true;
                break;
            case 'k' or 'K':
                SkipColumnCounts();
                break;
            case 'S':
                suffixes.Read(source);
                break;
            case 'F':
                (_, _, _, string name) = (source.Integer(), source.Integer(), source.Integer(), source.Name());
                throw source.Error(NlExpressions<T>.FunctionRefusal($"the function {Printable.Quote(name)}"));
            default:
                throw source.Error($"Expected the key letter of a segment (C, O, V, J, G, S, b, r, k, x or d), but found {Printable.Quote([key])}.");
        }
    }

    private int ReadLinearPart(int row)
    {
        int count = source.Count();
        for (int k = 0; k < count; k++)
        {
            Tick();
            source.StartLine();
            (int variable, T value) = (source.Index(header.Variables, "a variable"), source.Real<T>());
            if (row != Unread && !T.IsZero(value))
                linear.Add(row, variable, value);
        }

        return count;
    }

    private void ReadValues(T[] values, string what)
    {
        for (int count = source.Count(); count > 0; count--)
        {
            source.StartLine();
            values[source.Index(values.Length, what)] = source.Real<T>();
        }
    }

    private void ReadBounds(T[] lower, T[] upper)
    {
        for (int k = 0; k < lower.Length; k++)
        {
            (lower[k], upper[k]) = source.Key("more bounds") switch
            {
                '0' => (source.Real<T>(), source.Real<T>()),
                '1' => (T.NegativeInfinity, source.Real<T>()),
                '2' => (source.Real<T>(), T.PositiveInfinity),
                '3' => (T.NegativeInfinity, T.PositiveInfinity),
                '4' when source.Real<T>() is var value => (value, value),
                '5' => throw source.Error(NlHeader.ComplementarityRefusal),
                var kind => throw source.Error($"Expected a kind of bound, from 0 to 4, but found {Printable.Quote([kind])}."),
            };
        }
    }

    private void SkipColumnCounts()
    {
        for (int count = source.Count(); count > 0; count--)
        {
            source.StartLine();
            source.Integer();
        }
    }

    // Segments may come in any order, so only the header's counts can show that a file has been cut between two.
    private void RequireComplete()
    {
        int unread = Array.IndexOf(roots, Unread);
        string? missing = unread == 0 ? "the objective (an O segment)"
            : unread > 0 ? Invariant($"constraint {unread - 1} (a C segment)")
            : !hasBounds ? "the variables' bounds (a b segment)"
            : !hasRanges && header.Constraints > 0 ? "the constraints' bounds (an r segment)"
            : jacobianEntries < header.JacobianEntries ? "all the Jacobian entries that the header counts (J segments)"
            : gradientEntries < header.GradientEntries ? "all the gradient entries that the header counts (G segments)"
            : null;
        if (missing is not null)
            throw source.Error($"The file ends without {missing}. Is it cut short?");
    }
}
