using Expo.Local.InteriorPoint.Step;
using Expo.Monitoring;

namespace Expo.Tests.Method.Step;

public sealed class ShiftTests
{
    [Theory]
    [InlineData(1, 1e-6)]
    [InlineData(1e-11, 1e-12)]
    public void A_poor_step_damps_the_next_by_less_than_is_left_to_minimise_and_full_steps_undo_that(double height, double expected)
    {
        var shift = new Shift<double>(new Supervisor<double>(new()).Settings);
        shift.Learn(halvings: 5, length: 1.0 / 32, height);
        shift.Begin(triesZero: false);
        Assert.Equal(1, shift.Delta / expected, 1e-12);

        for (int step = 0; step < 50; step++)
            shift.Learn(halvings: 0, length: 1, height);
        shift.Begin(triesZero: false);
        Assert.Equal((0, false), (shift.Delta, shift.IsDamped));
    }
}
