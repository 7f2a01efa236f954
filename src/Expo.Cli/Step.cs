namespace Expo.Cli;

/// <summary>One iteration as the table and the plot show it, for which double is enough in any precision.</summary>
internal sealed record Step(int Number, double Objective, double Primal, double Dual, double Complementarity, double Length, double Seconds)
{
    public static Step Of<T>(IterationReport<T> report)
        where T : unmanaged, IFloatingPointIeee754<T> => new(
            report.Iteration,
            double.CreateSaturating(report.Objective),
            double.CreateSaturating(report.PrimalInfeasibility),
            double.CreateSaturating(report.DualInfeasibility),
            double.CreateSaturating(report.ComplementarySlackness),
            double.CreateSaturating(report.StepLength),
            report.Seconds);
}
