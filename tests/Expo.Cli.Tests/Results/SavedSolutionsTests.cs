using System.Text.Json;
using Expo.Cli.Results;
using Expo.Modeling;

namespace Expo.Cli.Tests.Results;

public sealed class SavedSolutionsTests : CommandTest
{
    // Users keep files like this one, so it must never be regenerated.
    private static readonly string Format1 = Sample("format1.json");

    [Theory]
    [MemberData(nameof(SavedForms.Names), MemberType = typeof(SavedForms))]
    public void Format_1_opens_in_every_saved_form(string form)
    {
        StartPoint<double> start = Read<double>(SavedForms.Save(File.ReadAllText(Format1), form)).For("hs71", 4, 2);

        Assert.Equal((4.742999636640248, 0.5522936599018909, 1.087871233955406), (start.X.Span[1], start.Y.Span[0], start.Z.Span[0]));
    }

    [Theory]
    [InlineData("single")]
    [InlineData("double")]
    [InlineData("quad")]
    public void A_warm_start_from_a_saved_output_saves_most_iterations(string precision)
    {
        string saved = Folder.PathOf("saved.json");
        JsonElement[] cold = Run("solve", Hs71, Rosenbrock, Garden, "--json", "--precision", precision, "--output", saved).Json;
        JsonElement[] warm = Run("solve", Garden, Rosenbrock, Hs71, "--json", "--precision", precision, "--warm-start", saved).Json;

        Assert.Equal([0, 0, 0], warm.Select(json => (int)json.Number("status")));
        Assert.InRange(warm.Sum(json => json.Number("iterations")), 0, cold.Sum(json => json.Number("iterations")) / 3);
    }

    [Fact]
    public void A_chain_of_limited_solves_goes_on_from_each_last_iterate()
    {
        JsonElement whole = Run("solve", Hs71, "--json").Json[0];
        JsonElement last = Run("solve", Hs71, "--json", "--max-iterations", "1", "--output", Folder.PathOf("0.json")).Json[0];
        for (int k = 0; last.Number("status") == -18 && k < 2 * whole.Number("iterations"); k++)
        {
            (string from, string to) = (Folder.PathOf($"{k}.json"), Folder.PathOf($"{k + 1}.json"));
            last = Run("solve", Hs71, "--json", "--max-iterations", "1", "--warm-start", from, "--output", to).Json[0];
        }

        JsonElement iterate = Run("solve", Hs71, "--json", "--max-iterations", "2", "--last-iterate").Json[0];
        Assert.Equal(0, last.Number("status"));
        Assert.Equal(whole.Number("objective"), last.Number("objective"), 1e-7);
        Assert.Equal(iterate.GetProperty("lastX").GetRawText(), iterate.GetProperty("x").GetRawText());
    }

    [Fact]
    public void A_lone_point_serves_any_name_and_is_parsed_in_the_precision()
    {
        StartPoint<Float128> start = Read<Float128>("// edited\n{\n  \"name\": \"other\",\n  \"later\": {\"x\": 1},\n  \"x\": [0.1, null],\n}"u8.ToArray())
            .For("mine", 2, 5);

        Assert.Equal([Float128.One / 10, Float128.Zero], start.X.ToArray());
        Assert.True(start.Y.IsEmpty);
    }

    [Theory]
    [InlineData("", "holds no point")]
    [InlineData("""{"name":"hs71","status":-3}""", "holds no point")]
    [InlineData("\n\n[1]", "line 3: Expected the JSON")]
    [InlineData("\n{\"x\":[1,2", "line 2: The JSON is cut short")]
    [InlineData("{\n\"x\":[1,NaN]\n}", "line 2: This is not JSON, from 'NaN]' on")]
    [InlineData("""{"format":"1"}""", "without quotes")]
    [InlineData("""{"format":2,"x":[1,2,3,4]}""", "reads format 1, not '2'")]
    [InlineData("""{"x":[1,"2,5",3,4]}""", "Entry 2 of \"x\" is not a number")]
    [InlineData("""{"x":[1,1e999,3,4]}""", "too large")]
    [InlineData("""{"x":3}""", "list of numbers")]
    [InlineData("""{"name":"\ud800"}""", "escape")]
    [InlineData("""{"x":[1,2,3,4],"y":[1]}""", "4, 1 and 0 entries, but 'hs71' needs 4, 2 and 4")]
    [InlineData("""{"name":"hs7","x":[1]} {"name":"chain","x":[1]}""", "the nearest name is 'hs7'")]
    public void A_bad_file_gets_the_cause_and_exit_code_2(string text, string cause)
    {
        Outcome outcome = Run("solve", Hs71, "--warm-start", Folder.Write("start.json", text));

        Assert.Equal(2, outcome.Code);
        Assert.Contains(cause, outcome.Error);
    }

    [Fact]
    public void Damaged_files_give_a_point_or_a_clear_error() => Mutator.Fuzz(
        [File.ReadAllBytes(Format1), "{\n\"format\": 1,\n\"x\": [1, 2e-3, null, -4],\n\"more\": {\"a\": [true]}\n}\n"u8.ToArray()],
        bytes => Assert.All(Read<double>(bytes).For("hs71", 4, 2).X.ToArray(), value => Assert.True(double.IsFinite(value))));

    private static SavedSolutions<T> Read<T>(byte[] content)
        where T : unmanaged, IFloatingPointIeee754<T> => new(TextInput.Open(new MemoryStream(content), "saved"));
}
