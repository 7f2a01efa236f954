namespace Expo.Local.InteriorPoint.Parameters;

/// <summary>The kind of subproblem that the iteration is solving.</summary>
internal enum Mode
{
    /// <summary>A stiff penalty, with τ chosen afresh at each step.</summary>
    Adaptive,

    /// <summary>A stiff penalty, with τ held until the subproblem is solved.</summary>
    Monotone,

    /// <summary>A soft penalty: the classical exponential multiplier method.</summary>
    Soft,

    /// <summary>A soft penalty without the objective: least squares on the constraints.</summary>
    Feasibility,
}
