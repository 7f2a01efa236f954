namespace Expo.Modeling.Formulas;

/// <summary>One step of a formula in postfix order: a number, a name, or an operator or function of the values before it.</summary>
internal readonly record struct FormulaStep(TokenKind Kind, string Text, int Operands = 0);

/// <summary>Parses by recursive descent. A power binds tighter than a sign, and groups from the right.</summary>
internal sealed class FormulaParser(List<Token> tokens)
{
    private List<FormulaStep> steps = [];
    private int next, depth;

    private Token Next => tokens[next];

    /// <summary>The side before an equals sign, if there is one, and the rest.</summary>
    public (List<FormulaStep>? Left, List<FormulaStep> Right) Parse()
    {
        Sum();
        List<FormulaStep>? left = null;
        if (TryTake("=") is not null)
        {
            (left, steps) = (steps, []);
            Sum();
        }

        return Next.Kind == TokenKind.End ? (left, steps) : throw Unexpected("an operator");
    }

    private string? TryTake(params ReadOnlySpan<string> symbols) => Next.Is(symbols) ? tokens[next++].Text : null;

    private string Take(string expected, params ReadOnlySpan<string> symbols) => TryTake(symbols) ?? throw Unexpected(expected);

    private FormulaException Unexpected(string expected) => new(Next.Position, $"Expected {expected}, but found {Next}."
        + (Next.Kind is not (TokenKind.Symbol or TokenKind.End) || Next.Is("(") ? " Write * for a product, and put a name with spaces in [brackets]."
            : Next.Is(",") && tokens[next + 1].Kind == TokenKind.Number ? " Write a decimal point, not a comma."
            : Next.Is("<", "<=", ">", ">=") ? " A comparison belongs in if(a < b, then, otherwise)." : ""));

    private void Sum() => Chain(Product, "+", "-");

    private void Product() => Chain(Signed, "*", "/");

    private void Chain(Action operand, params ReadOnlySpan<string> symbols)
    {
        operand();
        while (TryTake(symbols) is { } symbol)
        {
            operand();
            steps.Add(new(TokenKind.Symbol, symbol, 2));
        }
    }

    private void Signed()
    {
        if (++depth > TextFormula.MaxNesting)
            throw new FormulaException(Next.Position, Invariant($"It nests more than {TextFormula.MaxNesting} deep, which is the limit."));

        if (TryTake("+", "-") is { } sign)
        {
            Signed();
            steps.Add(new(TokenKind.Symbol, sign, 1));
        }
        else
        {
            Primary();
            if (TryTake("^") is { } power)
            {
                Signed();
                steps.Add(new(TokenKind.Symbol, power, 2));
            }
        }

        depth--;
    }

    private void Primary()
    {
        Token token = Next;
        if (token.Kind == TokenKind.End || (token.Kind == TokenKind.Symbol && !token.Is("(")))
            throw new FormulaException(token.Position, $"Expected a number, a name or '(', but found {token}.");

        next++;
        if (token.Is("("))
        {
            Sum();
            Take(Invariant($"')' for the '(' at column {token.Position + 1}"), ")");
        }
        else if (token.Kind == TokenKind.Name && TryTake("(") is not null)
        {
            Call(token);
        }
        else
        {
            steps.Add(token is { Kind: TokenKind.Name, Text: "pi" or "Pi" or "PI" or "π" } ? new(TokenKind.Symbol, "pi")
                : new(token.Kind == TokenKind.Number ? token.Kind : TokenKind.Name, token.Text));
        }
    }

    private void Call(Token function)
    {
        string name = function.Text.ToLowerInvariant();
        if (FormulaFunctions.Arity(name) is not { } count)
        {
            string hint = name.Length > 2 ? Spelling.Hint(name, FormulaFunctions.Names) : "";
            throw new FormulaException(function.Position, $"There is no function {function}.{(hint.Length > 0 ? hint : " Write * for a product.")}");
        }

        for (int k = 0; k < count; k++)
        {
            Sum();
            if (k == 0 && name == "if")
            {
                name = Take("a comparison", "<", "<=", ">", ">=");
                Sum();
            }

            Take(Invariant($"{(k + 1 < count ? "','" : "')'")}, since {function.Text} takes {count} argument{(count > 1 ? "s" : "")}"),
                k + 1 < count ? "," : ")");
        }

        steps.Add(new(TokenKind.Symbol, name, char.IsLetter(name[0]) ? count : count + 1));
    }
}
