using Expo.Modeling;
using static Expo.Modeling.Functions;

namespace Expo.Examples;

/// <summary>
/// Model-predictive control: a motor too weak to lift a pendulum swings it up and balances it in gusts of wind.
/// One model serves all 200 steps. Each solve starts from the last plan, moved on by one step; the same
/// problem is also solved from scratch, to show what that saves.
/// </summary>
internal static class PredictiveControl
{
    private const int Steps = 200, Horizon = 60;

    // Gravity's largest torque is 1. The angle is 0 at the bottom and π at the top.
    private const double TimeStep = 0.15, LargestTorque = 0.6, Friction = 0.05, LargestGust = 0.1;

    public static bool Run(TextWriter output)
    {
        var model = new Model<double>();
        Parameter<double> angleNow = model.AddParameter(0, "angle"), speedNow = model.AddParameter(0, "speed");
        Variable<double> firstTorque = BuildPlan(model, angleNow, speedNow);

        Random wind = new(1);
        StartPoint<double>? guess = null;
        int warmIterations = 0, coldIterations = 0;
        for (int step = 0; step < Steps; step++)
        {
            Solution<double> warm = model.Solve(start: guess), cold = model.Solve();
            if (warm.Status != Status.Solved || cold.Status != Status.Solved)
            {
                output.WriteLine($"Step {step}: {(warm.Status == Status.Solved ? cold : warm).Message}");
                return false;
            }

            warmIterations += warm.Inform.Iterations;
            coldIterations += cold.Inform.Iterations;
            guess = new(MovedOn(warm.X.Span), MovedOn(warm.Y.Span), MovedOn(warm.Z.Span));
            if (step % 20 == 0)
                output.WriteLine($"step {step,3}: angle {double.RadiansToDegrees(angleNow.Value),6:F1} degrees, torque {warm[firstTorque],5:F2}");

            // The real pendulum gets the plan's first torque, and a gust that the plan knows nothing of.
            double gust = LargestGust * ((2 * wind.NextDouble()) - 1);
            speedNow.Value += TimeStep * (warm[firstTorque] + gust - Math.Sin(angleNow.Value) - (Friction * speedNow.Value));
            angleNow.Value += TimeStep * speedNow.Value;
        }

        output.WriteLine($"iterations in {Steps} steps: {warmIterations} warm, {coldIterations} cold, a ratio of {(double)warmIterations / coldIterations:F2}");
        return Math.Abs(angleNow.Value - Math.PI) < 0.1 && Math.Abs(speedNow.Value) < 0.1 && 3 * warmIterations <= coldIterations;
    }

    /// <summary>Adds the variables and constraints stage by stage, and returns the first torque.</summary>
    private static Variable<double> BuildPlan(Model<double> model, Expression<double> angle, Expression<double> speed)
    {
        List<Expression<double>> costs = [];
        for (int k = 0; k < Horizon; k++)
        {
            var torque = model.AddVariable(lower: -LargestTorque, upper: LargestTorque, name: $"torque[{k}]");
            var nextSpeed = model.AddVariable(name: $"speed[{k + 1}]");
            var nextAngle = model.AddVariable(name: $"angle[{k + 1}]");
            model.AddConstraint(nextSpeed == speed + (TimeStep * (torque - Sin(angle) - (Friction * speed))));
            model.AddConstraint(nextAngle == angle + (TimeStep * nextSpeed));
            costs.Add(Square(nextAngle - Math.PI) + (0.1 * Square(nextSpeed)) + (0.1 * Square(torque)));
            (angle, speed) = (nextAngle, nextSpeed);
        }

        model.Minimize(costs.Sum());
        return model.Variables[0];
    }

    /// <summary>Drops the first stage's values and repeats the last's.</summary>
    private static double[] MovedOn(ReadOnlySpan<double> values)
    {
        int stage = values.Length / Horizon;
        return [.. values[stage..], .. values[^stage..]];
    }
}
