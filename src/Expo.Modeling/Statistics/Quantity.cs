using System.Text.Json.Serialization;

namespace Expo.Modeling;

/// <summary>A function of estimated parameters, with its uncertainty to first order.</summary>
/// <typeparam name="T">The floating-point type.</typeparam>
public sealed class Quantity<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    internal Quantity(T value, T error, T lower, T upper) => (Value, StandardError, Lower, Upper) = (value, error, lower, upper);

    /// <summary>The estimate.</summary>
    [JsonConverter(typeof(ResultJsonConverter))]
    public T Value { get; }

    /// <summary>Its standard error; NaN if the data do not determine it.</summary>
    [JsonConverter(typeof(ResultJsonConverter))]
    public T StandardError { get; }

    /// <summary>The lower end of its confidence interval.</summary>
    [JsonConverter(typeof(ResultJsonConverter))]
    public T Lower { get; }

    /// <summary>The upper end.</summary>
    [JsonConverter(typeof(ResultJsonConverter))]
    public T Upper { get; }

    /// <summary>The value and its standard error.</summary>
    public override string ToString() => Invariant($"{Value:G7} ± {StandardError:G3}");
}
