namespace Expo.Method;

/// <summary>Counts the steps of a run, and those in a row that went badly.</summary>
internal sealed class StepRecord
{
    public int Taken { get; private set; }

    /// <summary>Line searches that found nothing.</summary>
    public int Failed { get; private set; }

    /// <summary>Steps that went a small share of the way.</summary>
    public int Short { get; private set; }

    /// <summary>Steps that hardly changed v.</summary>
    public int Tiny { get; private set; }

    public void Reset() => (Taken, Failed, Short, Tiny) = (0, 0, 0, 0);

    public void Forgive() => (Failed, Short, Tiny) = (0, 0, 0);

    public void AddFailure() => Failed++;

    public void AddStep(bool isShort, bool isTiny) => (Taken, Failed, Short, Tiny) = (Taken + 1, 0, isShort ? Short + 1 : 0, isTiny ? Tiny + 1 : 0);
}
