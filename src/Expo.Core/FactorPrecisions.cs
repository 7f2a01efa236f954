namespace Expo;

/// <summary>Ties each <see cref="FactorPrecision"/> to its type and its word.</summary>
internal static class FactorPrecisions
{
    extension(FactorPrecision precision)
    {
        /// <summary>What the log and the command call it.</summary>
        public string Word =>
            precision switch { FactorPrecision.Single => "single", FactorPrecision.Double => "double", FactorPrecision.Quad => "quad", _ => "auto" };

        public static FactorPrecision Of<T>() =>
            typeof(T) == typeof(float) ? FactorPrecision.Single : typeof(T) == typeof(Float128) ? FactorPrecision.Quad : FactorPrecision.Double;
    }
}
