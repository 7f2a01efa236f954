namespace Expo.Sparse;

/// <summary>How the rows are ordered to keep the factor sparse.</summary>
public enum LdlOrdering
{
    /// <summary>Whichever predicts the least work, among those that are worth their own cost.</summary>
    Automatic = 0,

    /// <summary>Approximate minimum degree.</summary>
    MinimumDegree = 1,

    /// <summary>Multilevel nested dissection: slower to find, and better on large meshes.</summary>
    NestedDissection = 2,
}
