using System.Globalization;

namespace Expo.Cli.Tests.Commands;

public sealed class AmplCommandTests : CommandTest
{
    public AmplCommandTests() => Copy(Garden);

    private string Stub => Folder.PathOf("garden");

    private string[] Answer => File.ReadAllLines(Stub + ".sol");

    private string Ending => Answer[15];

    [Theory]
    [InlineData("STUB -AMPL")]
    [InlineData("STUB.nl -AMPL wantsol=1 precision=quad index=64")]
    [InlineData("-s STUB.nl")]
    [InlineData("STUB -AMPL warm_duals quiet=1")]
    [InlineData("STUB -AMPLln outlev=0 maxit=100 max_cpu_time=1e3 max_wall_time=1e3 warm_start_init_point=yes")]
    [InlineData("STUB wantsol=1")]
    [InlineData("-e -s -- STUB hessian_approximation=limited-memory obj_scaling_factor=1e-3 derivative_test=second-order")]
    public void The_answer_has_the_duals_then_the_point(string arguments)
    {
        Assert.Equal(0, Run([.. arguments.Split(' ').Select(argument => argument.Replace("STUB", Stub))]).Code);

        Assert.StartsWith("Expo ", Answer[0]);
        Assert.Equal([10, 10, 20], Answer[12..15].Select(line => Math.Round(double.Parse(line, CultureInfo.InvariantCulture), 4)));
        Assert.Equal("objno 0 0", Ending);
    }

    [Fact]
    public void A_kink_is_solved_and_the_answer_is_in_the_files_own_variables()
    {
        Folder.Write("garden.nl", "g3 1 1 0\n1 0 1 0 0\n0 1\n0 0\n0 1 0\n0 0 0 1\n0 0 0 0 0\n0 0\n0 0\n0 0 0 0 0\nO0 0\no15\no0\nv0\nn-3.2\nb\n3\n");
        Assert.Equal(0, Run(Stub, "-AMPL", "restarts=0").Code);
        Assert.Equal(3.2, double.Parse(Answer[12], CultureInfo.InvariantCulture), 1e-7);
        Assert.Equal("objno 0 0", Answer[13]);
    }

    [Theory]
    [InlineData("max_iterations=0")]
    [InlineData("  quiet MAX_ITER 0 tol 1e-9")]
    [InlineData("maximum-number-of-iterations = 0")]
    [InlineData("output_line_prefix=\"a b\" maximum_number_of_iterations= '0'")]
    public void Options_come_from_the_environment_and_a_limit_still_exits_with_0(string options)
    {
        Variables["expo_options"] = options;

        Assert.Equal(0, Run(Stub, "-AMPL").Code);
        Assert.Equal("objno 0 400", Ending);
    }

    [Theory]
    [InlineData("max_iter=0", "max_iterations=100")]
    [InlineData("max_iter=0", "maximum_number_of_iterations=100")]
    [InlineData("maximum_number_of_iterations=0", "max_iter=100")]
    public void The_command_line_overrides_the_environment(string environment, string argument)
    {
        Variables["expo_options"] = environment;
        Run(Stub, "-AMPL", argument);

        Assert.Equal("objno 0 0", Ending);
    }

    [Theory]
    [InlineData("tolerence=1", "Did you mean 'tolerance'?")]
    [InlineData("threads=many", "expo_options: Expected a whole number")]
    [InlineData("hessian_available=perhaps", "yes or no")]
    [InlineData("quiet tolerence=1", "Did you mean 'tolerance'?")]
    [InlineData("linear_slover=ma27", "Did you mean 'linear_solver'?")]
    [InlineData("hessian_approximation=bfgs", "exact, limited-memory")]
    [InlineData("option_file_name=absent.opt", "no such file")]
    [InlineData("spec='open", "not closed")]
    public void A_bad_option_is_refused_and_nothing_is_written(string options, string cause)
    {
        Variables["expo_options"] = options;
        Outcome outcome = Run(Stub, "-AMPL");

        Assert.Equal(2, outcome.Code);
        Assert.Contains(cause, outcome.Error);
        Assert.Single(Directory.GetFiles(Folder.Root));
    }

