namespace Expo.Sparse.Symbolic;

/// <summary>One front of an <see cref="AssemblyTree"/>. Its pivots and its border end where the next front's start.</summary>
internal struct FrontPlan
{
    /// <summary>The first of the consecutive rows that are fully summed here.</summary>
    public int FirstPivot;

    /// <summary>Where the front's other rows start in <see cref="AssemblyTree.Border"/>.</summary>
    public int BorderStart;

    /// <summary>How many contributions it takes from the stack.</summary>
    public int Children;

    /// <summary>About how many entries of its columns are zero, if it is tiny.</summary>
    public int Zeros;

    /// <summary>The parent's order if this is one of its many narrow children, and not the first; otherwise 0. Their delays add up.</summary>
    public int CrowdedParentOrder;
}
