namespace Expo.Modeling.Formats.Sif;

/// <summary>A card of a function part, with its continuations joined. The expression is in capitals and without blanks.</summary>
internal sealed record Statement(int Line, char Code, string Second, string Third, string Expression);

/// <summary>The Fortran names in force for the globals or for one type. An assignment binds a name to a new node.</summary>
internal sealed class FunctionScope<T>(ReadContext context, Dictionary<string, FortranType> declared, FunctionScope<T>? globals)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Dictionary<string, Typed> values = [];

    public ExpressionGraph<T> Graph { get; } = new();

    public void Bind(string name, int node) => values[name.Trim().ToUpperInvariant()] = new(node, FortranType.Real);

    public int Number(Statement statement) => Convert(statement, Parse(statement), FortranType.Real);

    /// <summary>Runs an A card, or an I or E card, which assigns only if a logical temporary is true or false.</summary>
    public void Assign(Statement statement)
    {
        string name = statement.Code == 'A' ? statement.Second : statement.Third;
        if (name.Length == 0)
            throw context.Error(statement.Line, "Expected the name of the temporary to assign to.");

        Typed value = Parse(statement);
        bool known = TryFind(name, out Typed old);
        FortranType type = known ? old.Type : declared.GetValueOrDefault(name, value.Type == FortranType.Logical ? value.Type : FortranType.Real);
        int node = Convert(statement, value, type);
        if (statement.Code != 'A')
        {
            int condition = Convert(statement, LookUp(statement, statement.Second), FortranType.Logical);
            if (known)
                node = statement.Code == 'I' ? Graph.Select(condition, node, old.Node) : Graph.Select(condition, old.Node, node);
        }

        values[name] = new(node, type);
    }

    private Typed Parse(Statement statement) =>
        new FortranParser<T>(context, statement.Line, statement.Expression, Graph, name => LookUp(statement, name)).Parse();

    private int Convert(Statement statement, Typed value, FortranType type)
    {
        if ((value.Type == FortranType.Logical) != (type == FortranType.Logical))
            throw context.Error(statement.Line, type == FortranType.Logical
                ? "Expected a logical value, but found a number."
                : "Expected a number, but found a logical value.");
        return type == FortranType.Integer && value.Type == FortranType.Real ? Graph.Apply(Operation.Truncate, value.Node) : value.Node;
    }

    private Typed LookUp(Statement statement, string name) => TryFind(name, out Typed value)
        ? value
        : throw context.Error(statement.Line,
            $"Expected a variable, a parameter or a temporary that has a value, but found {Printable.Quote(name)}.{Spelling.Hint(name, values.Keys)}");

    private bool TryFind(string name, out Typed value)
    {
        if (values.TryGetValue(name, out value))
            return true;
        if (globals is null || !globals.TryFind(name, out value))
            return false;

        // Globals depend on no variable, so they have been folded to constants.
        value = value with { Node = Graph.Constant(globals.Graph.ValueOf(value.Node)) };
        return true;
    }
}
