using System.Reflection;
using System.Runtime.InteropServices;
using Xunit.Sdk;

namespace Expo.Tests;

/// <summary>Whether MUMPS and MPI are installed, found apart from the code under test so that its faults cannot hide as skips.</summary>
internal static class SystemMumps
{
    public static string? SkipReason { get; } =
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator).Any(folder => File.Exists(Path.Join(folder, "mpirun")))
        && NativeLibrary.TryLoad(Environment.GetEnvironmentVariable("EXPO_MUMPS") ?? "libdmumps.so", out _)
            ? null
            : "Debian's libmumps-dev and openmpi-bin are not installed.";
}

/// <summary>A fact that is skipped without MUMPS and MPI.</summary>
internal sealed class MumpsFactAttribute : FactAttribute
{
    public MumpsFactAttribute() => Skip = SystemMumps.SkipReason;
}

/// <summary>A theory's row that is skipped without MUMPS and MPI.</summary>
[AttributeUsage(AttributeTargets.Method, AllowMultiple = true)]
internal sealed class MumpsDataAttribute : DataAttribute
{
    private readonly object[] row;

    public MumpsDataAttribute(params object[] row) => (this.row, Skip) = (row, SystemMumps.SkipReason);

    public override IEnumerable<object[]> GetData(MethodInfo testMethod) => [row];
}
