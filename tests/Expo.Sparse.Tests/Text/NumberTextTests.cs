using System.Globalization;

namespace Expo.Sparse.Tests.Text;

public sealed class NumberTextTests
{
    [Theory]
    [InlineData("1.5D-3", 1.5e-3)]
    [InlineData(" -.5q+1 ", -5)]
    [InlineData("+2.", 2)]
    [InlineData("1.d0", 1)]
    [InlineData("-Inf", double.NegativeInfinity)]
    public void Fortran_numbers_parse_in_any_culture(string text, double expected)
    {
        CultureInfo usual = CultureInfo.CurrentCulture, comma = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        comma.NumberFormat.NumberDecimalSeparator = ",";
        CultureInfo.CurrentCulture = comma;
        try
        {
            Assert.True(NumberText.TryParse(text, out double value));
            Assert.Equal(expected, value);
            Assert.Equal("0.5", NumberText.Format(0.5));
        }
        finally
        {
            CultureInfo.CurrentCulture = usual;
        }
    }

    [Theory]
    [InlineData("")]
    [InlineData("-")]
    [InlineData("1,5")]
    [InlineData("NaN")]
    [InlineData("1D")]
    [InlineData("1 2")]
    [InlineData("1\0")]
    public void Other_text_is_not_a_number(string text) => Assert.False(NumberText.TryParse(text, out float _));

    [Theory]
    [InlineData("-12", -12L)]
    [InlineData("1D3", 1000L)]
    [InlineData("1.5", null)]
    [InlineData("1e30", null)]
    public void A_whole_number_may_be_written_as_a_real_one(string text, long? expected) =>
        Assert.Equal(expected, NumberText.TryParseInteger(text, out long value) ? value : null);
}
