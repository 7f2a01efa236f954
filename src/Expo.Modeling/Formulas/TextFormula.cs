using Expo.Modeling.Formulas;

namespace Expo.Modeling;

/// <summary>A formula that someone has typed, such as <c>y = a*exp(-k*t) + c</c>. It can only do arithmetic, and any number of threads may use it.</summary>
public sealed class TextFormula
{
    /// <summary>The most characters of a formula.</summary>
    public const int MaxLength = 10_000;

    /// <summary>The most levels of brackets, calls, signs and powers inside each other.</summary>
    public const int MaxNesting = 100;

    private readonly List<FormulaStep> steps;
    private readonly string text;

    private TextFormula(List<FormulaStep> steps, string text, TextFormula? response) =>
        (this.steps, this.text, Response, Names) =
            (steps, text, response, [.. steps.Where(step => step.Kind == TokenKind.Name).Select(step => step.Text).Distinct()]);

    /// <summary>The side before the equals sign; null if there is none. All else refers to the side after it.</summary>
    public TextFormula? Response { get; }

    /// <summary>The names in the formula, in the order of their first use. Letter case tells them apart.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>Reads a formula.</summary>
    /// <param name="text">The formula, with or without a response and an equals sign before it.</param>
    /// <exception cref="FormulaException">It has a mistake, or passes a limit.</exception>
    public static TextFormula Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        if (text.Length > MaxLength)
            throw new FormulaException(MaxLength, Invariant($"It has {text.Length} characters, but the limit is {MaxLength}."));

        List<Token> tokens = FormulaTokens.Of(text);
        (List<FormulaStep>? left, List<FormulaStep> right) = new FormulaParser(tokens).Parse();
        return new(right, text.Trim(), left is null ? null : new(left, text[..tokens.Find(token => token.Is("=")).Position].Trim(), null));
    }

    /// <summary>The formula as an expression, for a model, a fit or a function.</summary>
    /// <typeparam name="T">The floating-point type, in which its numbers are read.</typeparam>
    /// <param name="meaning">Gives what a name stands for.</param>
    public Expression<T> ToExpression<T>(Func<string, Expression<T>> meaning)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(meaning);
        List<Expression<T>> stack = [];
        foreach (FormulaStep step in steps)
        {
            Expression<T>[] operands = [.. stack[^step.Operands..]];
            stack.RemoveRange(stack.Count - operands.Length, operands.Length);
            stack.Add(step.Kind switch
            {
                TokenKind.Number => T.Parse(step.Text, NumberStyles.Float, CultureInfo.InvariantCulture),
                TokenKind.Name => meaning(step.Text) ?? throw new ArgumentException($"There is no meaning for {Printable.Quote(step.Text)}.", nameof(meaning)),
                _ => FormulaFunctions.Apply(step.Text, operands),
            });
        }

        return stack[0];
    }

    /// <summary>The formula's value.</summary>
    /// <typeparam name="T">The floating-point type.</typeparam>
    /// <param name="value">Gives the value of a name.</param>
    public T Evaluate<T>(Func<string, T> value)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(value);
        return ToExpression<T>(name => value(name)).Constant;
    }

    /// <summary>
    /// Fits the formula to its response. The names of columns are its predictors and the others its parameters, each in the order of <see cref="Names"/>.
    /// </summary>
    /// <typeparam name="T">The floating-point type.</typeparam>
    /// <param name="columns">The data, by name.</param>
    /// <param name="start">A guess for some of the parameters. The others are searched for.</param>
    /// <param name="lower">A lower bound for some of them.</param>
    /// <param name="upper">An upper bound for some of them.</param>
    /// <param name="options">Weights, constraints and a robust loss.</param>
    /// <param name="control">Limits, cancellation, progress and the log.</param>
    /// <exception cref="ArgumentException">There is no response, predictor or parameter, a name is unknown, or the data are not finite.</exception>
    public FitResult<T> Fit<T>(
        IReadOnlyDictionary<string, T[]> columns, IReadOnlyDictionary<string, T>? start = null, IReadOnlyDictionary<string, T>? lower = null,
        IReadOnlyDictionary<string, T>? upper = null, FitOptions<T>? options = null, Control<T>? control = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(columns);
        return new TextFit<T>(this, columns).Solve(start, lower, upper, options ?? new(), control ?? new());
    }

    /// <summary>The text, with any response.</summary>
    public override string ToString() => text;
}
