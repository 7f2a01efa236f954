using System.Text.Json;

namespace Expo.Cli.Tests.Commands;

public sealed class SolveCommandTests : CommandTest
{
    [Fact]
    public void An_integer_is_refused_by_name_unless_it_is_relaxed_and_warnings_stay_out_of_the_json()
    {
        string file = Folder.Write("whole.mps", "ROWS\n N f\n N spare\n G c\nCOLUMNS\n m 'MARKER' 'INTORG'\n trucks f 1 c 2\nRHS\n c 1\nENDATA\n");
        Outcome relaxed = Run("solve", file, "--json", "--relax-integers");

        Assert.Contains("'trucks' is integer", Solve(file).Text("message"));
        Assert.Equal(0.5, Assert.Single(relaxed.Json).Number("objective"), 1e-6);
        Assert.Contains("line 3: Warning", relaxed.Error);
    }

    [Fact]
    public void Json_is_one_line_with_the_promised_fields_and_nothing_else()
    {
        Outcome outcome = Run("solve", Hs71, "--json");
        JsonElement json = Assert.Single(outcome.Json);

        Assert.Equal((0, ""), (outcome.Code, outcome.Error));
        Assert.StartsWith("""{"format":1,"name":"hs71","n":4,"m":2,"status":0,"statusName":"Solved","message":""", outcome.Output);
        Assert.Equal(
            "format name n m status statusName message objective primalInfeasibility dualInfeasibility complementarySlackness "
            + "accuracy solvedToRounding proved notAttained undeterminedVariables conflictingConstraints conflictingBounds iterations "
            + "restarts functionEvaluations hessianEvaluations factorizations factorPrecision iterationsInDouble seconds x y z c variableNames constraintNames",
            string.Join(' ', json.EnumerateObject().Select(field => field.Name)));
        Assert.Equal([1, 4.743, 3.82115, 1.37941], json.Vector("x").Select(x => Math.Round(x, 5)));
        Assert.Equal([0.5523, -0.1615], json.Vector("y").Select(y => Math.Round(y, 4)));
        Assert.Equal(1.0879, json.Vector("z")[0], 4);
        Assert.Equal("""["PRODUCT","SPHERE"]""", json.Text("constraintNames"));
    }

    [Theory]
    [InlineData("single", "32", 1e-2)]
    [InlineData("single", "64", 1e-2)]
    [InlineData("double", "32", 1e-6)]
    [InlineData("Double", "64", 1e-6)]
    [InlineData("quad", "32", 1e-13)]
    [InlineData("QUAD", "64", 1e-13)]
    public void Every_variant_solves(string precision, string index, double accuracy)
    {
        JsonElement json = Solve(Hs71, "--precision", precision, $"--index={index}", "--threads", "2");

        Assert.Equal(0, json.Number("status"));
        Assert.Equal(Hs71Minimum, json.Number("objective"), accuracy);
    }

