using System.Globalization;
using Expo.Modeling;

namespace Expo.Tests;

/// <summary>A problem in a file, with its row in the table of right outcomes beside it.</summary>
internal sealed class KnownCase(string folder, IReadOnlyDictionary<string, string> row)
{
    // How near, relatively, a variable must be to the value that the table gives for it.
    private const double VariableAccuracy = 0.02;

    // The same for the objective, where the table gives no tolerance.
    private const double ObjectiveAccuracy = 1e-5;

    public string Name => row["name"];

    public string Kind => row["kind"];

    public bool IsInfeasible => row["status"] == "-5";

    private static string[] Extensions => [".nl", ".mps", ".mps.gz"];

    /// <summary>Linear and quadratic programs, whose table gives a kind and a reference objective.</summary>
    public static KnownCase[] Programs(string folder) =>
    [
        .. Table.Read(Path.Combine(folder, "problems.tsv")).Select(row => new KnownCase(folder, new Dictionary<string, string>(row)
        {
            ["status"] = row["kind"] == "infeasible" ? "-5" : "0",
            ["objective"] = row["reference_objective"],
        })),
    ];

    public static KnownCase[] In(string folder) => [.. Table.Read(Path.Combine(folder, "outcomes.tsv")).Select(row => new KnownCase(folder, row))];

    public Problem<double> Read() => ProblemFile.Read<double>(Extensions.Select(extension => Path.Combine(folder, Name + extension)).First(File.Exists));

    /// <summary>Whether a status and an objective are the table's.</summary>
    public bool IsRight(Status status, double objective) => (int)status == row.Number("status") && (status != Status.Solved || HasObjective(objective));

    public CaseResult Solve(Control<double> control)
    {
        Problem<double> problem = Read();
        var answer = Answer<double>.Of(problem, control);
        Judgement check = answer.Judge(problem, Judgement.Tolerance);
        Status status = answer.Inform.Status;
        bool isRight = row["status"] == "no success" ? status is not (Status.Solved or Status.Unbounded)
            : IsRight(status, check.Objective) && (status != Status.Solved || HasVariable(answer.X));
        return new(Name, answer.Inform, answer.X, check.Objective, isRight) { Check = check };
    }

    private bool HasObjective(double objective) =>
        (row.GetValueOrDefault("objectives") ?? row["objective"]).Split([" or ", " "], StringSplitOptions.RemoveEmptyEntries)
            .Any(right => Math.Abs(double.Parse(right, CultureInfo.InvariantCulture) - objective) <= (row.ContainsKey("tolerance")
                ? row.Number("tolerance")
                : ObjectiveAccuracy * Math.Max(1, Math.Abs(objective))));

    private bool HasVariable(double[] x) =>
        row.Number("variable") is not (>= 0 and double index)
            || Math.Abs(x[(int)index] - row.Number("value")) <= VariableAccuracy * Math.Abs(row.Number("value"));
}
