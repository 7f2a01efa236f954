namespace Expo.Search;

/// <summary>
/// Where to start again when a run has followed a valley outwards. One that leaves for infinity, like that of a·(1 − exp(−kt)) with ak
/// fixed, comes back from the other side. If that finds nothing lower, the run may have turned off wrongly at the valley's mouth.
/// </summary>
internal sealed class Valley<T>(LocalSolver<T> solver, Findings<T> findings)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A valley is suspect where it has led a free variable to this many times its unit.</summary>
    public const double Far = 100;

    // A variable without curvature is taken back to its unit from this many times that.
    private const double Outgrown = 10;

    private T[] otherEnd = [], mouth = [];
    private bool hasOtherEnd, hasMouth;

    public void Reset() => (hasOtherEnd, hasMouth) = (false, false);

    /// <summary>Takes in the place where the last run ended.</summary>
    public void Note(bool isEndless)
    {
        (hasOtherEnd, hasMouth) = (isEndless, false);
        if (!isEndless && findings.Weak.Count == 0)
            return;

        Sized(ref otherEnd, Sized(ref mouth, solver.Box.Count).Length);
        for (int j = 0; j < mouth.Length; j++)
        {
            (T x, T unit, bool isFlat) = (solver.X(j), solver.Unit(j), findings.Flat.BinarySearch(j) >= 0);
            bool isOutgrown = T.Abs(x) > Outgrown * unit && (isFlat || findings.Weak.BinarySearch(j) >= 0);
            otherEnd[j] = solver.Box.Clamp(j, T.Abs(x) > Far * unit ? -x / Far : Far * T.Abs(x) < unit ? -(Far * x) : isFlat ? -x : x);
            (mouth[j], hasMouth) = (isOutgrown ? solver.Box.Clamp(j, T.CopySign(unit, x)) : x, hasMouth || isOutgrown);
        }
    }

    /// <summary>The next start that has not been tried, with its name for the log.</summary>
    public (T[] X, string Origin)? Next()
    {
        (T[] X, string Origin)? next = hasOtherEnd ? (otherEnd, "the other end of the valley") : hasMouth ? (mouth, "the mouth of the valley") : null;
        (hasOtherEnd, hasMouth) = (false, hasMouth && hasOtherEnd);
        return next;
    }
}
