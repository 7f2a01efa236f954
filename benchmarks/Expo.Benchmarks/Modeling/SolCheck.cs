using Expo.Modeling;
using Expo.Modeling.Formats.Ampl;

namespace Expo.Benchmarks.Modeling;

internal sealed class SolCheck : IBenchmark
{
    // Enough for most to be solved; the rest give other result codes to read back.
    private const int Iterations = 30;

    public string Name => "sol-check";

    public string Usage => "NL_FOLDER: writes a .sol file for each problem, and has the AMPL Solver Library read it back";

    public int Run(string[] arguments)
    {
        if (arguments.Length == 0)
            return Help.Show(this);

        var asl = new Asl();
        string sol = Path.GetTempFileName();
        (int count, int wrong) = (0, 0);
        SortedSet<int> codes = [];
        foreach (string path in Directory.GetFiles(arguments[0], "*.nl").Order(StringComparer.Ordinal))
        {
            if (TryRead(path) is not { Problem: var problem } file)
                continue;

            Solution<double> solution = problem.Solve(new() { MaxIterations = Iterations });
            using (FileStream stream = File.Create(sol))
                SolWriter.Write(stream, file, solution, solution.Message, solution.Status.ToString());

            double[] x = new double[problem.VariableCount], y = new double[problem.ConstraintCount];
            (int code, string message) = asl.Open(path).ReadSolution(sol, x, y);
            bool samePoint = double.IsNaN(solution.Objective) || (solution.X.Span.SequenceEqual(x) && solution.Y.Span.SequenceEqual(y));
            count++;
            codes.Add(code);
            if (code != SolWriter.ResultCode(solution.Status) || !message.StartsWith(solution.Message, StringComparison.Ordinal) || !samePoint)
                Console.WriteLine($"{++wrong}. {problem.Name}: read back code {code}, {(samePoint ? "the same" : "another")} point and \"{message}\"");
        }

        File.Delete(sol);
        Console.WriteLine($"{count - wrong} of {count} read back with the same message, code, x and y, bit for bit; codes: {string.Join(", ", codes)}");
        return wrong == 0 && count > 0 ? 0 : 1;
    }

    private static NlFile<double>? TryRead(string path)
    {
        try
        {
            return new NlReader<double>(ProblemFile.Open(path, null, relaxesIntegers: false, null, default)).Read();
        }
        catch (InputException error)
        {
            Console.WriteLine($"skipped: {error.Message}");
            return null;
        }
    }
}
