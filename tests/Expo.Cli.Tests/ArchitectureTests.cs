using System.Text.RegularExpressions;
using ArchUnitNET.Domain;
using ArchUnitNET.Loader;
using Assembly = System.Reflection.Assembly;

namespace Expo.Cli.Tests;

/// <summary>Who may use whom, as docs/architecture.md draws it.</summary>
public sealed partial class ArchitectureTests
{
    private const string InteriorPoint = "Local/InteriorPoint";

    // A folder may use those before it, and those joined to it by +. A project's top level is its interface, which all may use.
    private static readonly (string Project, string Assembly, string Order)[] Layers =
    [
        ("Expo.Sparse", "Expo.Sparse", "Text Storage+Kernels+Ordering+Symbolic+Numeric Mixed"),
        ("Expo.Mumps", "Expo.Mumps", "Native Ranks"),
        ("Expo.Core", "Expo.Core",
            "Numerics+Numerics/Elementary+Numerics/Text Packs Dense Specification Monitoring Problem Differences Differences/Check Linear "
            + "Verdicts Presolve Local Search Local/Values Local/LeastSquares ./Point ./Parameters ./Step ./Initialisation ./Termination ./Globalisation "
            + "./Recovery ./Diagnostics ."),
        ("Expo.Ipopt", "Expo.Ipopt", ""),
        ("Expo.Modeling", "Expo.Modeling",
            "Expressions Evaluation Routines Domains Transforms Solving Formats+Formats/Ampl+Formats/Mps+Formats/Sif Models Delegates Generic Statistics "
            + "Fitting Likelihood Formulas Dynamics"),
        ("Expo.Native", "libexpo", "Galahad Ipopt"),
        ("Expo.Cli", "expo", "Arguments Results Tables Display Plotting Commands"),
    ];

    private static readonly Assembly[] Assemblies = [.. Layers.Select(layer => Assembly.Load(layer.Assembly))];
    private static readonly Architecture Code = new ArchLoader().LoadAssemblies(Assemblies).Build();

    // The project and the folder of each type that is declared at the top of a file, by its full name.
    private static readonly Dictionary<string, (string Project, string Folder)> Places = FindPlaces();

    private static readonly (string Project, string From, string ToProject, string To, string Type)[] Uses =
    [
        .. (from type in Code.Types
            let place = PlaceOf(type)
            where place is not null
            from used in Used(type)
            let target = PlaceOf(used)
            where target is not null
            select (place.Value.Project, place.Value.Folder, target.Value.Project, target.Value.Folder, used.Name.Split('`')[0])).Distinct(),
    ];

    public static TheoryData<string> Projects => [.. Layers.Select(layer => layer.Project)];

    [Theory]
    [MemberData(nameof(Projects))]
    public void Every_folder_has_a_place_in_the_order_and_uses_only_those_before_it(string project)
    {
        Dictionary<string, int> ranks = Layers.Single(layer => layer.Project == project).Order.Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .SelectMany((group, rank) => group.Split('+').Select(folder => (folder.Replace(".", InteriorPoint, StringComparison.Ordinal), rank)))
            .ToDictionary();
        Assert.Equal(ranks.Keys.Order(), Places.Values.Where(place => place.Project == project).Select(place => place.Folder).Except([""]).Order());

        // The parts of the interior-point method all read the choices of their run.
        Assert.DoesNotContain(Uses, use => use.Project == project && use.ToProject == project
            && use is { From: not "", To: not "", Type: not ("Strategy" or "Units") } && ranks[use.To] > ranks[use.From]);
    }

    [Fact]
    public void References_between_projects_point_one_way()
    {
        static int Rank(string project) => Array.FindIndex(Layers, layer => layer.Project == project);
        Assert.Contains(Uses, use => use is { Project: "Expo.Modeling", ToProject: "Expo.Core" });
        Assert.DoesNotContain(Uses, use => Rank(use.ToProject) > Rank(use.Project));
    }

