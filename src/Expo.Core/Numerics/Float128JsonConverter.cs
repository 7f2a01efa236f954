using System.Buffers;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Expo;

/// <summary>
/// Reads and writes a <see cref="Float128"/> as a JSON number with all its digits, and follows
/// <see cref="JsonSerializerOptions.NumberHandling"/>. It needs no registering; it is public for source-generated contexts.
/// </summary>
public sealed class Float128JsonConverter : JsonConverter<Float128>
{
    private const NumberStyles Style = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    /// <inheritdoc/>
    public override Float128 Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        ArgumentNullException.ThrowIfNull(options);
        if (reader.TokenType == JsonTokenType.Number)
            return Float128.Parse(reader.HasValueSequence ? reader.ValueSequence.ToArray() : reader.ValueSpan, Style, CultureInfo.InvariantCulture);

        if (reader.TokenType == JsonTokenType.String && Float128.TryParse(reader.GetString(), Style, CultureInfo.InvariantCulture, out Float128 value))
        {
            bool isNamed = !Float128.IsFinite(value) && options.NumberHandling.HasFlag(JsonNumberHandling.AllowNamedFloatingPointLiterals);
            if (isNamed || options.NumberHandling.HasFlag(JsonNumberHandling.AllowReadingFromString))
                return value;
        }

        // Without a message, the serialiser writes one that names the type and the place.
        throw new JsonException();
    }

    /// <inheritdoc/>
    public override void Write(Utf8JsonWriter writer, Float128 value, JsonSerializerOptions options)
    {
        ArgumentNullException.ThrowIfNull(writer);
        ArgumentNullException.ThrowIfNull(options);
        string text = value.ToString(CultureInfo.InvariantCulture);
        bool finite = Float128.IsFinite(value);
        if (options.NumberHandling.HasFlag(JsonNumberHandling.WriteAsString)
            || (!finite && options.NumberHandling.HasFlag(JsonNumberHandling.AllowNamedFloatingPointLiterals)))
            writer.WriteStringValue(text);
        else if (!finite)
            throw new ArgumentException(
                $"JSON has no number for {text}. Set JsonNumberHandling.AllowNamedFloatingPointLiterals to write it as a string.", nameof(value));
        else if (writer.Options.Indented)
            JsonElement.Parse(text).WriteTo(writer); // A raw value would not be indented.
        else
            writer.WriteRawValue(text, skipInputValidation: true);
    }

    /// <inheritdoc/>
    public override Float128 ReadAsPropertyName(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        Float128.TryParse(reader.GetString(), Style, CultureInfo.InvariantCulture, out Float128 value) ? value : throw new JsonException();

    /// <inheritdoc/>
    public override void WriteAsPropertyName(Utf8JsonWriter writer, Float128 value, JsonSerializerOptions options)
    {
        ArgumentNullException.ThrowIfNull(writer);
        writer.WritePropertyName(value.ToString(CultureInfo.InvariantCulture));
    }
}
