using Expo.Benchmarks.Reliability;
using Expo.Modeling;
using Expo.Mumps;

namespace Expo.Benchmarks.Distributed;

/// <summary>Solves a table's problems with the built-in solver and with MUMPS, and compares the endings.</summary>
internal sealed class AgreementBenchmark : IBenchmark
{
    private const double Tolerance = 1e-6, Seconds = 60;

    public string Name => "mumps-agreement";

    public string Usage => "TABLE [--only A,B]    under mpirun: statuses and objectives with MUMPS, beside the built-in solver's";

    public int Run(string[] arguments)
    {
        if (arguments is not [string table, ..])
        {
            Console.Error.WriteLine($"{Name} {Usage}");
            return 2;
        }

        return MumpsSession.Run(mumps =>
        {
            Console.WriteLine($"built in, then {mumps.Name}\n{Trial.Heading}");
            var control = new Control<double> { ClockTimeLimit = Seconds };
            List<(bool Status, double Difference, double Ratio)> results = [];
            foreach (TableRow row in ProblemTable.Read(table, ProblemTable.Option(arguments, "--only")))
            {
                Problem<double> problem = row.Read<double>();
                Outcome own = Trial.Run(row, problem, problem, control, Tolerance);
                Outcome other = Trial.Run(row, problem, problem, control with { LinearSolver = mumps }, Tolerance);
                double difference = Math.Abs(other.Objective - own.Objective) / Math.Max(1, Math.Abs(own.Objective));
                results.Add((own.Status == other.Status && own.Solved == other.Solved, difference, other.Seconds / own.Seconds));
                Console.WriteLine($"{own}\n{other} {difference,9:0.0e+00}");
            }

            int agreeing = results.Count(result => result.Status && result.Difference <= Tolerance);
            Console.WriteLine($"Of {results.Count}, {results.Count(result => result.Status)} have the same status, "
                + $"and {agreeing} also the same objective within {Tolerance:0e0}.");
            Console.WriteLine($"MUMPS takes {Math.Exp(results.Average(result => Math.Log(result.Ratio))):0.0} times as long, in geometric mean.");
            return agreeing == results.Count ? 0 : 1;
        });
    }
}
