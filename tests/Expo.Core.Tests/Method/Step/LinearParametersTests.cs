using Expo.Local.InteriorPoint.Step;

namespace Expo.Tests.Method.Step;

public sealed class LinearParametersTests
{
    [Fact]
    public void The_amplitude_and_the_offset_of_a_decay_are_found_but_not_its_rate() =>
        Assert.Equal([0, 2],
            Found(new([new(2), new(0.5), new(1)], x => ((x[0] * (-x[1]).Exp()) + x[2] - 3).Square() + ((x[0] * (-2 * x[1]).Exp()) + x[2] - 1).Square())));

    [Fact]
    public void Of_two_factors_only_one_is_taken() => Assert.Equal([0], Found(new([new(2), new(3)], x => ((x[0] * x[1]) - 1).Square())));

    [Fact]
    public void Amplitudes_are_found_behind_many_rates()
    {
        Problems.SmallProblem<double> decays = new(
            [.. Enumerable.Range(1, 24).Select(j => new Problems.Unknown(0.1 * j))],
            x => (Enumerable.Range(0, 12).Select(k => x[12 + k] * (-x[k]).Exp()).Aggregate((a, b) => a + b) - 1).Square());
        Assert.Equal(Enumerable.Range(12, 12), Found(decays));
    }

    [Fact]
    public void Many_variables_of_which_none_is_linear_cost_few_evaluations()
    {
        using Rig rig = new(new([.. Enumerable.Repeat(new Problems.Unknown(1), 40)], x => x.Select(v => v.Exp()).Aggregate((a, b) => a + b).Square()));
        rig.At(rig.Source.Start);
        Assert.False(new LinearParameters<double>(rig.Point, rig.Problem).TryFind());
        Assert.InRange(rig.Supervisor.FunctionEvaluations, 2, 40);
    }

    private static int[] Found(Problems.SmallProblem<double> problem)
    {
        using Rig rig = new Rig(problem).At(problem.Start);
        var linear = new LinearParameters<double>(rig.Point, rig.Problem);
        Assert.True(linear.TryFind());
        return [.. Enumerable.Range(0, problem.N).Where(linear.Contains)];
    }
}
