using System.Collections;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Expo.Modeling;

/// <summary>
/// Lets the members of solutions and fits be written with any options: a matrix is an array of rows, and a number that is not finite is a string,
/// such as "NaN". It needs no registering; it is public for source-generated contexts.
/// </summary>
public sealed class ResultJsonConverter : JsonConverter<object>
{
    /// <inheritdoc/>
    public override bool CanConvert(Type typeToConvert) => true;

    /// <summary>Throws, since a result needs its formulas.</summary>
    /// <inheritdoc/>
    public override object Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        throw new NotSupportedException("A result cannot be read back; read the fields that you need into a type of your own.");

    /// <inheritdoc/>
    public override void Write(Utf8JsonWriter writer, object value, JsonSerializerOptions options)
    {
        ArgumentNullException.ThrowIfNull(writer);
        ArgumentNullException.ThrowIfNull(value);
        ArgumentNullException.ThrowIfNull(options);
        WriteItem(writer, value, new(options) { NumberHandling = options.NumberHandling | JsonNumberHandling.AllowNamedFloatingPointLiterals });
    }

    private static void WriteItem(Utf8JsonWriter writer, object value, JsonSerializerOptions options)
    {
        if (value is not IEnumerable list)
        {
            JsonSerializer.Serialize(writer, value, options.GetTypeInfo(value.GetType()));
            return;
        }

        writer.WriteStartArray();
        foreach (object item in list is Array { Rank: 2 } matrix ? matrix.Cast<object>().Chunk(matrix.GetLength(1)) : list)
            WriteItem(writer, item, options);
        writer.WriteEndArray();
    }
}
