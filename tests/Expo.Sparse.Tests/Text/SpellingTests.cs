namespace Expo.Sparse.Tests.Text;

public sealed class SpellingTests
{
    [Theory]
    [InlineData("sovle", " Did you mean 'solve'?")]
    [InlineData("CHEK", " Did you mean 'check'?")]
    [InlineData("optimise", "")]
    public void A_hint_is_given_only_for_a_near_miss(string word, string hint) => Assert.Equal(hint, Spelling.Hint(word, ["check", "solve"]));

    [Fact]
    public void The_nearest_of_nothing_is_null() => Assert.Null(Spelling.Nearest("word", []));
}
