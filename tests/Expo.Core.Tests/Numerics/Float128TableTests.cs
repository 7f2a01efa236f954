using static Expo.Core.Tests.Numerics.Float128Samples;

namespace Expo.Core.Tests.Numerics;

public sealed class Float128TableTests
{
    [DataFact]
    public void Arithmetic_matches_libquadmath_bit_for_bit() => ForEachRow("arithmetic", row =>
    {
        Float128 a = FromHex(row["a"]), b = FromHex(row["b"]);
        Assert.Equal(row["result"], ToHex(row["operation"] switch
        {
            "add" => a + b,
            "multiply" => a * b,
            "divide" => a / b,
            "fma" => Float128.FusedMultiplyAdd(a, b, FromHex(row["c"])),
            "fmod" => a % b,
            "remainder" => Float128.Ieee754Remainder(a, b),
            "through_double" => (double)a,
            "through_float" => (float)a,
            string other => throw new InvalidDataException(other),
        }));
    });

    [DataFact]
    public void Functions_are_within_one_ulp_of_mpmath() => ForEachRow("functions", row =>
    {
        object[] arguments = row["b"].Length == 0 ? [FromHex(row["a"])] : [FromHex(row["a"]), FromHex(row["b"])];
        object? result = typeof(Float128).GetMethods()
            .Single(method => method.Name.Equals(row["function"], StringComparison.OrdinalIgnoreCase) && method.GetParameters().Length == arguments.Length)
            .Invoke(null, arguments);
        AssertWithinOneUlp(FromHex(row["result"]), (Float128)result!, row["function"]);
    });

    [DataFact]
    public void Parsing_gives_the_nearest_number() => ForEachRow("parse", row => Assert.Equal(row["result"], ToHex(Parse(row["text"]))));

    private static void ForEachRow(string table, Action<IReadOnlyDictionary<string, string>> check)
    {
        var rows = TestData.Table($"float128/{table}.tsv");
        Assert.NotEmpty(rows);
        Assert.All(rows, check);
    }
}