    [Fact]
    public void The_three_levels_are_apart()
    {
        string[] FoldersUsedBy(string project, string prefix) =>
            [.. Uses.Where(use => use.Project == project && use.From.StartsWith(prefix, StringComparison.Ordinal)).Select(use => use.To).Distinct()];

        Assert.Contains("Local", FoldersUsedBy("Expo.Core", "Search"));
        Assert.DoesNotContain("Search", FoldersUsedBy("Expo.Core", "Local"));
        string[] solvers = [InteriorPoint, "Local/LeastSquares", "Local/Values"];
        Assert.All(solvers, solver => Assert.Equal([solver], FoldersUsedBy("Expo.Core", solver).Intersect(solvers)));
        Assert.All((string[])["Expressions", "Evaluation", "Domains", "Transforms", "Formats"], folder =>
            Assert.DoesNotContain(FoldersUsedBy("Expo.Modeling", folder), used => used.Split('/')[0] is "Local" or "Search" or "Verdicts"));
    }

    [Fact]
    public void No_formats_types_appear_in_the_common_form_of_a_problem() =>
        Assert.DoesNotContain(Uses, use => use is { Project: "Expo.Modeling", From: "" } && use.To.StartsWith("Formats", StringComparison.Ordinal));

    [Theory]
    [InlineData("Parameters")]
    [InlineData("Termination")]
    [InlineData("Diagnostics")]
    public void A_part_that_only_reads_the_point_cannot_move_it(string folder)
    {
        string[] movers = [.. Uses.Where(use => use.Type == "MovablePoint").Select(use => use.From)];
        Assert.Contains($"{InteriorPoint}/Globalisation", movers);
        Assert.DoesNotContain($"{InteriorPoint}/{folder}", movers);
    }

    [Fact]
    public void The_method_sees_linear_algebra_through_one_interface() => Assert.Equal(
        ["IKktSolver", "KktOutcome", "Precision"],
        Uses.Where(use => use.From.StartsWith(InteriorPoint, StringComparison.Ordinal) && use is { To: "Linear" } or { ToProject: "Expo.Sparse", To: "" })
            .Select(use => use.Type).Distinct().Order(StringComparer.Ordinal));

    [Fact]
    public void The_libraries_need_no_native_code()
    {
        Assembly[] libraries = [.. Assemblies.Where(assembly => assembly.GetName().Name is "Expo.Sparse" or "Expo.Core" or "Expo.Modeling")];
        Assert.All(libraries, library =>
        {
            Assert.DoesNotContain(library.GetReferencedAssemblies(), reference => reference.Name == "Expo.Mumps");
            Assert.DoesNotContain(
                library.DefinedTypes.SelectMany(type => type.DeclaredMethods),
                method => method.Attributes.HasFlag(System.Reflection.MethodAttributes.PinvokeImpl));
            Assert.DoesNotContain(Code.Types.Where(type => type.Assembly.FullName == library.FullName).SelectMany(Used), type => type.Name == "NativeLibrary");
        });
    }

    private static (string Project, string Folder)? PlaceOf(IType type) =>
        Places.TryGetValue(type.FullName.Split('+', '<', '[')[0], out (string, string) place) ? place : null;

    private static IEnumerable<IType> Used(IType type) =>
        type.Dependencies.Select(dependency => dependency.Target).Where(target => target is not GenericParameter);

    private static Dictionary<string, (string, string)> FindPlaces()
    {
        var root = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(root.FullName, "Expo.sln")))
            root = root.Parent!;

        Dictionary<string, (string, string)> places = [];
        string source = Path.Combine(root.FullName, "src");
        foreach (string file in Directory.EnumerateFiles(source, "*.cs", SearchOption.AllDirectories))
        {
            (string[] path, string text) = (Path.GetRelativePath(source, file).Split(Path.DirectorySeparatorChar), File.ReadAllText(file));
            foreach (Match type in path[1] is "bin" or "obj" ? [] : Declaration().Matches(text).ToArray())
            {
                string arity = type.Groups[2].Success ? $"`{type.Groups[2].Value.Split(',').Length}" : "";
                places[$"{Namespace().Match(text).Groups[1]}.{type.Groups[1]}{arity}"] = (path[0], string.Join('/', path[1..^1]));
            }
        }

        return places;
    }

    [GeneratedRegex(@"^(?:internal|public) (?:\w+ )*?(?:class|struct|record(?: struct)?|enum|interface) (\w+)(<[^>]*>)?", RegexOptions.Multiline)]
    private static partial Regex Declaration();

    [GeneratedRegex(@"^namespace (.*);", RegexOptions.Multiline)]
    private static partial Regex Namespace();
}
