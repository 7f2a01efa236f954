namespace Expo.Modeling;

/// <summary>The sums of <see cref="Functions"/> in the style of LINQ.</summary>
public static class SequenceExtensions
{
    /// <inheritdoc cref="Functions.Sum{T}(IEnumerable{Expression{T}})"/>
    public static Expression<T> Sum<T>(this IEnumerable<Expression<T>> terms)
        where T : unmanaged, IFloatingPointIeee754<T> => Functions.Sum(terms);

    /// <inheritdoc cref="Functions.Sum{TItem, T}(IEnumerable{TItem}, Func{TItem, Expression{T}})"/>
    public static Expression<T> Sum<TItem, T>(this IEnumerable<TItem> items, Func<TItem, Expression<T>> term)
        where T : unmanaged, IFloatingPointIeee754<T> => Functions.Sum(items, term);
}
