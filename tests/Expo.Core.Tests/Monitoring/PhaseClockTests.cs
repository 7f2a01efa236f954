using Expo.Monitoring;

namespace Expo.Tests.Monitoring;

public sealed class PhaseClockTests
{
    [Fact]
    public void Calls_that_are_not_timed_never_take_more_than_the_whole()
    {
        var clock = new PhaseClock();
        clock.Start();
        clock.Switch(Phase.Method);
        for (int call = 0; call < 100_000; call++)
            clock.Leave(clock.Enter(call % 2 == 0 ? Phase.Solve : Phase.Callbacks));
        clock.Stop();

        Timings time = clock.ClockTime;
        Assert.All([time.Solve, time.Callbacks], seconds => Assert.True(seconds > 0));
        Assert.InRange(time.Preprocess + time.Solve + time.Callbacks, 0, time.Total * (1 + 1e-9));
    }

    [Fact]
    public void Every_long_call_is_timed()
    {
        var clock = new PhaseClock();
        clock.Start();
        for (int call = 0; call < 20; call++)
        {
            Phase interrupted = clock.Enter(Phase.Callbacks);
            Assert.NotEqual(Phase.Untimed, interrupted);
            Thread.Sleep(1);
            clock.Leave(interrupted);
        }
    }
}
