namespace Expo.Modeling.Formats.Ampl;

/// <summary>Writes the .sol file from which AMPL, Pyomo and JuMP read a solver's answer. All three take its text form.</summary>
internal static class SolWriter
{
    /// <summary>Writes the answer to a problem that came from a .nl file, and leaves the stream open.</summary>
    /// <param name="stream">Where to write.</param>
    /// <param name="file">The file.</param>
    /// <param name="solution">Its answer. The multipliers, in the problem's own sense, are AMPL's dual values.</param>
    /// <param name="message">What the modelling system will show.</param>
    /// <param name="verdict">A second line for it. Pyomo's APPSI reads the ending from that line, and counts on there being two.</param>
    public static void Write<T>(Stream stream, NlFile<T> file, Solution<T> solution, string message, string verdict)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        NlHeader header = file.Header;
        using var writer = new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true) { NewLine = "\n" };

        // An empty line would end the message, and a name in it could pass for the rest of the file.
        foreach (string line in (string[])[message, verdict])
            writer.WriteLine(string.IsNullOrWhiteSpace(line) ? solution.Status.ToString() : Printable.Escape(line.ReplaceLineEndings(" ")));
        writer.WriteLine();
        if (header.Options.Length > 0)
        {
            // Two more options than there are announce the tolerance.
            writer.WriteLine("Options");
            foreach (int count in (int[])[header.Options.Length + (header.BoundTolerance is null ? 0 : 2),
                .. header.Options, header.Constraints, solution.Y.Length, header.Variables, solution.X.Length])
                writer.WriteLine(NumberText.Format(count));
            if (header.BoundTolerance is { } tolerance)
                writer.WriteLine(NumberText.Format(tolerance));
        }

        foreach (T value in (T[])[.. solution.Y.Span, .. solution.X.Span])
            writer.WriteLine(Number(value));
        writer.WriteLine("objno 0 " + NumberText.Format(ResultCode(solution.Status)));
        WriteBoundMultipliers(writer, file.Problem.Data, solution.Z.ToArray());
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

    // As Ipopt does, it lists each bound that exists, with z in the problem's own sense, and the upper ones first.
    private static void WriteBoundMultipliers<T>(StreamWriter writer, ProblemData<T> data, T[] z)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        const int RealOfVariables = 4;
        void Suffix(string name, Func<int, bool> isListed, Func<int, T> value)
        {
            int[] listed = [.. Enumerable.Range(0, z.Length).Where(isListed)];
            writer.WriteLine(Invariant($"suffix {RealOfVariables} {listed.Length} {name.Length + 1} 0 0\n{name}"));
            foreach (int j in listed)
                writer.WriteLine($"{NumberText.Format(j)} {Number(value(j))}");
        }

        bool IsAtLower(int j) => !T.IsFinite(data.VariableUpper[j]) || (T.IsFinite(data.VariableLower[j]) && z[j] > T.Zero != data.Maximize);

        Suffix("ipopt_zU_out", j => T.IsFinite(data.VariableUpper[j]), j => IsAtLower(j) ? T.Zero : z[j]);
        Suffix("ipopt_zL_out", j => T.IsFinite(data.VariableLower[j]), j => IsAtLower(j) ? z[j] : T.Zero);
        Suffix("rc", _ => true, j => z[j]);
    }

    // Not every caller can read a value that is not finite.
    private static string Number<T>(T value)
        where T : unmanaged, IFloatingPointIeee754<T> => NumberText.Format(T.IsFinite(value) ? value : T.Zero);
}
