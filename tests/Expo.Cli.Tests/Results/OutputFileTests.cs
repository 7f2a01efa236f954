using Expo.Cli.Results;

namespace Expo.Cli.Tests.Results;

public sealed class OutputFileTests : CommandTest
{
    [Fact]
    public void Output_saves_what_json_prints_and_leaves_nothing_else()
    {
        string path = Folder.Write("out.json", "old");
        Outcome outcome = Run("solve", Hs71, "absent.sif", "--json", "--output", path);

        Assert.Equal(outcome.Output, File.ReadAllText(path));
        Assert.Equal([path], Directory.GetFiles(Folder.Root));
    }

    [Fact]
    public void The_old_file_stands_until_the_new_one_is_whole()
    {
        string path = Folder.Write("out.json", "old");
        using (var output = new OutputFile(path, []))
            output.WriteText(writer => writer.Write("half"));

        Assert.Equal("old", File.ReadAllText(path));
        Assert.Equal([path], Directory.GetFiles(Folder.Root));
    }

    [Theory]
    [InlineData("problem")]
    [InlineData("sub/../problem")]
    [InlineData("expo.spc")]
    [InlineData("format1.json")]
    [InlineData("hs71.sif")]
    public void An_input_is_never_written_over(string name)
    {
        string problem = Folder.Write("problem", File.ReadAllText(Hs71)), specification = Specification(""), start = Copy(Sample("format1.json"));
        Copy(Hs71);
        byte[] before = File.ReadAllBytes(Path.GetFullPath(Folder.PathOf(name)));

        Outcome outcome = Run("solve", problem, "--spec", specification, "--warm-start", start, "--output", Folder.PathOf(name));

        Assert.Equal((2, ""), (outcome.Code, outcome.Output));
        Assert.Contains("Cannot write", outcome.Error);
        Assert.Equal(before, File.ReadAllBytes(Path.GetFullPath(Folder.PathOf(name))));
    }

    [UnixFact]
    public void An_input_is_recognised_through_links()
    {
        string problem = Folder.Write("real/problem", File.ReadAllText(Hs71));
        File.CreateSymbolicLink(Folder.PathOf("file.json"), "real/problem");
        Directory.CreateSymbolicLink(Folder.PathOf("folder"), "real");

        Assert.Contains("Cannot write", Run("solve", problem, "--output", Folder.PathOf("file.json")).Error);
        Assert.Contains("Cannot write", Run("solve", problem, "--output", Folder.PathOf("folder/problem")).Error);
        Assert.Contains("Cannot write", Run("solve", Folder.PathOf("file.json"), "--output", problem).Error);
    }

    [UnixFact]
    public async Task A_pipe_is_written_to_and_not_replaced()
    {
        string pipe = Folder.PathOf("pipe");
        using (var mkfifo = System.Diagnostics.Process.Start("mkfifo", [pipe]))
            await mkfifo.WaitForExitAsync();
        Task<string> received = Task.Run(() => new StreamReader(File.Open(pipe, FileMode.Open, FileAccess.Read, FileShare.ReadWrite)).ReadToEnd());

        Assert.Equal(0, Run("solve", Hs71, "--output", pipe).Code);
        Assert.StartsWith("{\"format\":1", await received.WaitAsync(TimeSpan.FromMinutes(1)));
        Assert.Equal(0, new FileInfo(pipe).Length);
    }

    [Theory]
    [InlineData("resluts/out.json", "results'?")]
    [InlineData("results", "it is a folder")]
    public void A_place_that_cannot_be_written_is_refused_before_the_solve(string name, string cause)
    {
        Directory.CreateDirectory(Folder.PathOf("results"));
        Outcome outcome = Run("solve", Hs71, "--output", Folder.PathOf(name));

        Assert.Equal((2, ""), (outcome.Code, outcome.Output));
        Assert.Contains(cause, outcome.Error);
    }
}
