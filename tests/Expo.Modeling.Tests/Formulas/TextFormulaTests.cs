using System.Text;

namespace Expo.Modeling.Tests.Formulas;

public sealed class TextFormulaTests
{
    [Theory]
    [InlineData("-x^2", -9)]
    [InlineData("2^-x", 0.125)]
    [InlineData("2**x^2", 512)]
    [InlineData("12/x/2 - 1 - x", -2)]
    [InlineData("y = 1.5E+1 − x×.5e0", 13.5)]
    [InlineData("LN(Exp(x)) + log10(100) + cos(pi)", 4)]
    [InlineData("if(x <= 3, max(x, 4), log(-1)) + if(x > 3, 1, 2)", 6)]
    [InlineData("[dose (mg)] * `pi` + e", 12)]
    [InlineData("normalcdf(x - 3) + pow(-x, 2)", 9.5)]
    public void A_formula_means_what_it_does_in_mathematics(string text, double value)
    {
        var formula = TextFormula.Parse(text);
        Assert.Equal(value, formula.Evaluate(_ => 3.0), 1e-14);
        Assert.Equal(value, VectorFunction.Trace<double>(1, v => [formula.ToExpression(_ => v[0])]).Evaluate(3.0)[0], 1e-14);
    }

    [Theory]
    [InlineData("y = 2x", 6, "Write * for a product")]
    [InlineData("a*(b + c", 9, "')' for the '(' at column 3")]
    [InlineData("a + ", 5, "found the end")]
    [InlineData("sqr(x)", 1, "Did you mean 'sqrt'?")]
    [InlineData("k(x + 1)", 1, "Write * for a product")]
    [InlineData("max(1)", 6, "takes 2 arguments")]
    [InlineData("1,5*x", 2, "decimal point")]
    [InlineData("1.2.3", 1, "not a number")]
    [InlineData("a = b = c", 7, "Expected an operator")]
    [InlineData("x $ 2", 3, "no meaning")]
    [InlineData("2*[dose", 3, "closing ]")]
    [InlineData("if(x, 1, 2)", 5, "a comparison")]
    public void A_mistake_is_shown_at_its_column(string text, int column, string cause)
    {
        FormulaException mistake = Assert.Throws<FormulaException>(() => TextFormula.Parse(text));
        Assert.Equal(column, mistake.Column);
        Assert.Contains(cause, mistake.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Length_and_nesting_have_limits_and_numbers_keep_their_digits()
    {
        Assert.Equal(5000, TextFormula.Parse(string.Join('+', Enumerable.Repeat("x", 5000))).Evaluate(_ => 1.0));
        Assert.All(
            [new string('x', 10_001), new string('(', 9000), new string('-', 9000) + "x", string.Concat(Enumerable.Repeat("x^", 4000)) + "x"],
            text => Assert.Contains("limit", Assert.Throws<FormulaException>(() => TextFormula.Parse(text)).Message, StringComparison.Ordinal));
        Assert.Equal(Float128.One / 10, TextFormula.Parse("0.1").Evaluate(_ => Float128.Zero));
    }

    [Fact]
    public void Damaged_text_is_read_or_refused_at_a_column() => Mutator.Fuzz(
        [.. ((string[])["y = a*exp(-k*t) + c", "log(y) ~ if(x <= 1.5e3, [a b]^-2, max(`c`, pi))/(1 - x**2)"]).Select(Encoding.UTF8.GetBytes)],
        bytes =>
        {
            string text = Encoding.UTF8.GetString(bytes);
            try
            {
                var formula = TextFormula.Parse(text);
                Assert.Equal(formula.Evaluate(_ => 0.5), TextFormula.Parse(formula.ToString()).Evaluate(_ => 0.5));
            }
            catch (FormulaException mistake)
            {
                Assert.InRange(mistake.Column, 1, text.Length + 1);
            }
        },
        cases: 20_000);

    [Theory]
    [InlineData("y = a*exp(-k*x) + c", 0, 1e-6, new[] { 5e3, 3e5, 20 })]
    [InlineData("y = a*exp(-(x - mu)^2/(2*s^2)) + c", 1500, 2, new[] { 40, 1531, 6.0, 3 })]
    [InlineData("y = v*x/(km + x)", 0, 1e-3, new[] { 120, 0.004 })]
    [InlineData("y = top/(1 + exp(-r*(x - mid)))", 1950, 2, new[] { 900, 0.2, 1985 })]
    [InlineData("y = a*sin(w*x) + b*cos(w*x)", 0, 50, new[] { 2, 0.031, 1 })]
    [InlineData("y = a*x^b", 1, 30, new[] { 0.02, 1.7 })]
    public void A_start_is_found_when_none_is_given(string text, double first, double spacing, double[] truth)
    {
        var formula = TextFormula.Parse(text);
        List<string> names = [.. formula.Names.Except(["x"])];
        double[] x = [.. Enumerable.Range(0, 40).Select(i => first + (i * spacing))];
        double[] y = [.. x.Select((at, i) => formula.Evaluate(name => name == "x" ? at : truth[names.IndexOf(name)]) * (1 + (1e-4 * Math.Sin(i * i))))];
        FitResult<double> fit = formula.Fit(new Dictionary<string, double[]> { ["x"] = x, ["y"] = y });
        Assert.Equal(names, fit.Names);
        Assert.Equal(truth, fit.Parameters, (a, b) => Math.Abs((a / b) - 1) < 0.01);
    }
}
