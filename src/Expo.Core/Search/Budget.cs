namespace Expo.Search;

/// <summary>The most that a search spends, within <see cref="Control{T}.MaxRestarts"/> and the other limits of the solve.</summary>
internal sealed record Budget
{
    /// <summary>For the interior-point method.</summary>
    public static Budget General { get; } = new();

    /// <summary>A failure on a presolved problem is taken up on the stated one.</summary>
    public static Budget Presolved { get; } = new() { RetriesFailures = false };

    /// <summary>A fit has few parameters and can be tried on a sample of its data, so its probe replaces the restarts.</summary>
    public static Budget Fits { get; } =
        new() { RunIterations = 200, Resumptions = 0, Restarts = 0, Escapes = 3, Decades = 8, ProbedAlone = int.MaxValue, Combinations = 0, Scouts = 8 };

    /// <summary>Each value of a black box may be dear, so nothing is spent on random starts. A simplex often collapses, and is worth resuming.</summary>
    public static Budget Values { get; } = new() { RunIterations = int.MaxValue, Resumptions = 10, Restarts = 0 };

    /// <summary>The iterations of the first run. Nearly every run that succeeds does so within these.</summary>
    public int RunIterations { get; init; } = 750;

    /// <summary>The iterations of a run that only refines the best point.</summary>
    public int RefiningIterations { get; init; } = 100;

    /// <summary>The iterations of each restart.</summary>
    public int RestartIterations { get; init; } = 300;

    /// <summary>The iterations of all restarts, before the best point is taken up again.</summary>
    public int AllRestartIterations { get; init; } = 1200;

    /// <summary>Whether runs follow one that has found no answer.</summary>
    public bool RetriesFailures { get; init; } = true;

    /// <summary>The runs from where another has stalled.</summary>
    public int Resumptions { get; init; } = 1;

    /// <summary>The runs by other paths and from random starts. Over √n, it is also how many in a row may find nothing new.</summary>
    public int Restarts { get; init; } = 30;

    /// <summary>How many of those may follow a point that passes.</summary>
    public int Confirmations { get; init; } = 5;

    /// <summary>The runs from a lower point that the probe has found.</summary>
    public int Escapes { get; init; } = 8;

    /// <summary>The runs from the other end of a valley.</summary>
    public int Reflections { get; init; } = 3;

    /// <summary>The runs in finer units.</summary>
    public int Rescalings { get; init; } = 2;

    /// <summary>The runs that look for an end to a steady decrease.</summary>
    public int Continuations { get; init; } = 3;

    /// <summary>The probe tries a variable at each half decade, up to so many decades from its size.</summary>
    public int Decades { get; init; } = 12;

    /// <summary>The most variables that it tries one by one.</summary>
    public int ProbedAlone { get; init; } = Findings<double>.Few;

    /// <summary>The random combinations that it tries, beside the problem's own guesses.</summary>
    public int Combinations { get; init; } = 200;

    /// <summary>How many of its lowest points are followed downhill before one is chosen.</summary>
    public int Scouts { get; init; }
}
