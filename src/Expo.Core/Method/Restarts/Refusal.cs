namespace Expo.Method.Restarts;

internal enum Flaw
{
    /// <summary>The objective is flat only because it is rounded.</summary>
    Staircase,

    /// <summary>A variable has run so far along a valley that rounding hides the slope.</summary>
    Astray,
}

/// <summary>Why a point is no answer, whatever its residuals are.</summary>
/// <param name="Flaw">What is wrong.</param>
/// <param name="Variable">The variable that shows it.</param>
/// <param name="Size">The jump in f, or the variable's value.</param>
internal readonly record struct Refusal<T>(Flaw Flaw, int Variable, T Size);
