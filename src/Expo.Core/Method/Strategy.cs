namespace Expo.Method;

internal enum Units
{
    /// <summary>Variables and functions are scaled, up or down, where they are far from 1.</summary>
    Balanced,

    /// <summary>The user's own units.</summary>
    Given,
}

/// <summary>The choices that set the path of one run of the iteration.</summary>
internal sealed record Strategy(string Name)
{
    /// <summary>The run from the user's x, y and z.</summary>
    public static Strategy Warm { get; } = new("the warm start") { IsWarm = true };

    /// <summary>The runs from the user's x alone, each tried only if those before it failed.</summary>
    public static Strategy[] Cold { get; } =
    [
        new("the usual path"),
        new("a soft penalty in the given units") { FirstMode = Mode.Soft, Units = Units.Given, KeepsObjective = true, IsAdaptive = false },
        new("feasibility first, from deeper inside the bounds") { FirstMode = Mode.Feasibility, Margin = 0.2, IsAdaptive = false },
        new("a nearby start") { Displacement = 0.1, Units = Units.Given },
        new("a distant start") { Displacement = 1, Margin = 0.1 },
        new("another distant start") { Displacement = 2, FirstMode = Mode.Feasibility, Margin = 0.1 },
    ];

    public bool IsWarm { get; init; }

    public Units Units { get; init; }

    public Mode FirstMode { get; init; }

    /// <summary>Whether τ may be chosen afresh at each step.</summary>
    public bool IsAdaptive { get; init; } = true;

    /// <summary>Whether softening keeps the objective at first.</summary>
    public bool KeepsObjective { get; init; }

    /// <summary>How far inside its bounds the start is pushed.</summary>
    public double Margin { get; init; } = 0.01;

    /// <summary>How far the start is moved at random, relative to its size.</summary>
    public double Displacement { get; init; }
}
