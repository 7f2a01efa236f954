namespace Expo.Tests.Contract;

public sealed class WarmupTests
{
    [Fact]
    public void Without_time_it_solves_once_and_says_that_it_is_not_done()
    {
        int runs = 0;
        Assert.False(Warmup.Run(() => runs++, TimeSpan.Zero));
        Assert.Equal(1, runs);
    }

    [Fact]
    public void It_repeats_the_solve_and_passes_on_what_that_throws()
    {
        int runs = 0;
        Assert.Throws<FormatException>(() => Warmup.Run(() => _ = ++runs < 50 ? 0 : throw new FormatException(), TimeSpan.MaxValue));
        Assert.Equal(50, runs);
    }

    [Fact]
    public void A_missing_solve_or_a_negative_limit_is_refused()
    {
        Assert.Throws<ArgumentNullException>(() => Warmup.Run(null!));
        Assert.Throws<ArgumentOutOfRangeException>(() => Warmup.Run(() => { }, TimeSpan.FromSeconds(-1)));
    }
}
