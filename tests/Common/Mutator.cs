using System.Diagnostics;
using System.Globalization;
using System.Text;

namespace Expo.Tests;

/// <summary>Damages sample files at random, from a seed, to fuzz a parser.</summary>
internal sealed class Mutator(int seed, IReadOnlyList<byte[]> samples)
{
    // A case that takes this long is a hang, even on a loaded machine.
    private static readonly TimeSpan Hang = TimeSpan.FromSeconds(60);

    private static readonly string[] Words =
    [
        "0", "-1", "1", "2147483647", "2147483648", "-2147483648", "9223372036854775807", "99999999999999999999", "1000000000", "1e308", "1D400",
        "1e-400", "NaN", "inf", "-inf", "1,5", ".", "-", "(", ")", "[", "]", "{", "}",
        "\"", "\\", "\\ud800", "null", "\t", "\0", "\r", "\n", "\u001b[31m", "\u00e9", "",
    ];

    private readonly Random random = new(seed);

    /// <summary>
    /// Parses damaged samples: <paramref name="cases"/> of them, or for EXPO_FUZZ_SECONDS if that is set. The parser may return or
    /// throw <see cref="InputException"/>. Anything else, or a hang, fails the test and saves the input to a temporary file.
    /// </summary>
    public static void Fuzz(IReadOnlyList<byte[]> samples, Action<byte[]> parse, int cases = 2000, int seed = 1)
    {
        bool timed = double.TryParse(Environment.GetEnvironmentVariable("EXPO_FUZZ_SECONDS"), CultureInfo.InvariantCulture, out double seconds);
        var mutator = new Mutator(seed, samples);
        var clock = Stopwatch.StartNew();
        byte[] input = [];
        int done = 0;
        Task run = Task.Factory.StartNew(() =>
        {
            for (; timed ? clock.Elapsed.TotalSeconds < seconds : done < cases; done++)
            {
                try
                {
                    parse(input = mutator.Next());
                }
                catch (InputException error)
                {
                    Assert.NotEmpty(error.Cause);
                }
            }
        }, TaskCreationOptions.LongRunning);

        int seen = 0;
        while (Task.WaitAny([run], Hang) < 0 && done != seen)
            seen = done;
        if (run.IsCompletedSuccessfully)
            return;

        string path = Path.GetTempFileName();
        File.WriteAllBytes(path, input);
        Assert.Fail($"Case {done} of seed {seed}, saved as {path}: {run.Exception?.InnerException?.ToString() ?? "the parser hangs."}");
    }

    /// <summary>A sample with one to four faults.</summary>
    public byte[] Next()
    {
        List<byte> bytes = [.. samples[random.Next(samples.Count)]];
        for (int faults = 1 + random.Next(4); faults > 0 && bytes.Count > 0; faults--)
            Damage(bytes);
        return [.. bytes];
    }

    private void Damage(List<byte> bytes)
    {
        int at = random.Next(bytes.Count);
        (int Start, int Length) line = LineAt(bytes, at), word = WordAt(bytes, at);
        byte[] special = Encoding.UTF8.GetBytes(Words[random.Next(Words.Length)]);
        List<byte> other = [.. samples[random.Next(samples.Count)]];
        (int Start, int Length) otherLine = LineAt(other, random.Next(other.Count)), otherWord = WordAt(other, random.Next(other.Count));
        ((int Start, int Length) Old, byte[] New) edit = random.Next(12) switch
        {
            0 => ((at, 1), [(byte)random.Next(256)]),
            1 => ((at, 1), [(byte)(bytes[at] ^ (1 << random.Next(8)))]),
            2 => ((at, 1), [(byte)('0' + random.Next(10))]),
            3 => ((at, Math.Min(1 + random.Next(8), bytes.Count - at)), []),
            4 => ((at, bytes.Count - at), []),
            5 => ((at, 0), special),
            6 => (word, special),
            // Writing over the text keeps the columns of a fixed format.
            7 => ((word.Start, Math.Min(Math.Max(word.Length, special.Length), bytes.Count - word.Start)),
                [.. special, .. Enumerable.Repeat((byte)' ', Math.Max(0, word.Length - special.Length))]),
            8 => (word, [.. other.Slice(otherWord.Start, otherWord.Length)]),
            9 => (line, []),
            10 => ((line.Start, 0), [.. bytes.Slice(line.Start, line.Length)]),
            _ => ((line.Start, 0), [.. other.Slice(otherLine.Start, otherLine.Length)]),
        };
        bytes.RemoveRange(edit.Old.Start, edit.Old.Length);
        bytes.InsertRange(edit.Old.Start, edit.New);
    }

    private static (int Start, int Length) LineAt(List<byte> bytes, int at)
    {
        (int start, int length) = RunAt(bytes, at, value => value != '\n');
        return (start, Math.Min(length + 1, bytes.Count - start));
    }

    private static (int Start, int Length) WordAt(List<byte> bytes, int at) =>
        RunAt(bytes, at, value => char.IsAsciiLetterOrDigit((char)value) || value is (byte)'.' or (byte)'-' or (byte)'+');

    private static (int Start, int Length) RunAt(List<byte> bytes, int at, Func<byte, bool> belongs)
    {
        int start = at, end = at;
        while (start > 0 && belongs(bytes[start - 1]))
            start--;
        while (end < bytes.Count && belongs(bytes[end]))
            end++;
        return (start, end - start);
    }
}
