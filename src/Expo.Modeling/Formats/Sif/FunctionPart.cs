namespace Expo.Modeling.Formats.Sif;

/// <summary>Reads the ELEMENTS or the GROUPS part of a file, which gives each type its formula.</summary>
internal sealed class FunctionPart<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static readonly string[] Sections = ["TEMPORARIES", "GLOBALS", "INDIVIDUALS", "ENDATA"];

    private readonly ReadContext context;
    private readonly SifLines lines;
    private readonly FunctionUses<T> uses;
    private readonly Dictionary<string, FortranType> declared = [];
    private readonly FunctionScope<T> globals;
    private readonly StringBuilder expression = new();
    private FunctionScope<T> scope;
    private FunctionType<T>? type;
    private Formula<T>? formula;
    private Statement? pending;

    public FunctionPart(ReadContext context, SifLines lines, FunctionUses<T> uses)
    {
        (this.context, this.lines, this.uses) = (context, lines, uses);
        scope = globals = new(context, declared, null);
    }

    public void Read()
    {
        string section = "";
        while (lines.TryRead(out ReadOnlySpan<char> line))
        {
            Fields.RefuseTabs(line, lines, hasExpression: line is [' ', not 'R', ..]);
            string code = Fields.Code(line);
            if (line[0] == ' ' && code is [_, '+'])
            {
                if (pending is null)
                    throw lines.Error("Expected an A, I, E, F, G or H card before this continuation.");
                Append(line);
                continue;
            }

            Finish();
            if (line[0] != ' ')
                section = ParseSection(line);
            else if (section == "TEMPORARIES")
                Declare(code, Name(line, 2));
            else if (section != "")
                Start(code, line, section == "GLOBALS");

            if (section == "ENDATA")
                return;
        }

        throw lines.Error($"The file ends inside the {uses.Noun} functions. Expected ENDATA.");
    }

    private static string Name(ReadOnlySpan<char> line, int field) => Fields.Name(line, field).Trim().ToString().ToUpperInvariant();

    private string ParseSection(ReadOnlySpan<char> line)
    {
        (scope, type, formula) = (globals, null, null);
        foreach (string section in Sections)
        {
            if (Indicators.Is(line, section))
                return section;
        }

        throw lines.Error(
            $"Expected TEMPORARIES, GLOBALS, INDIVIDUALS or ENDATA, but found {Printable.Quote(line)}.{Spelling.Hint(line.ToString(), Sections)}");
    }

    private void Declare(string code, string name)
    {
        if (code == "F" && Intrinsics.Find(name) is null)
            throw lines.Error(Intrinsics.Refusal(name));
        if (code is "M" or "F")
            return;

        declared[name] = code switch
        {
            "R" => FortranType.Real,
            "I" => FortranType.Integer,
            "L" => FortranType.Logical,
            _ => throw lines.Error($"Expected R, I, L, M or F in column 2, but found {Printable.Quote(code)}."),
        };
    }

    private void Start(string code, ReadOnlySpan<char> line, bool isGlobal)
    {
        if (code is not ("A" or "I" or "E") && (isGlobal || code is not ("T" or "R" or "F" or "G" or "H")))
            throw lines.Error($"Expected {(isGlobal ? "A, I or E" : "T, R, A, I, E, F, G or H")} in column 2, but found {Printable.Quote(code)}.");
        if (!isGlobal && code != "T" && type is null)
            throw lines.Error("Expected a T card, which names the type, before this one.");

        if (code == "T")
        {
            StartType(Fields.Name(line, 2).ToString());
        }
        else if (code == "R")
        {
            Transform(new Card<T>(context, Section.End, lines.Number, line), type!);
        }
        else
        {
            pending = new(lines.Number, code[0], Name(line, 2), Name(line, 3), "");
            Append(line);
        }
    }

    private void Append(ReadOnlySpan<char> line)
    {
        foreach (char letter in Fields.Expression(line))
        {
            if (!char.IsWhiteSpace(letter))
                expression.Append(char.ToUpperInvariant(letter));
        }
    }

    private void StartType(string name)
    {
        int index = uses.TypeNames.Find(name);
        if (index == NameTable.Missing)
            throw lines.Error($"Expected a declared {uses.Noun} type, but found {Printable.Quote(name)}.{Spelling.Hint(name, uses.TypeNames)}");

        (type, scope) = (uses.Types[index], new(context, declared, globals));
        formula = new(scope.Graph, type.Inputs.Count);
        for (int k = 0; k < type.Parameters.Count; k++)
            scope.Bind(type.Parameters[k], scope.Graph.Parameter(k));
        for (int k = 0; k < type.Inputs.Count; k++)
            scope.Bind(type.Inputs[k], scope.Graph.Input(k));
    }

    private void Transform(Card<T> card, FunctionType<T> target)
    {
        int row = Position(target.Internals, card.Second.Text, card.Line, "an internal variable");
        if (!card.Third.IsEmpty)
            target.Transformation.Add(row, Position(target.Variables, card.Third.Text, card.Line, "an elemental variable"), card.Fourth);
        if (card.HasSecondPair)
            target.Transformation.Add(row, Position(target.Variables, card.Fifth.Text, card.Line, "an elemental variable"), card.Sixth);
    }

    private void Finish()
    {
        if (pending is null)
            return;

        Statement statement = pending with { Expression = expression.ToString() };
        pending = null;
        expression.Clear();
        switch (statement.Code)
        {
            case 'F':
                formula!.Value = scope.Number(statement);
                type!.Formula = formula;
                break;
            case 'G':
                int input = Input(statement.Second, statement.Line);
                (formula!.Gradient ??= new int[formula.InputCount])[input] = scope.Number(statement);
                break;
            case 'H':
                formula!.SetSecondDerivative(Input(statement.Second, statement.Line), Input(statement.Third, statement.Line), scope.Number(statement));
                break;
            default:
                scope.Assign(statement);
                break;
        }
    }

    // A group function has one variable, which its cards do not name.
    private int Input(string name, int line) =>
        uses.Noun == "group" && type!.Inputs.Count == 1 ? 0 : Position(type!.Inputs, name, line, "a variable");

    private int Position(NameTable table, string name, int line, string what)
    {
        int found = table.Find(name);
        for (int k = 0; found == NameTable.Missing && k < table.Count; k++)
            found = table.Span(k).Trim().Equals(name.AsSpan().Trim(), StringComparison.OrdinalIgnoreCase) ? k : found;
        return found != NameTable.Missing
            ? found
            : throw context.Error(
                line, $"Expected {what} of the type {Printable.Quote(type!.Name)}, but found {Printable.Quote(name)}.{Spelling.Hint(name, table)}");
    }
}
