using Expo.Cli.Plotting;
using Expo.Cli.Tables;

namespace Expo.Cli.Commands;

/// <summary>expo fit TABLE FORMULA</summary>
internal static class FitCommand<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The places at which a plot takes the curve.
    private const int CurvePlaces = 600;

    public static ExitCode Run(Options options, Host host)
    {
        (FitRequest request, string path, Control<T> control) = (options.Fit, options.Files[0], options.ToControl<T>(host));
        if (request is { Weights: not null, Sigma: not null })
            throw new UsageException("--weights and --sigma say the same thing; give one.");
        if (Parse(request.Formula, host.Error) is not { } formula)
            return ExitCode.BadInput;
        if (formula.Response is not { Names.Count: > 0 } response)
            throw new UsageException("The formula needs the column that it explains, and an equals sign, as in \"y = a*x + b\".");

        using PlotFile? plot = options.Plot is null ? null : new(options.Plot, [path]);
        (TextInput input, string? weighting) = (TextInput.Open(path, options.Limits), request.Weights ?? request.Sigma);
        Table<T> table = Table<T>.Read(input, [.. response.Names, .. weighting is null ? [] : new[] { weighting }], [.. formula.Names], request.DecimalMark);
        T[] observed = Each(input, table, $"{response}", "finite", T.IsFinite, row => response.Evaluate(name => table.Columns[name][row]));
        T[]? weights = weighting is null ? null
            : request.Sigma is null ? Each(input, table, weighting, "0 or more", value => value >= T.Zero, row => table.Columns[weighting][row])
            : Array.ConvertAll(Each(input, table, weighting, "positive", value => value > T.Zero, row => table.Columns[weighting][row]), s => T.One / s / s);

        foreach (int line in table.Summaries)
            host.Error.WriteLine($"expo: {InputException.Describe(input.Name, line, "This row is labelled as a summary, and is left out.")}");

        using var signals = new Signals(host.Interrupt);
        FitResult<T> fit = Fit(request, formula, table, weights, control);
        if (options.Json)
            host.Output.Write(FitJson.Of(TextInput.Stem(path), formula, fit, table.LeftOut) + "\n");
        else
            Print(host.Output, fit, table.LeftOut);
        plot?.Commit((stream, isSvg) => Plot(formula, table, observed, fit, isWeighted: weights is not null).Write(stream, isSvg));
        return fit.Status == Status.Solved ? ExitCode.Success : ExitCode.NotSolved;
    }

    /// <summary>Shows a mistake under its column, with some of the text around it.</summary>
    private static TextFormula? Parse(string text, TextWriter errors)
    {
        const int Around = 60;
        try
        {
            return TextFormula.Parse(text);
        }
        catch (FormulaException mistake)
        {
            (int at, int first) = (mistake.Column - 1, Math.Max(0, mistake.Column - 1 - Around));
            errors.WriteLine($"expo: {Printable.Escape(mistake.Message)}");
            errors.WriteLine($"    {Printable.Escape(text[first..Math.Min(text.Length, at + Around)])}");
            errors.WriteLine($"    {new string(' ', Printable.Escape(text[first..at]).Length)}^");
            return null;
        }
    }

    private static T[] Each(TextInput input, Table<T> table, string name, string expected, Predicate<T> isValid, Func<int, T> value) =>
        [.. table.Lines.Select((line, row) => value(row) is var found && isValid(found)
            ? found
            : throw input.Error(line, Invariant($"{Printable.Quote(name)} is {found}, but must be {expected}.")))];

    private static FitResult<T> Fit(FitRequest request, TextFormula formula, Table<T> table, T[]? weights, Control<T> control)
    {
        static Dictionary<string, T> Numbers(Dictionary<string, Setting> list) => list.ToDictionary(entry => entry.Key, entry => entry.Value.Real<T>());
        try
        {
            return formula.Fit(
                table.Columns, Numbers(request.Start), Numbers(request.Lower), Numbers(request.Upper),
                new() { Weights = weights, AbsoluteWeights = request.Sigma is not null, Loss = request.Loss, LossScale = request.LossScale?.Accuracy<T>() },
                control);
        }
        catch (ArgumentException error)
        {
            throw new UsageException(error.Message.Split(" (Parameter '")[0]);
        }
    }

    private static void Print(TextWriter output, FitResult<T> fit, int leftOut)
    {
        foreach (ReadOnlySpan<char> line in fit.ToString().EnumerateLines())
            output.WriteLine(Printable.Escape(line.ToString()));
        if (leftOut > 0)
            output.WriteLine(Invariant($"{leftOut} row{(leftOut == 1 ? " with an empty cell was" : "s with an empty cell were")} left out."));
    }

    // A new point's band needs its weight, so a weighted fit has none.
    private static FitPlot Plot(TextFormula formula, Table<T> table, T[] observed, FitResult<T> fit, bool isWeighted)
    {
        static double Real(T value) => double.CreateSaturating(value);
        static (double, double) Band((T Lower, T Upper) band) => (Real(band.Lower), Real(band.Upper));
        (string? predictor, (double, double) none) = (formula.Names.Except(fit.Names).ToArray() is [var only] ? only : null, (double.NaN, double.NaN));
        T[] x = predictor is null ? [.. observed.Zip(fit.Residuals, (y, residual) => y - residual)] : table.Columns[predictor];
        (T least, T most) = (x.Min(), x.Max());
        IEnumerable<T> places = Enumerable.Range(0, CurvePlaces + 1).Select(k => T.Lerp(least, most, T.CreateChecked(k) / T.CreateChecked(CurvePlaces)));
        return new(
            formula + (fit.Status == Status.Solved ? "" : " (not converged)"),
            (predictor ?? "fitted value", $"{formula.Response}"),
            [.. x.Zip(observed, fit.Residuals).Select(row => (Real(row.First), Real(row.Second), Real(row.Third)))],
            [.. places.Select(at => predictor is null ? (Real(at), Real(at), none, none)
                : (Real(at), Real(fit.Predict(at)), Band(fit.ConfidenceBand(at)), isWeighted ? none : Band(fit.PredictionBand(at))))]);
    }
}
