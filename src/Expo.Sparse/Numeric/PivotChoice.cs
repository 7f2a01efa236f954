namespace Expo.Sparse.Numeric;

/// <summary>What to eliminate, of a candidate and the fully summed row to which it is most strongly tied.</summary>
internal enum PivotChoice
{
    Neither,
    Candidate,
    Partner,
    Both,
}
