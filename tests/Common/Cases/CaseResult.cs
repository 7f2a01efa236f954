namespace Expo.Tests;

/// <summary>How a case with a known right answer ended.</summary>
internal sealed record CaseResult(string Name, Inform<double> Inform, double[] X, double Objective, bool IsRight)
{
    /// <summary>The independent check of the point, where one was made.</summary>
    public Judgement? Check { get; init; }

    /// <summary>The right digits of the worst parameter, where those are certified.</summary>
    public double? Digits { get; init; }

    public bool IsWrongSuccess => Inform.Status == Status.Solved && !IsRight;
}
