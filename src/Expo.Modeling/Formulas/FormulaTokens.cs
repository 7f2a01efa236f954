namespace Expo.Modeling.Formulas;

internal enum TokenKind
{
    Number,
    Name,

    /// <summary>A name in brackets or backquotes, which is never a function or a constant.</summary>
    QuotedName,
    Symbol,
    End,
}

/// <summary>A word of a formula, and where it starts.</summary>
internal readonly record struct Token(TokenKind Kind, string Text, int Position)
{
    public bool Is(params ReadOnlySpan<string> symbols) => Kind == TokenKind.Symbol && symbols.Contains(Text);

    public override string ToString() => Kind == TokenKind.End ? "the end" : Printable.Quote(Text);
}

/// <summary>Splits a formula into words.</summary>
internal static class FormulaTokens
{
    // Each with what it means. A word processor's signs stand for the plain ones.
    private static readonly (string Written, string Meant)[] Symbols =
    [
        ("**", "^"), ("<=", "<="), (">=", ">="), ("~", "="), ("−", "-"), ("–", "-"), ("×", "*"), ("·", "*"),
        .. "+-*/^(),<>=".Select(symbol => (symbol.ToString(), symbol.ToString())),
    ];

    public static List<Token> Of(string text)
    {
        List<Token> tokens = [];
        for (int at = 0; at < text.Length;)
        {
            if (char.IsWhiteSpace(text[at]))
                at++;
            else
                tokens.Add(Next(text, ref at));
        }

        tokens.Add(new(TokenKind.End, "", text.Length));
        return tokens;
    }

    private static Token Next(string text, ref int at)
    {
        (int start, char first) = (at, text[at]);
        int Skip(int from, Func<char, bool> test) => from + text.Skip(from).TakeWhile(test).Count();
        if (char.IsLetter(first) || first == '_')
            return new(TokenKind.Name, text[start..(at = Skip(at, letter => char.IsLetterOrDigit(letter) || letter is '_' or (>= '₀' and <= '₉')))], start);

        if (char.IsAsciiDigit(first) || first == '.')
        {
            at = Skip(at, digit => char.IsAsciiDigit(digit) || digit == '.');
            if (text.AsSpan(at) is ['e' or 'E', >= '0' and <= '9', ..] or ['e' or 'E', '+' or '-', >= '0' and <= '9', ..])
                at = Skip(at + 2, char.IsAsciiDigit);
            return NumberText.TryParse(text.AsSpan(start..at), out double _)
                ? new(TokenKind.Number, text[start..at], start)
                : throw new FormulaException(start, $"{Printable.Quote(text.AsSpan(start..at))} is not a number.");
        }

        if (first is '[' or '`')
        {
            at = text.IndexOf(first == '[' ? ']' : '`', start + 1) + 1;
            return at > 0 && text[(start + 1)..(at - 1)].Trim() is { Length: > 0 } name
                ? new(TokenKind.QuotedName, name, start)
                : throw new FormulaException(start, $"Expected a name and a closing {(first == '[' ? ']' : '`')}.");
        }

        (string? written, string meant) = Array.Find(Symbols, symbol => text.AsSpan(start).StartsWith(symbol.Written, StringComparison.Ordinal));
        at += written?.Length ?? throw new FormulaException(start, $"{Printable.Quote([first])} has no meaning here.");
        return new(TokenKind.Symbol, meant, start);
    }
}
