using Expo.Modeling.Evaluation;

namespace Expo.Modeling;

/// <summary>The file that is being read, and what the caller asked of the reading.</summary>
internal sealed class ReadContext(TextInput input, ReadLimits limits, IProgress<double>? progress = null, CancellationToken cancellation = default)
{
    private double reported;

    public TextInput Input { get; } = input;

    public ReadLimits Limits { get; } = limits;

    public InputException Error(int line, string cause) => Input.Error(line, cause);

    /// <summary>The last step of a read: plans the evaluation.</summary>
    public Problem<T> Plan<T>(ProblemData<T> data, Network<T> network)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        const double ShareBeforePlanning = 0.7;
        Reach(ShareBeforePlanning);
        string file = Input.Name;
        var problem = new Problem<T>(data, network, cause => new InputException(file, 0, cause));
        Reach(1);
        return problem;
    }

    /// <summary>Reports the fraction that is done, which never goes back, and stops if the caller has cancelled.</summary>
    public void Reach(double fraction)
    {
        cancellation.ThrowIfCancellationRequested();
        if (fraction > reported)
            progress?.Report(reported = fraction);
    }
}
