namespace Expo.Verdicts;

/// <summary>Why a point is no answer, whatever its residuals are.</summary>
internal enum Flaw
{
    None,

    /// <summary>A variable has run so far along a valley that rounding hides the slope.</summary>
    Diverging,

    /// <summary>The violation only tends to zero as variables leave for infinity.</summary>
    NoRoot,

    /// <summary>Some variables have no influence here but have elsewhere, or are still on the move.</summary>
    Plateau,

    /// <summary>The function has had the same value everywhere.</summary>
    Constant,

    /// <summary>The slopes do not describe the function.</summary>
    Kink,

    /// <summary>The multipliers do not converge.</summary>
    Multipliers,
}
