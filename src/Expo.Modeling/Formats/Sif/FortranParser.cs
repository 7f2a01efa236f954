namespace Expo.Modeling.Formats.Sif;

internal enum FortranType
{
    Real,
    Integer,
    Logical,
}

/// <summary>A node of an expression graph with its Fortran type. Integers are whole numbers in T.</summary>
internal readonly record struct Typed(int Node, FortranType Type);

/// <summary>Parses a Fortran 77 expression, in capitals and without blanks, into a graph, by precedence climbing.</summary>
internal sealed class FortranParser<T>(ReadContext context, int line, string text, ExpressionGraph<T> graph, Func<string, Typed> lookUp)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private int at, depth;

    private enum Precedence
    {
        Equivalence,
        Or,
        And,
        Relation,
        Sum,
        Product,
        Power,
    }

    private char Next => at < text.Length ? text[at] : '\0';

    public Typed Parse()
    {
        Typed value = Parse(Precedence.Equivalence);
        return at == text.Length ? value : throw Expected(Next == ',' ? "an operator (a number takes a decimal point, not a comma)" : "an operator");
    }

    private Typed Parse(Precedence weakest)
    {
        if (++depth > context.Limits.MaxNesting)
            throw context.Error(line, context.Limits.Exceeded("The expression nests too deeply", nameof(ReadLimits.MaxNesting)));
        if (!RuntimeHelpers.TryEnsureSufficientExecutionStack())
            throw context.Error(line, "The expression nests too deeply. Give parts of it to temporaries.");

        Typed left = Prefixed(weakest);
        while (PeekOperator() is ({ } symbol, Precedence precedence) && precedence >= weakest)
        {
            at += symbol.Length;
            left = Combine(symbol, precedence, left, Parse(precedence == Precedence.Power ? precedence : precedence + 1));
        }

        depth--;
        return left;
    }

    private Typed Prefixed(Precedence weakest)
    {
        if (Accept(".NOT."))
            return new(graph.Apply(Operation.Not, Logical(Parse(Precedence.Relation))), FortranType.Logical);
        if (Next is not ('+' or '-'))
            return Primary();

        bool negative = text[at++] == '-';
        Typed operand = Parse(weakest > Precedence.Product ? weakest : Precedence.Product);
        return operand with { Node = negative ? graph.Negate(Number(operand)) : Number(operand) };
    }

    private (string? Symbol, Precedence Precedence) PeekOperator() => text.AsSpan(at) switch
    {
        ['*', '*', ..] => ("**", Precedence.Power),
        ['=' or '/' or '<' or '>', '=', ..] => (text.Substring(at, 2), Precedence.Relation),
        ['<' or '>', ..] => (text.Substring(at, 1), Precedence.Relation),
        ['*' or '/', ..] => (text.Substring(at, 1), Precedence.Product),
        ['+' or '-', ..] => (text.Substring(at, 1), Precedence.Sum),
        ['.', .. var rest] when text.Substring(at, rest.IndexOf('.') + 2 is var length and > 1 ? length : 1) is var word => word switch
        {
            ".LT." or ".LE." or ".GT." or ".GE." or ".EQ." or ".NE." => (word, Precedence.Relation),
            ".AND." => (word, Precedence.And),
            ".OR." => (word, Precedence.Or),
            ".EQV." or ".NEQV." or ".XOR." => (word, Precedence.Equivalence),
            _ => default,
        },
        _ => default,
    };

    private Typed Combine(string symbol, Precedence precedence, Typed left, Typed right)
    {
        (int a, int b) = precedence < Precedence.Relation ? (Logical(left), Logical(right)) : (Number(left), Number(right));
        int node = symbol switch
        {
            "+" => graph.Add(a, b),
            "-" => graph.Subtract(a, b),
            "*" => graph.Multiply(a, b),
            "/" => graph.DivideExactly(a, b),
            "**" => new Calculus<T>(graph).Power(a, b),
            ".LT." or "<" => graph.Apply(Operation.Less, a, b),
            ".LE." or "<=" => graph.Apply(Operation.LessOrEqual, a, b),
            ".GT." or ">" => graph.Apply(Operation.Less, b, a),
            ".GE." or ">=" => graph.Apply(Operation.LessOrEqual, b, a),
            ".EQ." or "==" or ".EQV." => graph.Apply(Operation.Equal, a, b),
            ".AND." => graph.Apply(Operation.And, a, b),
            ".OR." => graph.Apply(Operation.Or, a, b),
            _ => graph.Apply(Operation.Not, graph.Apply(Operation.Equal, a, b)),
        };

        if (precedence <= Precedence.Relation)
            return new(node, FortranType.Logical);
        if (left.Type != FortranType.Integer || right.Type != FortranType.Integer)
            return new(node, FortranType.Real);
        return new(symbol is "/" or "**" ? graph.Apply(Operation.Truncate, node) : node, FortranType.Integer);
    }

    private Typed Primary()
    {
        if (Accept("("))
        {
            Typed inner = Parse(Precedence.Equivalence);
            return Accept(")") ? inner : throw Expected("')'");
        }

        if (Accept(".TRUE."))
            return new(ExpressionGraph<T>.One, FortranType.Logical);
        if (Accept(".FALSE."))
            return new(ExpressionGraph<T>.Zero, FortranType.Logical);
        if (char.IsAsciiDigit(Next) || Next == '.')
            return Literal();
        if (!char.IsAsciiLetter(Next))
            throw Expected("a number, a name or '('");

        int start = at;
        while (char.IsAsciiLetterOrDigit(Next) || Next == '_')
            at++;
        string name = text[start..at];
        return Accept("(") ? Call(name) : lookUp(name);
    }

    private Typed Literal()
    {
        int start = at;
        SkipDigits();
        int digitsEnd = at;

        // In 1.LT.X the point belongs to the operator.
        if (PeekOperator().Symbol is null && Accept("."))
            SkipDigits();
        if (Next is 'E' or 'D' or 'Q')
        {
            at++;
            at += Next is '+' or '-' ? 1 : 0;
            SkipDigits();
        }

        return NumberText.TryParse(text.AsSpan(start..at), out T value)
            ? new(graph.Constant(value), at == digitsEnd ? FortranType.Integer : FortranType.Real)
            : throw context.Error(line, NumberText.NotANumber(text.AsSpan(start..Math.Min(at + 1, text.Length))));
    }

    private Typed Call(string name)
    {
        if (Intrinsics.Find(name) is not { } function)
            throw context.Error(line, Intrinsics.Refusal(name));

        List<Typed> arguments = [];
        do
        {
            arguments.Add(Parse(Precedence.Equivalence));
            Number(arguments[^1]);
        }
        while (Accept(","));

        if (!Accept(")"))
            throw Expected("')'");
        if (arguments.Count < function.Arguments || (arguments.Count > function.Arguments && function.Name is not ("MIN" or "MAX")))
            throw context.Error(
                line, $"Expected {function.Arguments} {(function.Arguments == 1 ? "argument" : "arguments")} for {name}, but found {arguments.Count}.");
        return Intrinsics.Apply(graph, function, arguments);
    }

    private int Number(Typed value) =>
        value.Type != FortranType.Logical ? value.Node : throw context.Error(line, "Expected a number, but found a logical value.");

    private int Logical(Typed value) =>
        value.Type == FortranType.Logical ? value.Node : throw context.Error(line, "Expected a logical value, but found a number.");

    private void SkipDigits()
    {
        while (char.IsAsciiDigit(Next))
            at++;
    }

    private bool Accept(string symbol)
    {
        bool found = text.AsSpan(at).StartsWith(symbol);
        at += found ? symbol.Length : 0;
        return found;
    }

    private InputException Expected(string what) =>
        context.Error(line, $"Expected {what} in the expression, but found {(at < text.Length ? Printable.Quote(text.AsSpan(at)) : "its end")}.");
}
