using System.Text;

namespace Expo.Modeling.Ampl;

/// <summary>Writes the .sol file from which AMPL, Pyomo and JuMP read a solver's answer. All three take its text form.</summary>
internal static class SolWriter
{
    /// <summary>Writes the answer to a problem that came from a .nl file, and leaves the stream open.</summary>
    /// <param name="stream">Where to write.</param>
    /// <param name="problem">The problem.</param>
    /// <param name="solution">Its answer. The multipliers, in the problem's own sense, are AMPL's dual values.</param>
    /// <param name="message">What the modelling system will show.</param>
    public static void Write<T>(Stream stream, Problem<T> problem, Solution<T> solution, string message)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        NlHeader header = problem.Data.AmplHeader ?? throw new ArgumentException("The problem was not read from a .nl file.", nameof(problem));
        bool hasPoint = !T.IsNaN(solution.Objective);
        Write(stream, header, solution.Status, message, hasPoint ? solution.X.Span : [], hasPoint ? solution.Y.Span : []);
    }

    /// <summary>AMPL's solve_result_num: 0–99 solved, 200–299 infeasible, 300–399 unbounded, 400–499 limit, 500–599 failure.</summary>
    public static int ResultCode(Status status) => status switch
    {
        Status.Solved => 0,
        Status.Infeasible => 200,
        Status.InconsistentBounds => 201,
        Status.Unbounded => 300,
        Status.IterationLimit => 400,
        Status.TimeLimit => 401,
        Status.Stopped => 402,
        _ => 500 + Math.Abs((int)status),
    };

    private static void Write<T>(Stream stream, NlHeader header, Status status, string message, ReadOnlySpan<T> x, ReadOnlySpan<T> y)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true) { NewLine = "\n" };

        // One line: an empty one would end the message, and a name in it could pass for the rest of the file.
        writer.WriteLine(string.IsNullOrWhiteSpace(message) ? status.ToString() : Printable.Escape(message.ReplaceLineEndings(" ")));
        writer.WriteLine();
        if (header.Options.Length > 0)
        {
            // Two more options than there are announce the tolerance.
            writer.WriteLine("Options");
            foreach (int count in (int[])[header.Options.Length + (header.BoundTolerance is null ? 0 : 2), .. header.Options, header.Constraints, y.Length, header.Variables, x.Length])
                writer.WriteLine(NumberText.Format(count));
            if (header.BoundTolerance is { } tolerance)
                writer.WriteLine(NumberText.Format(tolerance));
        }

        foreach (T value in y)
            writer.WriteLine(NumberText.Format(value));
        foreach (T value in x)
            writer.WriteLine(NumberText.Format(value));
        writer.WriteLine("objno 0 " + NumberText.Format(ResultCode(status)));
    }
}
