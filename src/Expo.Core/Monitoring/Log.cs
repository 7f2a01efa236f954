namespace Expo.Monitoring;

/// <summary>The method's parameters, for a detailed log.</summary>
internal readonly record struct LogDetail<T>(T Tau, T Mu, T Delta, string Mode);

/// <summary>Writes the log that <see cref="Control{T}.PrintLevel"/> asks for.</summary>
internal sealed class Log<T>(Supervisor<T> supervisor)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Header = " iter         objective    primal      dual     compl      step";
    private const string DetailHeader = "       tau        mu     delta  mode";

    private bool headed;

    /// <summary>Whether the method's parameters and decisions are printed too.</summary>
    public bool IsDetailed => Control.PrintLevel >= 2;

    private Control<T> Control => supervisor.Control;

    public void Start() => headed = false;

    public void Iteration(in IterationReport<T> report, in LogDetail<T> detail)
    {
        if (Control.PrintLevel <= 0 || !IsPrinted(report.Iteration))
            return;
        if (!headed)
            Write(IsDetailed ? Header + DetailHeader : Header);

        headed = true;
        string line = Invariant($"{report.Iteration,5} {report.Objective,17:0.000000000e+00} {Brief(report.PrimalInfeasibility)} ")
            + Invariant($"{Brief(report.DualInfeasibility)} {Brief(report.ComplementarySlackness)} {Brief(report.StepLength)}");
        Write(IsDetailed ? $"{line} {Brief(detail.Tau)} {Brief(detail.Mu)} {Brief(detail.Delta)}  {detail.Mode}" : line);
    }

    public void Decision(string text)
    {
        if (IsDetailed && IsPrinted(supervisor.Iterations))
            Write("      " + text);
    }

    /// <summary>Says, at any level, in what precision the work is done.</summary>
    public void Note(string text)
    {
        if (Control.PrintLevel > 0 && IsPrinted(supervisor.Iterations))
            Write("      " + text);
    }

    public void Verdict(Status status, string message)
    {
        if (Control.PrintLevel <= 0 || Control.IsPrelude)
            return;

        TextWriter writer = status >= Status.Solved ? Control.Output ?? Console.Out : Control.ErrorOutput ?? Console.Error;
        writer.WriteLine(Invariant($"{Control.Prefix}Status {(int)status}. {message}"));
    }

    private static string Brief(T value) => Invariant($"{value,9:0.00e+00}");

    private bool IsPrinted(int iteration)
    {
        int first = Math.Max(0, Control.StartPrint);
        return iteration >= first && (Control.StopPrint < 0 || iteration <= Control.StopPrint) && (iteration - first) % Math.Max(1, Control.PrintGap) == 0;
    }

    private void Write(string line) => (Control.Output ?? Console.Out).WriteLine(Control.Prefix + line);
}
