namespace Expo.Tests;

/// <summary>What the independent check makes of a claim of success.</summary>
internal enum Success
{
    Unclaimed,
    Strict,
    ToRounding,
    False,
}

/// <summary>The check of an answer: its worst residual with no allowance for rounding, and its objective in the problem's own sense.</summary>
internal sealed record Judgement(Success Success, double Residual, double Objective)
{
    /// <summary>The tolerance of the published counts.</summary>
    public const double Tolerance = 1e-6;

    public bool Solved => Success is Success.Strict or Success.ToRounding;
}
