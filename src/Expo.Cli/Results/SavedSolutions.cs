using System.Text.Json;

namespace Expo.Cli.Results;

/// <summary>The points in a file that --output wrote. Format 1 is stored data, and must open for ever.</summary>
internal sealed class SavedSolutions<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const string Expected = "Expected the JSON that 'expo solve --output' writes.";

    // Enough to find the place in a long line.
    private const int QuotedBytes = 30;

    private readonly string fileName;
    private readonly byte[] json;
    private readonly List<SavedPoint> points = [];
    private (int Offset, int Line) counted = (0, 1);

    public SavedSolutions(TextInput input)
    {
        fileName = input.Name;
        json = Encoding.UTF8.GetBytes(input.Text().Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n'));
        var reader = new Utf8JsonReader(
            json, new JsonReaderOptions { AllowMultipleValues = true, AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });
        try
        {
            while (reader.Read())
                ReadResult(ref reader);
        }
        catch (JsonException error)
        {
            throw Damaged(error);
        }
        catch (InvalidOperationException error)
        {
            throw new InputException(fileName, LineOf(reader), "A string holds a bad \\u escape.", error);
        }

        if (points.Count == 0)
            throw input.Error(0, $"The file holds no point to start from. {Expected}");
    }

    /// <summary>The last point saved under a problem's name; or the only point, whatever its name.</summary>
    public StartPoint<T> For(string name, int n, int m)
    {
        bool Fits(SavedPoint point) => point.X.Length == n && (point.Y?.Length ?? m) == m && (point.Z?.Length ?? n) == n;

        List<SavedPoint> named = points.Count == 1 ? points : points.FindAll(point => point.Name == name);
        if (named.Count == 0)
            throw new InputException(fileName, 0, $"No point is saved for {Printable.Quote(name)}; "
                + $"the nearest name is {Printable.Quote(Spelling.Nearest(name, points.Select(point => point.Name)))}.");

        SavedPoint last = named[^1];
        return named.FindLast(Fits) is { } found ? found.ToStart() : throw new InputException(fileName, last.Line,
            $"The saved x, y and z have {last.X.Length}, {last.Y?.Length ?? 0} and {last.Z?.Length ?? 0} entries, "
            + $"but {Printable.Quote(name)} needs {n}, {m} and {n}. Use the same --param values as when it was saved.");
    }

    private void ReadResult(ref Utf8JsonReader reader)
    {
        int line = LineOf(reader);
        if (reader.TokenType != JsonTokenType.StartObject)
            throw Error(reader, Expected);

        string name = "";
        Dictionary<string, T[]> vectors = [];
        (T barrier, bool isRestoring) = (T.Zero, false);
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            string? key = reader.GetString();
            reader.Read();
            switch (key)
            {
                case "format" when reader.TokenType != JsonTokenType.Number:
                    throw Error(reader, "Expected a number, without quotes, for \"format\".");
                case "format" when !reader.TryGetDouble(out double format) || format != ResultJson.Format:
                    throw Error(reader, $"This version of Expo reads format {ResultJson.Format}, "
                        + $"not {Printable.Quote(Encoding.UTF8.GetString(reader.ValueSpan))}. A later format needs a later version.");
                case "name" when reader.TokenType == JsonTokenType.String:
                    name = reader.GetString() ?? "";
                    break;
                case "x" or "y" or "z" or "lastX" or "lastY" or "lastZ":
                    vectors[key] = ReadVector(ref reader, key);
                    break;
                case "lastBarrier":
                    barrier = ReadNumber(reader, key);
                    break;
                case "lastRestoring" when reader.TokenType == JsonTokenType.True:
                    isRestoring = true;
                    break;
                default:
                    reader.Skip();
                    break;
            }
        }

        // The line of a file that could not be read has no x.
        if (!vectors.TryGetValue("x", out T[]? x))
            return;

        T[]? Vector(string key) => vectors.GetValueOrDefault(key);
        Checkpoint<T>? last = (Vector("lastX"), Vector("lastY"), Vector("lastZ")) switch
        {
            (null, null, null) => null,
            ({ } lastX, { } lastY, { } lastZ) when lastX.Length >= x.Length && lastZ.Length == lastX.Length =>
                new(lastX, lastY, lastZ) { Barrier = barrier, IsRestoring = isRestoring, Returned = [.. x, .. lastX[x.Length..]] },
            _ => throw new InputException(fileName, line, "The saved lastX, lastY and lastZ are incomplete; remove them to start from x, y and z."),
        };
        points.Add(new(name, line, x, Vector("y"), Vector("z"), last));
    }

    // A null was saved for a value that was not finite. Zero is as good a start as any for it.
    private T[] ReadVector(ref Utf8JsonReader reader, string key)
    {
        if (reader.TokenType != JsonTokenType.StartArray)
            throw Error(reader, $"Expected a list of numbers for \"{key}\".");

        List<T> values = [];
        while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
            values.Add(ReadNumber(reader, key, values.Count + 1));
        return [.. values];
    }

    private T ReadNumber(in Utf8JsonReader reader, string key, int entry = 0)
    {
        T value = T.Zero;
        bool isNumber = reader.TokenType == JsonTokenType.Null
            || (reader.TokenType == JsonTokenType.Number && T.TryParse(reader.ValueSpan, NumberStyles.Float, CultureInfo.InvariantCulture, out value));
        return isNumber && T.IsFinite(value) ? value
            : throw Error(reader, $"{(entry > 0 ? $"Entry {entry} of " : "")}\"{key}\" is {(isNumber ? "too large for this precision" : "not a number")}.");
    }

    private InputException Damaged(JsonException error)
    {
        ReadOnlySpan<byte> rest = json;
        for (long line = 0; line < error.LineNumber; line++)
            rest = rest[(rest.IndexOf((byte)'\n') + 1)..];

        rest = rest[(int)Math.Min(rest.Length, error.BytePositionInLine ?? 0)..].Trim(" \t\n"u8);
        string found = Encoding.UTF8.GetString(rest[..Math.Min(rest.Length, QuotedBytes)]).Split('\n')[0];
        string cause = rest.IsEmpty ? "The JSON is cut short." : $"This is not JSON, from {Printable.Quote(found)} on.";
        return new(fileName, (int)(error.LineNumber ?? -1) + 1, $"{cause} {Expected}", error);
    }

    private InputException Error(in Utf8JsonReader reader, string cause) => new(fileName, LineOf(reader), cause);

    private int LineOf(in Utf8JsonReader reader)
    {
        int offset = (int)reader.TokenStartIndex;
        counted = (offset, counted.Line + json.AsSpan(counted.Offset..offset).Count((byte)'\n'));
        return counted.Line;
    }

    private sealed record SavedPoint(string Name, int Line, T[] X, T[]? Y, T[]? Z, Checkpoint<T>? Last)
    {
        public StartPoint<T> ToStart() => new(X, Y, Z) { Checkpoint = Last };
    }
}
