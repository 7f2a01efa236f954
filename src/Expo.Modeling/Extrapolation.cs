namespace Expo.Modeling;

/// <summary>What a table gives outside the range of its knots.</summary>
public enum Extrapolation
{
    /// <summary>It goes on along the tangent at the last knot, so the slope is continuous.</summary>
    Linear,

    /// <summary>It keeps the value of the last knot, which makes a kink there.</summary>
    Constant,

    /// <summary>It has no value, which is NaN.</summary>
    None,
}