    [Fact]
    public void Ipopts_options_come_from_its_variable_the_arguments_and_its_file_which_has_the_last_word()
    {
        Variables["ipopt_options"] = "max_iter=100 linear_solver=\"ma27\"";
        string file = Folder.Write("my options.opt", "# it's a comment\nMU_strategy adaptive # so is this\nmax_iter 0\n");

        Assert.All([$"option_file_name={file}", $"tol 1e-6 option_file_name=\"{file}\" maxit=50"], argument =>
        {
            Outcome outcome = Run(Stub, "-AMPL", argument, "halt_on_ampl_error=yes");

            Assert.Equal("objno 0 400", Ending);
            Assert.Equal("expo: Note: these options of Ipopt have no effect in Expo: linear_solver, halt_on_ampl_error, mu_strategy.\n", outcome.Error);
        });
    }

    [Fact]
    public void A_misspelt_name_in_an_options_file_is_refused_with_its_line() =>
        Assert.Contains("line 2: There is no option 'max_itre'", Run(Stub, "-AMPL", $"option_file_name={Folder.Write("a.opt", "tol 1e-6\nmax_itre 5")}").Error);

    [Fact]
    public void Assignments_are_echoed_unless_the_flag_says_not()
    {
        Assert.EndsWith(": print_level=0\n", Run(Stub, "-AMPL", "print_level=0").Output);
        Assert.Empty(Run("-e", Stub, "-AMPL", "print_level=0").Output);
    }

    [Fact]
    public void Without_a_caller_the_answer_is_printed_as_wantsol_asks_and_not_saved()
    {
        Assert.Matches(@"x1 +(20|19\.9999)\S*\n\n.*dual value\n +c0 +(10|9\.9999)", Run(Stub, "wantsol=6").Output);
        Assert.Single(Directory.GetFiles(Folder.Root));
    }

    [Fact]
    public void The_log_goes_to_its_file_but_never_over_an_input()
    {
        Run(Stub, "-AMPL", "print_level=0", $"output_file={Stub}.log");

        Assert.EndsWith("EXIT: Optimal Solution Found.", File.ReadAllLines(Stub + ".log")[^1]);
        Assert.Equal(2, Run(Stub, "-AMPL", $"output_file={Stub}.nl").Code);
    }

    [Theory]
    [InlineData("diverging_iterates_tol=5", "objno 0 300")]
    [InlineData("max_wall_time=0", "objno 0 401")]
    public void A_limit_of_Ipopts_ends_the_solve(string option, string ending)
    {
        Run(Stub, "-AMPL", option);

        Assert.Equal(ending, Ending);
    }

    [Fact]
    public void Integer_variables_are_relaxed_and_the_message_says_so_unless_an_option_refuses_them()
    {
        string[] lines = File.ReadAllLines(Garden);
        lines[6] = "0 1 0 0 0";
        File.WriteAllLines(Stub + ".nl", lines);

        Assert.Equal(2, Run(Stub, "-AMPL", "relax_integers=0").Code);
        Assert.Equal(0, Run(Stub, "-AMPL").Code);
        Assert.EndsWith("Integer variables were treated as continuous.", Answer[0]);
    }

    [Fact]
    public void A_misspelt_stub_gets_the_nearest_file() => Assert.EndsWith("garden.nl'?\n", Run(Folder.PathOf("gadren"), "-AMPL").Error);

    [Fact]
    public void A_stub_whose_file_is_not_nl_is_refused()
    {
        Folder.Write("garden.nl", File.ReadAllText(Hs71));

        Assert.Equal(2, Run(Stub, "-AMPL").Code);
        Assert.Single(Directory.GetFiles(Folder.Root));
    }

    [Fact]
    public void The_version_and_the_options_are_listed_as_callers_ask()
    {
        Assert.Matches(@"^Expo \d+\.\d+\.\d+\n$", Run("-v").Output);
        Assert.Contains("absolute_dual_accuracy", Run("-=").Output);
    }
}
