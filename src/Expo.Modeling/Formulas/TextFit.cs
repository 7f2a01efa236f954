using Expo.Modeling.Fitting;

namespace Expo.Modeling.Formulas;

/// <summary>Fits a formula's text to named columns, and finds a start for the parameters that have none.</summary>
internal sealed class TextFit<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A fit from a later start replaces an earlier one if it has less than this share of its cost.
    private const double ClearlyLess = 0.999;

    private readonly TextFormula formula;
    private readonly string[] predictors, parameters;
    private readonly T[][] x;
    private readonly T[] y;

    public TextFit(TextFormula formula, IReadOnlyDictionary<string, T[]> columns)
    {
        (this.formula, predictors, parameters) = (formula, [.. formula.Names.Where(columns.ContainsKey)], [.. formula.Names.Except(columns.Keys)]);
        if (formula.Response is not { Names: [var first, ..] } response)
            throw new ArgumentException("The formula needs the column that it explains, and an equals sign, as in y = a*x + b.");
        if (response.Names.Except(columns.Keys).FirstOrDefault() is { } unknown)
            throw new ArgumentException($"{Printable.Quote(unknown)} is on the left of the formula, but is no column.{Spelling.Hint(unknown, columns.Keys)}");
        if (predictors.Length == 0 || parameters.Length == 0)
            throw new ArgumentException($"The right side of the formula has no {(parameters.Length == 0 ? "parameter: each name is a column" : "column")}.");
        foreach (string name in response.Names.Concat(predictors))
            Arguments<T>.RequireCount(Arguments<T>.Finite(columns[name], name).Length, name, columns[first].Length, first);

        x = Array.ConvertAll(predictors, name => columns[name]);
        y = Arguments<T>.Finite([.. columns[first].Select((_, row) => response.Evaluate(name => columns[name][row]))], response.ToString());
    }

    public FitResult<T> Solve(
        IReadOnlyDictionary<string, T>? start, IReadOnlyDictionary<string, T>? lower, IReadOnlyDictionary<string, T>? upper,
        FitOptions<T> options, Control<T> control)
    {
        (T[] given, T[] below, T[] above) =
            (Listed(start, T.NaN, "start"), Listed(lower, T.NegativeInfinity, "bound"), Listed(upper, T.PositiveInfinity, "bound"));
        (Deadline deadline, bool isComplete) = (Deadline.Of(control), !Array.Exists(given, T.IsNaN));
        T[] StartAt(T guess) => [.. given.Select((value, j) => !T.IsNaN(value) ? value
            : guess > below[j] && guess < above[j] ? guess
            : T.IsFinite(above[j] - below[j]) ? (below[j] / 2) + (above[j] / 2)
            : T.IsFinite(below[j]) ? below[j] + T.Abs(guess) : above[j] - T.Abs(guess))];

        FitResult<T>? best = null;
        foreach (T guess in Guesses().Take(isComplete || control.MaxRestarts == 0 ? 1 : int.MaxValue))
        {
            FitStatement<T> statement = FitStatement<T>.Traced(Curve, x, y, StartAt(guess), below, above, options with { Names = parameters });
            FitResult<T> fit = new Fitter<T>(statement with { HasOwnStart = isComplete }, deadline.Remainder(control)).Solve();
            best = best is null || IsBetter(fit, best) ? fit : best;
        }

        return best!;
    }

    private static bool IsBetter(FitResult<T> fit, FitResult<T> other) =>
        T.IsFinite(fit.Inform.Objective) && (fit.Status == Status.Solved && other.Status != Status.Solved
            ? !(other.Inform.Objective < ClearlyLess * fit.Inform.Objective)
            : !(fit.Inform.Objective >= ClearlyLess * other.Inform.Objective) && other.RSquared < T.One);

    /// <summary>A slow rate, a pure number, and a place or width. The rate is first, so that a wave gets its lowest frequency and no alias.</summary>
    private IEnumerable<T> Guesses()
    {
        (T least, T most) = x[0].Length > 0 ? (x[0].Min(), x[0].Max()) : (T.Zero, T.Zero);
        return new[] { T.One / (most - least), T.One, least < T.Zero ? (most - least) / 4 : (least / 2) + (most / 2) }.Where(T.IsNormal).Distinct();
    }

    private Expression<T> Curve(Expression<T>[] p, Expression<T>[] row) =>
        formula.ToExpression(name => Array.IndexOf(predictors, name) is >= 0 and int k ? row[k] : p[Array.IndexOf(parameters, name)]);

    private T[] Listed(IReadOnlyDictionary<string, T>? values, T absent, string what) => values?.Keys.Except(parameters).FirstOrDefault() is { } unknown
        ? throw new ArgumentException($"{Printable.Quote(unknown)} has a {what}, but the parameters are {string.Join(", ", parameters)}.")
        : Array.ConvertAll(parameters, name => values is null ? absent : values.GetValueOrDefault(name, absent));
}
