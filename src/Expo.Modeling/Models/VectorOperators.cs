namespace Expo.Modeling;

/// <summary>Lets arrays of variables and expressions be added and scaled as vectors.</summary>
public static class VectorOperators
{
    extension<T>(Expression<T>[])
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        /// <summary>The sum, entry by entry.</summary>
        public static Expression<T>[] operator +(Expression<T>[] left, Expression<T>[] right) =>
            Array.ConvertAll(Arguments<T>.Pairs(left, right), pair => pair.First + pair.Second);

        /// <summary>The sum, entry by entry.</summary>
        public static Expression<T>[] operator +(Expression<T>[] left, T[] right) =>
            Array.ConvertAll(Arguments<T>.Pairs(left, right), pair => pair.First + pair.Second);

        /// <summary>The sum, entry by entry.</summary>
        public static Expression<T>[] operator +(T[] left, Expression<T>[] right) =>
            Array.ConvertAll(Arguments<T>.Pairs(left, right), pair => pair.First + pair.Second);

        /// <summary>The difference, entry by entry.</summary>
        public static Expression<T>[] operator -(Expression<T>[] left, Expression<T>[] right) =>
            Array.ConvertAll(Arguments<T>.Pairs(left, right), pair => pair.First - pair.Second);

        /// <summary>The difference, entry by entry.</summary>
        public static Expression<T>[] operator -(Expression<T>[] left, T[] right) =>
            Array.ConvertAll(Arguments<T>.Pairs(left, right), pair => pair.First - pair.Second);

        /// <summary>The difference, entry by entry.</summary>
        public static Expression<T>[] operator -(T[] left, Expression<T>[] right) =>
            Array.ConvertAll(Arguments<T>.Pairs(left, right), pair => pair.First - pair.Second);

        /// <summary>A multiple.</summary>
        public static Expression<T>[] operator *(Expression<T> left, Expression<T>[] right) => Array.ConvertAll(right, entry => left * entry);

        /// <summary>A multiple.</summary>
        public static Expression<T>[] operator *(Expression<T>[] left, Expression<T> right) => Array.ConvertAll(left, entry => entry * right);

        /// <summary>Each entry divided by one number.</summary>
        public static Expression<T>[] operator /(Expression<T>[] left, Expression<T> right) => Array.ConvertAll(left, entry => entry / right);

        /// <summary>A multiple.</summary>
        public static Expression<T>[] operator *(T left, Expression<T>[] right) => Array.ConvertAll(right, entry => left * entry);

        /// <summary>A multiple.</summary>
        public static Expression<T>[] operator *(Expression<T>[] left, T right) => Array.ConvertAll(left, entry => entry * right);

        /// <summary>Each entry divided by one number.</summary>
        public static Expression<T>[] operator /(Expression<T>[] left, T right) => Array.ConvertAll(left, entry => entry / right);

        /// <summary>A matrix times a vector.</summary>
        public static Expression<T>[] operator *(T[,] left, Expression<T>[] right) => Functions.Product(left, right);

        /// <summary>A matrix times a vector.</summary>
        public static Expression<T>[] operator *(Expression<T>[,] left, Expression<T>[] right) => Functions.Product(left, right);

        /// <summary>The negative.</summary>
        public static Expression<T>[] operator -(Expression<T>[] operand) => Array.ConvertAll(operand, entry => -entry);
    }
}
