namespace Expo.Local.InteriorPoint;

internal enum Units
{
    /// <summary>Variables and functions are scaled, up or down, where they are far from 1.</summary>
    Balanced,

    /// <summary>The user's own units.</summary>
    Given,

    /// <summary>As <see cref="Balanced"/>, with each variable scaled by its size.</summary>
    Relative,
}

/// <summary>The choices that set the path of one run.</summary>
internal sealed record Strategy
{
    public static readonly Strategy Cold = new() { IsFirst = true };

    private static readonly Strategy LeastViolation = Cold with { FirstMode = Mode.Feasibility, FindsFeasiblePoint = true };
    private static readonly Strategy Warm = new() { IsWarm = true };
    public static readonly Strategy Continued = Warm with { Units = Units.Given, Continues = true };
    private static readonly Strategy Resumed = new() { Margin = 1e-6, DualRegularisation = 1, Relaxes = true, ShiftsRelatively = true };
    private static readonly Strategy Rescaled = new() { Units = Units.Relative, Margin = 1e-4 };

    // The first two serve once, from the user's start. The others take turns, from random ones.
    private static readonly Strategy[] Restarts =
    [
        new() { FirstMode = Mode.Soft, Units = Units.Given, KeepsObjective = true, IsAdaptive = false },
        new() { FirstMode = Mode.Feasibility, FindsFeasiblePoint = true, Margin = 0.2, IsAdaptive = false, Relaxes = true, ShiftsRelatively = true },
        new() { Margin = 0.1, Units = Units.Relative },
        new() { Units = Units.Given, ShiftsRelatively = true },
        new() { Margin = 0.1 },
        new() { FirstMode = Mode.Feasibility, ShiftsRelatively = true },
        new() { DualRegularisation = 1, IsAdaptive = false, KeepsObjective = true },
    ];

    /// <summary>Whether the objective waits until a point is feasible.</summary>
    public bool FindsFeasiblePoint { get; init; }

    /// <summary>Whether the shift acts on relative changes. Either kind serves problems that the other loses, so later runs take turns.</summary>
    public bool ShiftsRelatively { get; init; }

    /// <summary>μ over τ while the penalty is stiff. A larger one keeps the multipliers of degenerate constraints small.</summary>
    public double DualRegularisation { get; init; } = 1e-6;

    /// <summary>Whether inequalities are widened by half the tolerance, which gives a cusp an interior and finite multipliers.</summary>
    public bool Relaxes { get; init; }

    /// <summary>Whether it is a solve's first run from the user's x, whose failure other runs can make good.</summary>
    public bool IsFirst { get; init; }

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

    public static Strategy For(RunKind kind, int number) => kind switch
    {
        RunKind.Cold => Cold,
        RunKind.LeastViolation => LeastViolation,
        RunKind.Warm => Warm,
        RunKind.Continued => Continued,
        RunKind.Resumed => Resumed,
        RunKind.Rescaled => Rescaled,
        _ => Restarts[number < 2 ? number : 2 + ((number - 2) % (Restarts.Length - 2))],
    };
}
