using static Expo.Modeling.Functions;

namespace Expo.Modeling.Tests.Models;

/// <summary>Finely discretised problems, whose residuals in single precision are mostly rounding.</summary>
public sealed class SinglePrecisionTests
{
    [Theory]
    [InlineData(false, false)] // Every residual is within the tolerance long before the objective is right.
    [InlineData(true, false)] // No residual can be within the tolerance.
    [InlineData(true, true)] // Nor near τ.
    public void A_fine_control_problem_takes_few_steps_to_the_right_objective(bool isDividedByStep, bool isBounded)
    {
        const int Steps = 20_000;
        const float Step = 1f / Steps;
        var model = new Model<float>();
        Variable<float>[] x = [model.AddVariable(1, 1, 1), .. model.AddVariables(Steps)], u = model.AddVariables(Steps, upper: isBounded ? 0f : null);
        for (int k = 0; k < Steps; k++)
            model.AddConstraint((isDividedByStep ? Steps : 1f) * (x[k + 1] - x[k] - (Step * u[k])) == 0);
        model.Minimize(Step * Sum(Steps, k => (x[k] * x[k]) + (u[k] * u[k])));

        Solution<float> solution = model.Solve<long>();

        // Riccati's equation for x′ = u gives the least of ∫(x² + u²) over [0, 1] as tanh 1.
        Assert.Equal((Status.Solved, FactorPrecision.Single), (solution.Status, solution.Inform.FactorPrecision));
        Assert.Equal(Math.Tanh(1), solution.Objective, 1e-3);
        Assert.InRange(solution.Inform.Iterations, 1, 15);
    }

    [Fact]
    public void A_limit_on_curvature_that_rounding_resolves_gives_the_right_objective()
    {
        Solution<float> solution = Arch(ground: 1);

        Assert.Equal(Status.Solved, solution.Status);
        Assert.Equal(1.0 / 6, solution.Objective, 1e-3);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)] // At the ceiling no multiplier is needed, and the violations are nearly as small as rounding.
    public void One_that_it_does_not_ends_with_a_failure_that_names_double(bool isBoxed)
    {
        Solution<float> solution = Arch(ground: 900, isBoxed);

        Assert.Equal(Status.StepTooSmall, solution.Status);
        Assert.Matches("[Ss]ingle precision .* reach the answer", solution.Inform.Message);
        Assert.Contains("use double", solution.Inform.Message, StringComparison.Ordinal);
    }

    /// <summary>The highest arch over [0, 1] with x″ ≥ −2 rises by t(1 − t), and its area is 1/6.</summary>
    private static Solution<float> Arch(float ground, bool isBoxed = false)
    {
        const int Steps = 400;
        const float Step = 1f / Steps;
        var model = new Model<float>();
        Variable<float>[] x = [model.AddVariable(ground, ground, ground),
            .. model.AddVariables(Steps - 1, ground, isBoxed ? ground - 1 : null, isBoxed ? ground + 1 : null), model.AddVariable(ground, ground, ground)];
        for (int k = 1; k < Steps; k++)
            model.AddConstraint(x[k - 1] - (2 * x[k]) + x[k + 1] >= -2 * Step * Step);
        model.Maximize(Step * Sum(Steps, k => x[k] - ground));
        return model.Solve();
    }
}
