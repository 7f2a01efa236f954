namespace Expo.Monitoring;

/// <summary>The options in force, for the parts that outlive a change of them.</summary>
internal sealed class Settings<T>(Control<T> control)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public Control<T> Control { get; set; } = control;

    public bool Uses(Heuristic heuristic) => (Control.SwitchedOff & (1L << (int)heuristic)) == 0;
}
