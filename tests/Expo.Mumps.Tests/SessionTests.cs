using System.Runtime.CompilerServices;
using Expo.Modeling;
using Expo.Mumps.Native;
using Expo.Sparse;

namespace Expo.Mumps.Tests;

/// <summary>The fixture has started MPI, so these sessions are also those of a program that starts it itself.</summary>
[Collection(nameof(OneRank))]
public sealed class SessionTests(OneRank mpi)
{
    [Theory]
    [InlineData("5.5.1", true)]
    [InlineData("5.8.2", true)]
    [InlineData("5.4.1", false)]
    [InlineData("5.50.0", false)]
    [InlineData("6.0.0", false)]
    [InlineData("", false)]
    public void Only_a_known_release_has_a_layout(string version, bool isKnown) => Assert.Equal(isKnown, Layout.Of(version) is not null);

    [Fact]
    public void A_missing_library_or_folder_is_named_before_the_program_runs()
    {
        static string Refusal(MumpsOptions options) =>
            Assert.Throws<MumpsException>(() => MumpsSession.Run(_ => throw new InvalidOperationException(), options)).Message;
        using var folder = new ScratchFolder();

        Assert.Contains("apt-get install libmumps-dev", Refusal(new() { Library = folder.PathOf("libdmumps.so") }));
        Assert.Contains("absent' does not exist", Refusal(new() { OutOfCoreFolder = folder.PathOf("absent") }));
    }

    [MumpsFact]
    public void A_model_changes_its_linear_solver_with_its_control()
    {
        Model<double> model = Sphere<double>();
        Assert.Equal(Status.Solved, model.Solve().Status);
        using var log = new StringWriter();
        Solution<double> solution = model.Solve(new() { LinearSolver = mpi.Session, PrintLevel = 1, Output = log });

        Assert.Equal(-Math.Sqrt(60), solution.Objective, 1e-6);
        Assert.Matches(@"MUMPS 5\.\d+\.\d+ on 1 rank", log.ToString());
    }

    [MumpsFact]
    public void Quad_gets_its_own_digits_from_a_factor_in_double()
    {
        Model<Float128> model = Sphere<Float128>();
        Solution<Float128> solution = model.Solve(new Control<Float128> { LinearSolver = mpi.Session }.WithTolerance((Float128)1e-28));

        Assert.Equal((Status.Solved, FactorPrecision.Double), (solution.Status, solution.Inform.FactorPrecision));
        Assert.InRange((double)Float128.Abs(solution.Objective + Float128.Sqrt(60)), 0, 1e-26);
        Assert.Contains("MUMPS", model.Solve(new() { LinearSolver = mpi.Session, FactorPrecision = FactorPrecision.Quad }).Message);
    }

    [MumpsFact]
    public void Files_of_a_factor_go_when_the_session_ends_even_by_an_exception_and_its_solvers_then_refuse()
    {
        using var folder = new ScratchFolder();
        Model<double> model = Sphere<double>();
        MumpsSession? ended = null;
        Assert.Throws<FormatException>(() => OutOfCore(folder.Root, mumps =>
        {
            Assert.Equal(Status.Solved, model.Solve(new() { LinearSolver = ended = mumps }).Status);
            Assert.NotEmpty(Directory.GetFiles(folder.Root));
            throw new FormatException();
        }));

        Assert.Empty(Directory.GetFiles(folder.Root));
        Assert.Throws<ObjectDisposedException>(() => model.Solve(new() { LinearSolver = ended }));
        Assert.Equal(Status.Solved, model.Solve().Status);
    }

    [MumpsFact]
    public void A_folder_that_cannot_be_written_ends_the_solve_with_its_cause()
    {
        using var folder = new ScratchFolder();
        string lost = Directory.CreateDirectory(folder.PathOf("lost")).FullName;
        OutOfCore(lost, mumps =>
        {
            Directory.Delete(lost);
            Model<double> model = Sphere<double>();
            Inform<double> inform = model.Solve(new() { LinearSolver = mumps }).Inform;

            Assert.Equal((Status.FactorizationFailed, FactorStatus.Failed), (inform.Status, inform.FactorStatus));
            Assert.Contains("out-of-core folder", inform.Message);
        });
    }

    [MumpsFact]
    public void A_solver_that_was_dropped_is_freed_when_the_next_is_made()
    {
        [MethodImpl(MethodImplOptions.NoInlining)]
        static void SolveAndDrop(MumpsSession mumps) => Sphere<double>().Solve(new() { LinearSolver = mumps });
        using var folder = new ScratchFolder();
        OutOfCore(folder.Root, mumps =>
        {
            SolveAndDrop(mumps);
            string[] first = Directory.GetFiles(folder.Root);
            GC.Collect();
            SolveAndDrop(mumps);

            Assert.NotEmpty(first);
            Assert.DoesNotContain(first, File.Exists);
        });
    }

    /// <summary>The least sum of 60 variables on the unit sphere.</summary>
    internal static Model<T> Sphere<T>()
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var model = new Model<T>();
        Expression<T>[] x = [.. Enumerable.Range(0, 60).Select(_ => model.AddVariable(start: -T.One))];
        model.Minimize(x.Aggregate((sum, term) => sum + term));
        model.AddConstraint(x.Select(term => term * term).Aggregate((sum, term) => sum + term) == T.One);
        return model;
    }

    private void OutOfCore(string folder, Action<MumpsSession> program)
    {
        Assert.Equal(1, mpi.Session.Ranks);
        int Run(MumpsSession mumps)
        {
            program(mumps);
            return 7;
        }

        Assert.Equal(7, MumpsSession.Run(Run, new() { OutOfCoreFolder = folder }));
    }
}
