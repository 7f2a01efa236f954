using Expo.Local;
using Expo.Monitoring;
using Expo.Search;
using Expo.Verdicts;

namespace Expo.Tests.Method;

/// <summary>The order of the runs, with a solver whose runs end as a script says.</summary>
public sealed class RestartsTests
{
    private static readonly Accuracy<double> Stall = new() { IsFeasible = true, IsUsable = true, Dual = 0.1, ObjectiveSize = 1 };

    [Fact]
    public void A_stall_is_resumed_before_other_paths_are_tried() =>
        Assert.Equal([RunKind.Cold, RunKind.Resumed, RunKind.Restart], Runs(StopReason.Stalled, Stall, maxRestarts: 2).Select(start => start.Kind));

    [Theory]
    [InlineData(1e-10, true)]
    [InlineData(1e-3, false)]
    public void Only_a_conflict_that_is_near_a_solution_is_resumed(double violation, bool isResumed) => Assert.Equal(
        isResumed ? RunKind.Resumed : RunKind.Restart,
        Runs(StopReason.Infeasible, new() { Primal = violation, SquaredViolation = violation * violation, Dual = 1 }, maxRestarts: 1)[1].Kind);

    [Fact]
    public void The_last_run_that_the_user_allows_has_all_the_iterations()
    {
        Assert.Equal([int.MaxValue], Runs(StopReason.Stalled, Stall, maxRestarts: 0).Select(start => start.Iterations));
        Assert.Equal([Budget.General.RunIterations, int.MaxValue], Runs(StopReason.Stalled, Stall, maxRestarts: 1).Select(start => start.Iterations));
    }

    [Fact]
    public void Restarts_end_once_they_keep_finding_the_same_place() =>
        Assert.Equal(2 + (Budget.General.Restarts / 3), Runs(StopReason.Stalled, Stall, maxRestarts: -1).Count(start => start.Kind == RunKind.Restart));

    private static List<Start<double>> Runs(StopReason stop, Accuracy<double> point, int maxRestarts)
    {
        var supervisor = new Supervisor<double>(new() { MaxRestarts = maxRestarts });
        var solver = new Scripted(stop, Judge<double>.Assess(point, supervisor.Control));
        new Search<double>(solver, Budget.General, supervisor).Solve(solver.Box.Start);
        Assert.Equal(solver.Starts.Count - 1, supervisor.Restarts);
        return solver.Starts;
    }

    private sealed class Scripted(StopReason stop, Accuracy<double> point)
        : LocalSolver<double>(new(new double[9], new double[9], [.. Enumerable.Repeat(1.0, 9)]), hasConstraints: true)
    {
        public List<Start<double>> Starts { get; } = [];

        public override Ending<double> Run(in Start<double> start)
        {
            Starts.Add(start);
            Best.Reset();
            Keep(point, start.X, []);
            return new(stop, point);
        }

        public override double X(int j) => 0;

        public override double? Height(double[] x, Findings<double> findings) => -1;

        public override void Examine(StopReason stop, bool isBest, Findings<double> findings, Evidence evidence)
        {
        }
    }
}
