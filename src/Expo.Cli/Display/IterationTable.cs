namespace Expo.Cli.Display;

/// <summary>Prints a row for each iteration as it ends.</summary>
internal sealed class IterationTable(Screen screen)
{
    // On a terminal the heading comes again before it has scrolled out of sight.
    private const int RowsPerHeading = 20;

    private int rows;

    public void Add(Step step)
    {
        if (rows == 0 || (screen.IsTerminal && rows % RowsPerHeading == 0))
            screen.Line("  iter         objective     primal       dual      compl       step   seconds", Tone.Heading);
        rows++;
        screen.Line(Invariant(
            $"{step.Number,6} {step.Objective,17:0.000000000e+00} {Figures.Short(step.Primal),10} {Figures.Short(step.Dual),10} ")
            + Invariant(
                $"{Figures.Short(step.Complementarity),10} {(step.Length == 0 ? "" : Figures.Short(step.Length)),10} {step.Seconds,9:0.000}"));
    }
}
