using Expo.Modeling.Dynamics;

namespace Expo.Modeling;

/// <summary>How a differential equation becomes constraints.</summary>
public enum TranscriptionMethod
{
    /// <summary>States and controls are polynomials in each interval, and meet the equation at its Radau points. It suits stiff equations too.</summary>
    Collocation,

    /// <summary>The controls are constant in each interval, and an explicit Runge–Kutta method joins its ends.</summary>
    MultipleShooting,
}

/// <summary>How a problem of optimal control is put on a mesh.</summary>
public sealed record Transcription
{
    /// <summary>Collocation or multiple shooting.</summary>
    public TranscriptionMethod Method { get; init; }

    /// <summary>The equal intervals of the first mesh.</summary>
    public int Intervals { get; init; } = 20;

    /// <summary>The collocation points in an interval, from 1 to 9, which is the degree of the states.</summary>
    public int Degree { get; init; } = 3;

    /// <summary>The order of the Runge–Kutta method in shooting, from 1 to 5.</summary>
    public int Order { get; init; } = 4;

    /// <summary>The steps that it takes in an interval.</summary>
    public int Substeps { get; init; } = 1;

    /// <summary>The <see cref="Trajectory{T}.Error"/> down to which the mesh is refined; null to keep the first mesh.</summary>
    public double? Tolerance { get; init; }

    /// <summary>The most intervals that refinement may make.</summary>
    public int MaxIntervals { get; init; } = 10_000;

    /// <summary>Whether the controls are constant in each interval under collocation too.</summary>
    internal bool HoldsControls { get; init; }

    internal bool Shoots => Method == TranscriptionMethod.MultipleShooting;

    internal Transcription Checked()
    {
        string? fault = !Enum.IsDefined(Method) ? Invariant($"Method is {Method}, but must be Collocation or MultipleShooting")
            : Intervals < 1 ? Invariant($"Intervals is {Intervals}, but must be at least 1")
            : Degree is < 1 or > RadauRule<double>.MostStages ? Invariant($"Degree is {Degree}, but must be from 1 to {RadauRule<double>.MostStages}")
            : Order is < 1 or > RungeKutta<double>.HighestOrder ? Invariant($"Order is {Order}, but must be from 1 to {RungeKutta<double>.HighestOrder}")
            : Substeps < 1 ? Invariant($"Substeps is {Substeps}, but must be at least 1")
            : Tolerance is not (null or > 0) ? Invariant($"Tolerance is {Tolerance}, but must be positive") : null;
        return fault is null ? this : throw new ArgumentException($"The transcription's {fault}.");
    }
}
