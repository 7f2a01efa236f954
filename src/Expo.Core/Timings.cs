namespace Expo;

/// <summary>The seconds that a solve took, in all and by kind of work.</summary>
public readonly record struct Timings
{
    /// <summary>The whole solve.</summary>
    public double Total { get; init; }

    /// <summary>Checking the input and setting up the work.</summary>
    public double Preprocess { get; init; }

    /// <summary>Ordering and analysing the Newton system.</summary>
    public double Analyse { get; init; }

    /// <summary>Factorising it.</summary>
    public double Factorize { get; init; }

    /// <summary>Solving with it.</summary>
    public double Solve { get; init; }

    /// <summary>The problem's own callbacks.</summary>
    public double Callbacks { get; init; }
}
