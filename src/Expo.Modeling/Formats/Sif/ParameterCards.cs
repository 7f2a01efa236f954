namespace Expo.Modeling.Formats.Sif;

/// <summary>The cards that assign integer and real parameters.</summary>
internal sealed class ParameterCards<T>(NameResolver<T> names)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public void Run(Card<T> card)
    {
        if (card.Lead == 'I')
        {
            try
            {
                names.SetInteger(card, Integer(card));
            }
            catch (ArithmeticException error)
            {
                throw card.Error(error is DivideByZeroException ? "This divides an integer by zero." : "The result is too large for an integer.");
            }

            return;
        }

        names.SetReal(card, Real(card));
    }

    private static long Literal(Card<T> card) =>
        NumberText.TryParseInteger(card.FourthText.Replace(" ", "", StringComparison.Ordinal), out long value)
            ? value
            : throw card.Error(NumberText.NotANumber(card.FourthText, "a whole number in columns 25 to 36"));

    private static T Function(Card<T> card, T argument)
    {
        Operation operation = card.Third.Text switch
        {
            "ABS" => Operation.Abs,
            "SQRT" => Operation.Sqrt,
            "EXP" => Operation.Exp,
            "LOG" => Operation.Log,
            "LOG10" => Operation.Log10,
            "SIN" => Operation.Sin,
            "COS" => Operation.Cos,
            "TAN" => Operation.Tan,
            "ARCSIN" => Operation.Asin,
            "ARCCOS" => Operation.Acos,
            "ARCTAN" => Operation.Atan,
            "HYPSIN" => Operation.Sinh,
            "HYPCOS" => Operation.Cosh,
            "HYPTAN" => Operation.Tanh,
            _ => throw card.Error("Expected ABS, SQRT, EXP, LOG, LOG10, SIN, COS, TAN, ARCSIN, ARCCOS, "
                + $"ARCTAN, HYPSIN, HYPCOS or HYPTAN, but found {Printable.Quote(card.Third.Text)}."),
        };
        T value = Arithmetic<T>.Apply(operation, argument, T.Zero, T.Zero);
        return T.IsNaN(value) ? throw card.Error($"{card.Third.Text} has no value at {NumberText.Format(argument)}.") : value;
    }

    private long Integer(Card<T> card)
    {
        if (card.Tail == 'E')
            return Literal(card);
        if (card.Tail == 'R')
            return long.CreateChecked(T.Truncate(names.Real(card, card.Third)));

        long third = names.Integer(card, card.Third);
        return checked(card.Tail switch
        {
            'A' => Literal(card) + third,
            'S' => Literal(card) - third,
            'M' => Literal(card) * third,
            'D' => Literal(card) / third,
            '+' => third + names.Integer(card, card.Fifth),
            '-' => third - names.Integer(card, card.Fifth),
            '*' => third * names.Integer(card, card.Fifth),
            '/' => third / names.Integer(card, card.Fifth),
            _ => third,
        });
    }

    private T Real(Card<T> card) => card.Tail switch
    {
        'E' => card.Fourth,
        'I' => T.CreateChecked(names.Integer(card, card.Third)),
        'F' => Function(card, card.Fourth),
        '(' => Function(card, names.Real(card, card.Fifth)),
        'A' => card.Fourth + names.Real(card, card.Third),
        'S' => card.Fourth - names.Real(card, card.Third),
        'M' => card.Fourth * names.Real(card, card.Third),
        'D' => card.Fourth / names.Real(card, card.Third),
        '+' => names.Real(card, card.Third) + names.Real(card, card.Fifth),
        '-' => names.Real(card, card.Third) - names.Real(card, card.Fifth),
        '*' => names.Real(card, card.Third) * names.Real(card, card.Fifth),
        '/' => names.Real(card, card.Third) / names.Real(card, card.Fifth),
        _ => names.Real(card, card.Third),
    };
}
