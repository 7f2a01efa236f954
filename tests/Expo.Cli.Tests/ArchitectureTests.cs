using ArchUnitNET.Domain;
using ArchUnitNET.Loader;
using Expo.Cli.Results;
using Expo.Modeling;
using Expo.Sparse;

namespace Expo.Cli.Tests;

/// <summary>Who may use whom, as docs/architecture.md draws it.</summary>
public sealed class ArchitectureTests
{
    private static readonly System.Reflection.Assembly[] Projects = [typeof(SparseLdl<,>).Assembly, typeof(Expo<,>).Assembly, typeof(Model<>).Assembly, typeof(ResultJson).Assembly];
    private static readonly Architecture Code = new ArchLoader().LoadAssemblies(Projects).Build();

    [Theory]
    [InlineData("Point", "")]
    [InlineData("Parameters", "Point")]
    [InlineData("Step", "Parameters Point")]
    [InlineData("Start", "Parameters Point Step")]
    [InlineData("Termination", "Parameters Point Step")]
    [InlineData("Globalisation", "Parameters Point Step Termination")]
    [InlineData("Recovery", "Parameters Point Step Termination")]
    [InlineData("Restarts", "Parameters Point Recovery Start Termination")]
    public void A_folder_of_the_method_uses_only_those_below_it(string folder, string allowed)
    {
        IType[] types = In($"Expo.Method.{folder}");
        Assert.NotEmpty(types);
        IEnumerable<string> used = types.SelectMany(Used).Select(type => type.Namespace.FullName).Where(name => name.StartsWith("Expo.Method.", StringComparison.Ordinal));
        Assert.Empty(used.Select(name => name["Expo.Method.".Length..]).Except([folder, .. allowed.Split(' ')]));
    }

    [Theory]
    [InlineData("Parameters")]
    [InlineData("Termination")]
    [InlineData("Restarts")]
    public void A_part_that_only_reads_the_point_cannot_move_it(string folder)
    {
        static bool Moves(IType type) => Used(type).Any(used => used.Name.StartsWith("MovablePoint", StringComparison.Ordinal));
        Assert.Contains(In("Expo.Method.Globalisation"), Moves);
        Assert.DoesNotContain(In($"Expo.Method.{folder}"), Moves);
    }

    [Fact]
    public void The_method_sees_linear_algebra_through_one_interface()
    {
        IEnumerable<IType> used = Code.Types.Where(type => type.Namespace.FullName.StartsWith("Expo.Method", StringComparison.Ordinal)).SelectMany(Used);
        Assert.Equal(
            ["IKktSolver`1", "KktOutcome", "Precision`1"],
            used.Where(type => type.Namespace.FullName is "Expo.Linear" or "Expo.Sparse").Select(type => type.Name).Distinct().Order(StringComparer.Ordinal));
    }

    [Fact]
    public void References_between_projects_point_one_way()
    {
        int Rank(IType type) => Array.FindIndex(Projects, project => project.FullName == type.Assembly.FullName);
        (int From, int To)[] uses = [.. Code.Types.SelectMany(type => Used(type).Select(used => (Rank(type), Rank(used)))).Distinct()];
        Assert.Contains((2, 1), uses);
        Assert.DoesNotContain(uses, use => use.To > use.From);
    }

    [Fact]
    public void The_libraries_need_no_native_code()
    {
        Assert.All(Projects[..^1], project =>
        {
            Assert.DoesNotContain(project.GetReferencedAssemblies(), reference => reference.Name == "Expo.Mumps");
            Assert.DoesNotContain(project.DefinedTypes.SelectMany(type => type.DeclaredMethods), method => method.Attributes.HasFlag(System.Reflection.MethodAttributes.PinvokeImpl));
        });
        Assert.DoesNotContain(Code.Types.Where(type => type.Namespace.FullName.StartsWith("Expo", StringComparison.Ordinal)).SelectMany(Used), type => type.Name == "NativeLibrary");
    }

    private static IType[] In(string name) => [.. Code.Types.Where(type => type.Namespace.FullName == name)];

    private static IEnumerable<IType> Used(IType type) => type.Dependencies.Select(dependency => dependency.Target).Where(target => target is not GenericParameter);
}
