using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using FsCheck.Xunit;
using static Expo.Core.Tests.Numerics.Float128Samples;

namespace Expo.Core.Tests.Numerics;

[Properties(Arbitrary = [typeof(Float128Samples)], MaxTest = 500, Replay = "(113,15)", QuietOnSuccess = true)]
public sealed partial class Float128TextTests
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    private static readonly NumberFormatInfo[] Cultures =
    [
        NumberFormatInfo.InvariantInfo,
        .. Enumerable.Range(0, 17).Select(pattern => new NumberFormatInfo
        {
            NumberDecimalSeparator = ",", NumberGroupSeparator = ".", NumberGroupSizes = [3, 2], NumberNegativePattern = pattern % 5, NumberDecimalDigits = 3,
            CurrencyDecimalSeparator = ",", CurrencyGroupSeparator = " ", CurrencyGroupSizes = [2, 0], CurrencySymbol = "kr,e",
            CurrencyNegativePattern = pattern, CurrencyPositivePattern = pattern % 4,
            PercentNegativePattern = pattern % 12, PercentPositivePattern = pattern % 4,
            NegativeSign = "−", NaNSymbol = "n/a", PositiveInfinitySymbol = "∞",
        }),
    ];

    // Short enough that their shortest texts are the same in both types.
    private static readonly double[] Values =
        [0, -0.0, 1, -1.5, 2.5, 0.125, 0.375, -0.0009765625, 0.00006103515625, 999.96875, -1234567.25, 1e12, double.NaN, double.PositiveInfinity];

    [Property]
    public bool The_default_text_round_trips(Float128 a) => ToHex(Parse(a.ToString(Invariant))) == ToHex(a);

    [Property]
    public bool No_shorter_text_round_trips(Float128 a)
    {
        int digits = a.ToString(Invariant).Split('E')[0].Replace(".", "").Trim('-', '0').Length;
        return digits <= 1 || Parse(a.ToString($"E{digits - 2}", Invariant)) != a;
    }

    [Property(MaxTest = 100)]
    public void A_midpoint_goes_to_the_even_neighbour_unless_a_far_digit_decides(Float128 a)
    {
        a = Float128.Abs(a / 2);
        Float128 next = Float128.BitIncrement(a);
        Rational midpoint = (Rational.Of(a) + Rational.Of(next)).Shifted(-1).Reduced();
        int decimals = (int)midpoint.Denominator.GetBitLength();
        BigInteger digits = (midpoint * BigInteger.Pow(10, decimals)).Truncate();

        Assert.Equal(midpoint.Nearest(), Parse($"{digits}e-{decimals}"));
        Assert.Equal(next, Parse($"{digits}.{new string('0', 12_000)}1e-{decimals}"));
        Assert.Equal(a, Parse($"{digits - 1}.{new string('9', 12_000)}e-{decimals}"));
    }

    [Fact]
    public void Enormous_lengths_and_exponents_are_read()
    {
        string zeros = new('0', 3_000_000);
        Assert.Equal(1, Parse($"1{zeros}e-3000000"));
        Assert.Equal(25, Parse($"0.{zeros}25e3000002"));
        Assert.Equal((Float128)1 / 3, Parse("." + new string('3', 3_000_000)));
        Assert.Equal(Float128.NegativeInfinity, Parse("-1e99999999999999999999999"));
        Assert.Equal(0, Parse("1e-99999999999999999999999"));
        Assert.Equal(0, Parse("0e99999999999999999999999"));
        Assert.InRange(Assert.Throws<FormatException>(() => Parse(zeros + "x")).Message.Length, 1, 100);
    }

    [Theory]
    [InlineData("|G|g|R|G1|G3|g12|G40|E|e0|E2|E40|F|F0|F1|F2|F30|N|N0|N5|P|P0|P7|C|C0|C4")]
    [InlineData("0|#|0.00|#.##|000.0#|#,##0.0|0,,.00|#,#,|0.0%|0‰|0.00e+00|00.#E0|#e-000|.0|(0) 00-00|'#'0\\0 \"a;b\"|0.0;(0.00)|0;;nil|+0.0;-0.0;zero|abc")]
    public void Formats_and_cultures_give_the_text_of_double(string formats) => Assert.All(formats.Split('|'), format =>
    {
        foreach ((NumberFormatInfo culture, double value) in Cultures.SelectMany(culture => Values.Select(value => (culture, value))))
            Assert.Equal(value.ToString(format, culture), ((Float128)value).ToString(format, culture));
    });

    [Fact]
    public void Styles_and_cultures_are_read_as_double_reads_them()
    {
        string[] odd = ["", " ", "-", ".", "1e", "1e+", ".5", "5.", " +1.5E+2 ", "1,2,3", "(2)", "2-", "1_0", "0x10", "infinity", "-Infinity", "nan", "1\0"];
        foreach (NumberFormatInfo culture in Cultures)
        {
            foreach (string text in Values.SelectMany(value => new[] { "G", "E15", "N15", "C15" }.Select(format => value.ToString(format, culture)))
                .Concat(odd))
            {
                foreach (NumberStyles style in new[] { NumberStyles.Float, NumberStyles.Any, NumberStyles.Integer, NumberStyles.Number })
                {
                    bool expected = double.TryParse(text, style, culture, out double value);
                    bool actual = Float128.TryParse(text, style, culture, out Float128 ours);
                    Assert.Equal((text, expected, ToHex(value)), (text, actual, ToHex((double)ours)));
                }
            }
        }
    }

    [Fact]
    public void Texts_carry_all_the_digits()
    {
        Assert.Equal("0.1", Parse("0.1").ToString(Invariant));
        Assert.Equal("3.1415926535897932384626433832795028", Float128.Pi.ToString(Invariant));
        Assert.Equal("1.189731495357231765085759326628007E+4932", Float128.MaxValue.ToString(Invariant));
        Assert.Equal("6E-4966", Float128.Epsilon.ToString(Invariant));
        Assert.Equal("3.141592653589793238462643383280", Float128.Pi.ToString("0." + new string('0', 30), Invariant));
        Assert.Throws<FormatException>(() => Float128.Pi.ToString("D", Invariant));
    }

    [Fact]
    public void Spans_and_UTF8_hold_the_same_text()
    {
        byte[] bytes = new byte[64];
        Assert.True((-Float128.Pi).TryFormat(bytes, out int length, provider: Cultures[1]));
        Assert.Equal((-Float128.Pi).ToString(Cultures[1]), Encoding.UTF8.GetString(bytes, 0, length));
        Assert.Equal(-Float128.Pi, Float128.Parse(bytes.AsSpan(0, length), Cultures[1]));
        Assert.False(Float128.Pi.TryFormat(new byte[8], out _, provider: Invariant) || Float128.Pi.TryFormat(new char[8], out _, provider: Invariant));
        Assert.Equal(" 3.14", string.Create(Invariant, $"{Float128.Pi,5:F2}"));
    }

    [Fact]
    public void Json_numbers_keep_all_the_digits()
    {
        Float128[] values = [Float128.Pi, Float128.MinValue, Float128.Epsilon];
        string json = JsonSerializer.Serialize(values);
        Assert.StartsWith("[3.1415926535897932384626433832795028,-1.18", json);
        Assert.Equal(values, JsonSerializer.Deserialize(json, Generated.Default.Float128Array));
        Assert.Equal(5, JsonSerializer.Serialize(values, Generated.Default.Float128Array).Split('\n').Length);
        Assert.Equal(7,
            JsonSerializer.Deserialize<Dictionary<Float128, int>>(JsonSerializer.Serialize(new Dictionary<Float128, int> { [Float128.E] = 7 }))![Float128.E]);
    }

    [Fact]
    public void Json_strings_need_the_serialiser_s_permission()
    {
        JsonSerializerOptions named = Generated.Default.Options;
        Assert.Equal("\"-Infinity\"", JsonSerializer.Serialize(Float128.NegativeInfinity, named));
        Assert.Equal(Float128.NaN, JsonSerializer.Deserialize<Float128>("\"NaN\"", named));
        Assert.Equal(1.5, JsonSerializer.Deserialize<Float128>("\"1.5\"", JsonSerializerOptions.Web));
        Assert.Throws<JsonException>(() => JsonSerializer.Deserialize<Float128>("\"1.5\"", named));
        Assert.Throws<ArgumentException>(() => JsonSerializer.Serialize(Float128.NaN));
    }

    [JsonSourceGenerationOptions(WriteIndented = true, NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals)]
    [JsonSerializable(typeof(Float128[]))]
    private sealed partial class Generated : JsonSerializerContext;
}
