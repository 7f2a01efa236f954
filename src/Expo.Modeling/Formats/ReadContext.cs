namespace Expo.Modeling.Formats;

/// <summary>The file that is being read, and what the caller asked of the reading.</summary>
internal sealed class ReadContext(TextInput input, ReadLimits limits, IProgress<double>? progress = null, CancellationToken cancellation = default)
{
    // The shares of a read that the file takes, and that all but the planning of the evaluation takes, for progress.
    private const double ShareOfFile = 0.6, ShareBeforePlanning = 0.7;

    // A file that is odd on every line should not bury the result.
    private const int MostWarnings = 10;

    private double reported;
    private bool isRelaxed;

    public TextInput Input { get; } = input;

    public ReadLimits Limits { get; } = limits;

    /// <summary>Whether to read a problem with integer variables as its continuous relaxation, and not refuse it.</summary>
    public bool RelaxesIntegers { get; init; }

    public List<string> Warnings { get; } = [];

    public InputException Error(int line, string cause) => Input.Error(line, cause);

    public void Warn(int line, string text)
    {
        if (Warnings.Count < MostWarnings)
            Warnings.Add(InputException.Describe(Input.Name, line, $"Warning: {text}"));
        else if (Warnings.Count == MostWarnings)
            Warnings.Add(InputException.Describe(Input.Name, 0, "Warning: Further warnings are left out."));
    }

    /// <summary>Refuses something discrete, unless the caller asked for the relaxation.</summary>
    public void Relax(int line, string what)
    {
        if (!RelaxesIntegers)
            throw Error(line, $"{what}, and Expo solves only continuous problems. "
                + "Use a mixed-integer solver, or solve the relaxation with --relax-integers (in code, ProblemFile.ReadRelaxation).");
        isRelaxed = true;
    }

    /// <summary>The last step of a read: plans the evaluation.</summary>
    public Problem<T> Plan<T>(ProblemData<T> data, Network<T> network)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Reach(ShareBeforePlanning);
        (data.Warnings, data.IsRelaxed) = (Warnings, isRelaxed);
        string file = Input.Name;
        var problem = new Problem<T>(data, network, cause => new InputException(file, 0, cause));
        Reach(1);
        return problem;
    }

    /// <summary>Reports the fraction of the file that has been read, and stops if the caller has cancelled.</summary>
    public void ReachInFile(double fraction) => Reach(ShareOfFile * fraction);

    // The fraction never goes back.
    private void Reach(double fraction)
    {
        cancellation.ThrowIfCancellationRequested();
        if (fraction > reported)
            progress?.Report(reported = fraction);
    }
}