    [Fact]
    public void Restarts_can_be_limited()
    {
        // sin x = 2 has no root, and nothing proves that.
        string file = Folder.Write(
            "sine.nl", "g3 1 1 0\n1 1 1 0 1\n1 0\n0 0\n1 0 0\n0 0 0 1\n0 0 0 0 0\n0 0\n0 0\n0 0 0 0 0\nC0\no41\nv0\nO0 0\nn0\nr\n4 2\nb\n3\n");
        Assert.True(Solve(file).Number("restarts") > 0);
        JsonElement once = Solve(file, "--restarts", "0");
        Assert.Equal((-5, 0), (once.Number("status"), once.Number("restarts")));
        Assert.Contains("--restarts", Run("solve", Hs71, "--restarts", "-1").Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Presolve_can_be_switched_off()
    {
        string columns = string.Concat(Enumerable.Range(0, 300).Select(j => FormattableString.Invariant($" x{j} cost 1\n")));
        string file = Folder.Write("costs.mps", $"NAME\nROWS\n N cost\nCOLUMNS\n{columns}ENDATA\n");
        (JsonElement on, JsonElement off) = (Solve(file), Solve(file, "--no-presolve"));
        Assert.Equal((0, 0, 0, true), (on.Number("status"), on.Number("iterations"), off.Number("status"), off.Number("iterations") > 0));
    }

    [Fact]
    public void A_conflict_of_convex_constraints_is_proved_in_one_run()
    {
        JsonElement result = Solve(Sample("infeasible.sif"));
        Assert.Equal((-5, 0, true), (result.Number("status"), result.Number("restarts"), result.GetProperty("proved").GetBoolean()));
    }

    [Fact]
    public void Quad_prints_all_its_digits()
    {
        string[] arguments = [Hs71, "--precision", "quad", "--tolerance", "1D-30"];

        Assert.StartsWith("17.014017289156301551015191427", Solve(arguments).Text("objective"));
        Assert.Contains("17.014017289156301551015191427", Run(["solve", .. arguments]).Output);
    }

    [Fact]
    public void A_maximum_is_reported_in_the_files_own_sense_and_names()
    {
        JsonElement json = Solve(Garden);

        Assert.Equal(200, json.Number("objective"), 1e-4);
        Assert.Equal(10, Assert.Single(json.Vector("y")), 1e-4);
        Assert.Equal("""["width","depth"]""", json.Text("variableNames"));
        Assert.DoesNotMatch(@"\n +\d+ +-\d", Run("solve", Garden).Output);
    }

    [Fact]
    public void One_bad_file_does_not_stop_the_others()
    {
        Outcome outcome = Run("solve", Sample("hs17.sif"), Folder.Write("junk.sif", "junk"), Sample("infeasible.sif"), Rosenbrock, "--json");

        Assert.Equal(2, outcome.Code);
        Assert.Equal(
            [("hs17", -3), ("junk", -3), ("infeasible", -5), ("rosenbrock", 0)], outcome.Json.Select(json => (json.Text("name"), (int)json.Number("status"))));
        Assert.EndsWith("hs71.sif'?", outcome.Json[0].Text("message"));
        Assert.Contains("junk.sif, line 1", outcome.Error);
    }

    [Theory]
    [InlineData("--max-iterations", "1", -18)]
    [InlineData("--time-limit", "0", -19)]
    public void A_limit_holds_for_each_file_and_gives_exit_code_1(string flag, string value, int status)
    {
        Outcome outcome = Run("solve", Hs71, Rosenbrock, flag, value, "--json");

        Assert.Equal(1, outcome.Code);
        Assert.Equal([status, status], outcome.Json.Select(json => (int)json.Number("status")));
    }

    [Fact]
    public void A_value_that_is_not_finite_is_null()
    {
        string path = Folder.Write("nan.sif", File.ReadAllText(Rosenbrock).Replace("R * R", "SQRT(-1.0 - R * R)"));
        JsonElement json = Solve(path);

        Assert.Equal(-78, json.Number("status"));
        Assert.Equal(JsonValueKind.Null, json.GetProperty("objective").ValueKind);
    }

    [Fact]
    public void Parameters_set_the_size_and_a_misspelt_one_gets_the_nearest()
    {
        Assert.Equal(16, Solve(Chain, "--param", "N=7", "--param=LENGTH=1.2").Number("n"));
        Assert.Contains("'LENGTH'", Solve(Chain, "--param", "LENGHT=2").Text("message"));
    }

    [Fact]
    public void Flags_override_the_specification_file()
    {
        string specification = Specification("maximum-number-of-iterations 2");

        Assert.Equal(2, Solve(Hs71, "--spec", specification).Number("iterations"));
        Assert.Equal(3, Solve(Hs71, "--max-iterations", "3", "--spec", specification).Number("iterations"));
    }

    [Fact]
    public void With_json_the_log_and_the_warnings_go_to_standard_error()
    {
        Outcome outcome = Run(
            "solve", Hs71, "--json", "--spec", Specification("print-level 1\noutput-line-prefix LOG\nprintout-device 0\nprintout-device 6\nprint-levle 2"));

        Assert.Single(outcome.Json);
        Assert.Contains("LOG", outcome.Error);
        Assert.Contains("line 6: Warning", outcome.Error);
    }

    [Theory]
    [InlineData("--max-file-bytes")]
    [InlineData("--max-loop-turns")]
    [InlineData("--max-dimension")]
    public void A_refusal_names_the_flag_that_lifts_it(string flag)
    {
        Assert.Contains(flag, Solve(Chain, flag, "10").Text("message"));
        Assert.Equal(0, Solve(Chain, flag, "1e6").Number("status"));
    }

    [Theory]
    [MemberData(nameof(SavedForms.Names), MemberType = typeof(SavedForms))]
    public void Every_saved_form_of_a_problem_gives_the_same_answer(string form)
    {
        foreach (string sample in new[] { Hs71, Garden })
        {
            string name = $"saved{Path.GetExtension(sample).ToUpperInvariant()}{(form == "gzip" ? ".GZ" : "")}";
            JsonElement json = Solve(Folder.Write(name, SavedForms.Save(File.ReadAllText(sample), form)));

            Assert.Equal(("saved", Solve(sample).Text("x")), (json.Text("name"), json.Text("x")));
        }
    }

    [Fact]
    public void Names_stay_text_in_json_and_on_the_screen()
    {
        const string Name = "a\"b\\c\u001B[2J\u009B\u202E<é😀>";
        Folder.Write("garden.col", $"{Name}\ndepth\n");
        string path = Copy(Garden);

        Assert.Equal(Name, Solve(path).GetProperty("variableNames")[0].GetString());
        Assert.All(new[] { Run("solve", path), Run("solve", path, "--json"), Run("check", path) }, outcome =>
        {
            Assert.Contains(@"\u001B[2J\u009B\u202E<é😀>", outcome.Output);
            Assert.DoesNotContain('\u001B', outcome.Output);
        });
    }
}
