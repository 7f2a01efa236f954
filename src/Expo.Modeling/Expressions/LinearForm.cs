namespace Expo.Modeling.Expressions;

/// <summary>A long weighted sum of variables, such as a row of data times x. It never changes, so all who need its arrays share them.</summary>
internal readonly record struct LinearForm<T>(int[] Variables, T[] Weights)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public LinearForm<TOther> RoundedTo<TOther>()
        where TOther : unmanaged, IFloatingPointIeee754<TOther> => new(Variables, Array.ConvertAll(Weights, TOther.CreateTruncating));
}
