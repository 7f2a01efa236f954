using static Expo.Cli.Results.ResultJson;

namespace Expo.Cli.Results;

/// <summary>Writes a fit as one line of JSON.</summary>
internal static class FitJson
{
    public static string Of<T>(string name, TextFormula formula, FitResult<T> fit, int leftOut)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        static string Object(params IEnumerable<(string Key, string Json)> fields) =>
            $"{{{string.Join(',', fields.Select(field => $"{Text(field.Key)}:{field.Json}"))}}}";
        string List(Func<int, string> item) => $"[{string.Join(',', fit.Names.Select((_, j) => item(j)))}]";
        IReadOnlyList<(T Lower, T Upper)> intervals = fit.ConfidenceIntervals();
        return Object(
            ("format", Number(Format)), ("name", Text(name)), ("formula", Text(formula.ToString())),
            ("status", Number((int)fit.Status)), ("statusName", Text(fit.Status.ToString())), ("message", Text(fit.Message)),
            ("parameters", Object(fit.Names.Select((parameter, j) => (parameter, Object(
                ("value", Number(fit.Parameters[j])), ("standardError", Number(fit.StandardErrors[j])),
                ("lower", Number(intervals[j].Lower)), ("upper", Number(intervals[j].Upper))))))),
            ("undetermined", $"[{string.Join(',', fit.Undetermined.Select(j => Text(fit.Names[j])))}]"),
            ("correlation", List(i => List(j => Number(fit.Correlation[i, j])))),
            ("points", Number(fit.Residuals.Count)), ("rowsLeftOut", Number(leftOut)), ("degreesOfFreedom", Number(fit.DegreesOfFreedom)),
            ("sumOfSquares", Number(fit.SumOfSquares)), ("rSquared", Number(fit.RSquared)));
    }
}
