using System.Globalization;
using static System.FormattableString;

namespace Expo.Ipopt;

/// <summary>
/// A log in Ipopt's layout, which clients parse. They take every line that starts with a digit for an iteration of ten columns,
/// so a column that has no counterpart here holds a dash.
/// </summary>
internal sealed class IpoptLog : IDisposable
{
    private const int NoticeLevel = 1, SummaryLevel = 3, RowsPerHeading = 10;

    private readonly IpoptOptions options;
    private readonly TextWriter console;
    private readonly StreamWriter? file;
    private int rows;

    public IpoptLog(IpoptOptions options, TextWriter console)
    {
        (this.options, this.console) = (options, console);
        file = options.OutputFile is null ? null : new(options.OutputFile, options.AppendsToFile);
    }

    public static string Version => $"Expo {typeof(IpoptLog).Assembly.GetName().Version?.ToString(3)}";

    /// <summary>The release of Ipopt whose options and interfaces are matched.</summary>
    public static Version MatchedVersion => new(3, 14, 19);

    public void Notice(string text) => Write(NoticeLevel, text);

    public void Start<T>(Nlp<T> problem)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (options.FileRead is { } path)
            Write(SummaryLevel, $"Using option file {Printable.Quote(path)}.");

        int equalities = Enumerable.Range(0, problem.M).Count(i => problem.CLower[i] == problem.CUpper[i]);
        Write(SummaryLevel, Invariant($"""
            This is {Version} in place of Ipopt, running with linear solver SparseLdl.

            Number of nonzeros in constraint Jacobian............: {problem.Jacobian.Rows.Length,8}
            Number of nonzeros in Lagrangian Hessian.............: {problem.Hessian?.Rows.Length ?? 0,8}
            Total number of variables............................: {problem.N,8}
            Total number of equality constraints.................: {equalities,8}
            Total number of inequality constraints...............: {problem.M - equalities,8}

            """));
    }

    public void Row<T>(IterationReport<T> report, T move)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (report.Iteration % options.PrintGap != 0 || Math.Max(options.PrintLevel, file is null ? 0 : options.FilePrintLevel) < IpoptOptions.IterationLevel)
            return;
        if (rows++ % RowsPerHeading == 0)
            Write(IpoptOptions.IterationLevel, "iter    objective    inf_pr   inf_du lg(mu)  ||d||  lg(rg) alpha_du alpha_pr  ls");

        // Ipopt's barrier parameter is the complementarity that it aims for.
        string mu = report.ComplementarySlackness > T.Zero ? Invariant($"{double.CreateSaturating(T.Log10(report.ComplementarySlackness)):0.0}") : "-";
        string length = Figure(report.StepLength, 2);
        Write(IpoptOptions.IterationLevel, Invariant(
            $"{report.Iteration,4} {Figure(report.Objective, 7),14} {Figure(report.PrimalInfeasibility, 2)} {Figure(report.DualInfeasibility, 2)} ")
            + Invariant($"{mu,5} {Figure(move, 2)}    -  {length} {length}   -"));
    }

    public void End<T>(Inform<T> inform, IpoptEnding ending)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        static string Twice(T value) => $"{Figure(value, 16),24}  {Figure(value, 16),24}";

        Write(SummaryLevel, Invariant($"""

            Number of Iterations....: {inform.Iterations}

            Objective...............: {Twice(inform.Objective)}
            Dual infeasibility......: {Twice(inform.DualInfeasibility)}
            Constraint violation....: {Twice(inform.PrimalInfeasibility)}
            Complementarity.........: {Twice(inform.ComplementarySlackness)}
            Overall NLP error.......: {Twice(T.Max(T.Max(inform.DualInfeasibility, inform.PrimalInfeasibility), inform.ComplementarySlackness))}

            Number of objective function evaluations             = {inform.FunctionEvaluations}
            Number of objective gradient evaluations             = {inform.GradientEvaluations}
            Number of Lagrangian Hessian evaluations             = {inform.HessianEvaluations}
            Total seconds in IPOPT                               = {inform.ClockTime.Total:0.000}

            """));
        Notice($"{Version}: {Printable.Escape(inform.Message)}");
        Notice($"EXIT: {ending.Words}");
    }

    public void Dispose() => file?.Dispose();

    private static string Figure<T>(T value, int decimals)
        where T : INumberBase<T> => double.CreateSaturating(value).ToString($"0.{new string('0', decimals)}e+00", CultureInfo.InvariantCulture);

    private void Write(int level, string text)
    {
        foreach (TextWriter? writer in (ReadOnlySpan<TextWriter?>)[options.PrintLevel >= level ? console : null, options.FilePrintLevel >= level ? file : null])
        {
            writer?.WriteLine(text);
            writer?.Flush();
        }
    }
}
