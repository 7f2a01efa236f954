using System.Text.Json;

namespace Expo.Cli.Tests.Commands;

/// <summary>The command with MUMPS, in real processes that talk through shared memory alone.</summary>
public sealed class RanksTests : CommandTest
{
    private const int LongJobFiles = 1000;

    private static readonly string Heating = Sample("heating.sif"), Program = Path.Combine(AppContext.BaseDirectory, "expo.dll");

    [Theory]
    [MumpsData(1, "double", 1e-9)]
    [MumpsData(2, "double", 1e-9)]
    [MumpsData(4, "double", 1e-9)]
    [MumpsData(2, "single", 1e-3)]
    [MumpsData(2, "quad", 1e-14)]
    public void Rank_0_alone_prints_and_agrees_with_the_built_in_solver(int ranks, string precision, double tolerance)
    {
        string[] arguments = [Hs71, Heating, Chain, "--precision", precision, "--json"];
        Outcome outcome = Finish(Start(ranks, arguments));

        Assert.Equal((0, "", 3), (outcome.Code, outcome.Error, outcome.Json.Length));
        foreach ((JsonElement own, JsonElement mumps) in Run(["solve", .. arguments]).Json.Zip(outcome.Json))
            Assert.Equal(own.Number("objective"), mumps.Number("objective"), tolerance * Math.Max(1, own.Number("objective")));
    }

    [MumpsFact]
    public void A_long_band_is_shared_out_and_kept_on_disk()
    {
        Outcome outcome = Finish(Start(
            2, Chain, "--param", "N=30000", "--max-iterations", "1", "--json", "--out-of-core", Directory.CreateDirectory(Folder.PathOf("factor")).FullName));

        Assert.Equal((1, "IterationLimit"), (outcome.Code, Assert.Single(outcome.Json).Text("statusName")));
        Assert.Empty(Directory.GetFiles(Folder.PathOf("factor")));
    }

    [Theory]
    [MumpsData("absent.sif", 2, "absent.sif")]
    [MumpsData("--spec=absent.spc", 2, "absent.spc")]
    [MumpsData("--precisoin", 2, "--precisoin")]
    [MumpsData("--time-limit=0", 1, "hs71: ")]
    public void A_fault_on_rank_0_ends_all_with_the_usual_code_and_one_message(string argument, int code, string message)
    {
        Outcome outcome = Finish(Start(2, Hs71, "--quiet", argument));

        Assert.Equal(code, outcome.Code);
        Assert.Single((outcome.Output + outcome.Error).Split('\n'), line => line.Contains(message, StringComparison.Ordinal));
    }

    [MumpsFact]
    public void An_interrupt_of_all_ranks_saves_the_best_point()
    {
        MpiJob job = StartLongJob();
        job.Signal("INT", 0, 1);

        Assert.Equal(1, Finish(job).Code);
        Assert.Equal(-82, new Outcome(0, File.ReadAllText(Folder.PathOf("out/saved.json")), "").Json[^1].Number("status"));
    }

    [Theory]
    [MumpsData(0)]
    [MumpsData(1)]
    public void A_killed_rank_ends_the_job_and_leaves_no_part_of_a_file(int rank)
    {
        MpiJob job = StartLongJob();
        job.Signal("KILL", rank);

        Assert.NotEqual(0, Finish(job).Code);
        AssertWholeOrAbsent();
    }

    [MumpsFact]
    public void Ctrl_C_at_the_launcher_ends_the_job_and_leaves_no_part_of_a_file()
    {
        MpiJob job = StartLongJob();
        job.InterruptLauncher();

        Assert.Equal(1, Finish(job).Code);
        AssertWholeOrAbsent();
    }

    [MumpsFact]
    public void A_library_that_all_ranks_lack_is_reported_once()
    {
        Outcome outcome = Finish(new(Folder, 2, [Program, "solve", Hs71, "--linear-solver", "mumps"], ("EXPO_MUMPS", Folder.PathOf("libdmumps.so"))));

        Assert.Equal((2, ""), (outcome.Code, outcome.Output));
        Assert.Single(outcome.Error.Split('\n'), line => line.StartsWith("expo: MUMPS cannot be loaded", StringComparison.Ordinal)
            && line.Contains("apt-get install libmumps-dev", StringComparison.Ordinal));
    }

    [UnixFact]
    public void A_factor_too_large_for_the_built_in_solver_gives_its_size_and_names_this_back_end()
    {
        JsonElement result = Assert.Single(
            Finish(new(Folder, 1, [Program, "solve", Heating, "--param", "N=32", "--json"], ("DOTNET_GCHeapHardLimit", "0xD000000"))).Json);

        Assert.Equal("OutOfMemory", result.Text("statusName"));
        Assert.Matches(@"The factor has [\d,]{10} entries, which take \d{3} MB.*--linear-solver mumps", result.Text("message"));
    }

    [Fact]
    public void A_missing_library_names_its_package_and_Ipopts_option_does_not_need_it()
    {
        Variables["EXPO_MUMPS"] = Folder.PathOf("libdmumps.so");
        Outcome missing = Run("solve", Hs71, "--linear-solver", "mumps"), ampl = Run(Copy(Garden), "-AMPL", "linear_solver=mumps");

        Assert.Equal((2, "", 0), (missing.Code, missing.Output, ampl.Code));
        Assert.Contains("apt-get install libmumps-dev", missing.Error);
        Assert.Contains("linear_solver", ampl.Error);
        Assert.Contains("Optimal Solution Found", ampl.Output);
        Assert.Contains("needs --linear-solver mumps", Run("solve", Hs71, "--out-of-core", Folder.Root).Error);
    }

    private static Outcome Finish(MpiJob job)
    {
        using (job)
        {
            (int code, string output, string error) = job.Finish();
            return new(code, output, error);
        }
    }

    private MpiJob Start(int ranks, params string[] arguments) => new(Folder, ranks, [Program, "solve", "--linear-solver", "mumps", .. arguments]);

    /// <summary>Returns once some results are on their way to the output file, and many are still to come.</summary>
    private MpiJob StartLongJob()
    {
        Directory.CreateDirectory(Folder.PathOf("out"));
        MpiJob job = Start(2, ["--quiet", "--output", "out/saved.json", .. Enumerable.Repeat(Heating, LongJobFiles)]);
        Assert.All([job.ReadLine(), job.ReadLine()], line => Assert.Contains("Solved", line));
        return job;
    }

    private void AssertWholeOrAbsent() =>
        Assert.All(Directory.GetFiles(Folder.PathOf("out")),
            file => Assert.Equal(("saved.json", LongJobFiles), (Path.GetFileName(file), File.ReadAllLines(file).Length)));
}
