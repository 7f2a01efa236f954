using Expo.Method.Parameters;

namespace Expo.Method;

internal enum Units
{
    /// <summary>Variables and functions are scaled, up or down, where they are far from 1.</summary>
    Balanced,

    /// <summary>The user's own units.</summary>
    Given,

    /// <summary>As <see cref="Balanced"/>, with each variable scaled by its size.</summary>
    Relative,
}

/// <summary>The choices that set the path of one run of the iteration.</summary>
internal sealed record Strategy(string Name)
{
    // Nearly every run that succeeds does so within these.
    private const int FirstIterations = 750;
    private const int RestartIterations = 300;
    private const int RescaledIterations = 100;

    private static readonly Strategy[] OtherPaths =
    [
        new("a soft penalty in the given units") { FirstMode = Mode.Soft, Units = Units.Given, KeepsObjective = true, IsAdaptive = false },
        new("feasibility first, from deeper inside the bounds") { FirstMode = Mode.Feasibility, Margin = 0.2, IsAdaptive = false, Relaxes = true, ShiftsRelatively = true },
    ];

    private static readonly Strategy[] OtherStarts =
    [
        new("a distant start") { Displacement = 3, Margin = 0.1, Units = Units.Relative, WeighsShift = true },
        new("a point near the best") { Displacement = 0.5, FromBest = true, Units = Units.Given, ShiftsRelatively = true },
        new("a far start") { Displacement = 30, Margin = 0.1 },
        new("a point at some distance from the best") { Displacement = 2, FromBest = true, FirstMode = Mode.Feasibility, WeighsShift = true, ShiftsRelatively = true },
        new("a nearby start") { Displacement = 0.5, Compliance = 1, IsAdaptive = false, KeepsObjective = true },
    ];

    /// <summary>The run from the user's x, y and z.</summary>
    public static Strategy Warm { get; } = new("the warm start") { IsWarm = true, WeighsShift = true, Iterations = FirstIterations };

    /// <summary>The run that goes on from the iterations taken in double, in their units.</summary>
    public static Strategy Continued { get; } = Warm with { Name = "the point reached in double", Units = Units.Given, Continues = true };

    /// <summary>The run from the user's x alone.</summary>
    public static Strategy Usual { get; } = new("the usual path") { WeighsShift = true, Iterations = FirstIterations, GoesOnWhileSteady = true };

    /// <summary>The run that goes on from where another stalled.</summary>
    public static Strategy Resumed { get; } = new("the best point, in new units") { FromBest = true, Margin = 1e-6, Compliance = 1, Relaxes = true, ShiftsRelatively = true };

    /// <summary>The run that goes on from a point near a solution, which the units chosen at a distant start may have kept from passing.</summary>
    public static Strategy Renewed { get; } = new("the best point and its multipliers, in new units") { FromBest = true, IsWarm = true, Iterations = RescaledIterations };

    /// <summary>The run from a lower point beyond a plateau.</summary>
    public static Strategy PastPlateau { get; } = Usual with { Name = "a lower point beyond the plateau", Units = Units.Relative, Margin = 1e-4 };

    /// <summary>The run from the far side of a valley that leaves for infinity.</summary>
    public static Strategy Mirrored { get; } = PastPlateau with { Name = "the other end of the valley", Iterations = RestartIterations };

    /// <summary>The run that looks for an end to a steady fall.</summary>
    public static Strategy Onward { get; } = PastPlateau with { Name = "the lowest point, in units of its own size" };

    /// <summary>The run that resolves quantities which have ended far below their units.</summary>
    public static Strategy Rescaled { get; } = PastPlateau with { Name = "the best point, in units of its own size", Iterations = RescaledIterations };

    /// <summary>The run that takes up the best point again, after restarts found nothing better.</summary>
    public static Strategy Last { get; } = Resumed with { Iterations = int.MaxValue };

    /// <summary>The run's share of the iterations.</summary>
    public int Iterations { get; init; } = RestartIterations;

    /// <summary>Whether it may exceed that share while the objective falls at an undiminished rate.</summary>
    public bool GoesOnWhileSteady { get; init; }

    /// <summary>Whether the run starts from the best point so far, and not from the user's.</summary>
    public bool FromBest { get; init; }

    /// <summary>Whether the shift is larger for the variables whose rows of the Hessian are large.</summary>
    public bool WeighsShift { get; init; }

    /// <summary>Whether the shift acts on relative changes. Either kind serves problems that the other loses, so later runs take turns.</summary>
    public bool ShiftsRelatively { get; init; }

    /// <summary>μ over τ while the penalty is stiff. A larger one keeps the multipliers of degenerate constraints small.</summary>
    public double Compliance { get; init; } = 1e-6;

    /// <summary>Whether inequalities are widened by half the tolerance, which gives a cusp an interior and finite multipliers.</summary>
    public bool Relaxes { get; init; }

    public bool IsWarm { get; init; }

    public Units Units { get; init; }

    /// <summary>Whether the run goes on from a solution in double, whose units count as the given ones.</summary>
    public bool Continues { get; init; }

    public Mode FirstMode { get; init; }

    /// <summary>Whether τ may be chosen afresh at each step.</summary>
    public bool IsAdaptive { get; init; } = true;

    /// <summary>Whether softening keeps the objective at first.</summary>
    public bool KeepsObjective { get; init; }

    /// <summary>How far inside its bounds the start is pushed.</summary>
    public double Margin { get; init; } = 0.01;

    /// <summary>How far the start is moved at random, relative to its size.</summary>
    public double Displacement { get; init; }

    /// <summary>The runs that follow a failure, counted from 0: other paths from the user's start, then random starts without end.</summary>
    public static Strategy Restart(int index) => index < OtherPaths.Length ? OtherPaths[index] : OtherStarts[(index - OtherPaths.Length) % OtherStarts.Length];
}
