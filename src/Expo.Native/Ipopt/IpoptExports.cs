using static Expo.Native.Boundary;

namespace Expo.Native.Ipopt;

/// <summary>The calls of IpStdCInterface.h. C's bool is one byte.</summary>
internal static unsafe class IpoptExports
{
    [UnmanagedCallersOnly(EntryPoint = "CreateIpoptProblem")]
    public static nint Create(
        int n, double* xLower, double* xUpper, int m, double* cLower, double* cUpper, int jacobianCount, int hessianCount, int firstIndex,
        nint f, nint g, nint gradient, nint jacobian, nint hessian) => Guard(
        () =>
        {
            string? fault = n < 1 || m < 0 || jacobianCount < 0 || hessianCount < 0 ? "n must be positive, and m and the counts of entries not negative"
                : m == 0 && jacobianCount > 0 ? "the Jacobian has entries, but there are no constraints"
                : firstIndex is not (0 or 1) ? "indices must start at 0 or 1"
                : xLower is null || xUpper is null || (m > 0 && (cLower is null || cUpper is null)) ? "an array of bounds is NULL"
                : f == 0 || gradient == 0 || (m > 0 && (g == 0 || jacobian == 0)) ? "a callback other than eval_h is NULL"
                : null;
            return fault is not null ? throw new ArgumentException($"CreateIpoptProblem: {fault}.") : Handle(new IpoptProblem(
                [.. Values(xLower, n)], [.. Values(xUpper, n)], [.. Values(cLower, m)], [.. Values(cUpper, m)],
                new(jacobianCount, hessianCount, firstIndex, f, g, gradient, jacobian, hessian)));
        },
        _ => 0);

    [UnmanagedCallersOnly(EntryPoint = "FreeIpoptProblem")]
    public static void FreeProblem(nint handle) => Free(handle);

    [UnmanagedCallersOnly(EntryPoint = "AddIpoptStrOption")]
    public static byte AddText(nint handle, byte* name, byte* value) => Set(handle, Text(name), Text(value));

    [UnmanagedCallersOnly(EntryPoint = "AddIpoptNumOption")]
    public static byte AddNumber(nint handle, byte* name, double value) => Set(handle, Text(name), NumberText.Format(value));

    [UnmanagedCallersOnly(EntryPoint = "AddIpoptIntOption")]
    public static byte AddInteger(nint handle, byte* name, int value) => Set(handle, Text(name), NumberText.Format(value));

    [UnmanagedCallersOnly(EntryPoint = "OpenIpoptOutputFile")]
    public static byte OpenOutput(nint handle, byte* path, int level) => Try(handle, problem =>
    {
        File.Open(Text(path), FileMode.OpenOrCreate, FileAccess.Write).Dispose();
        problem.Options.Set(Option("file_print_level", NumberText.Format(level)));
        problem.Options.Set(Option("output_file", Text(path)));
    });

    [UnmanagedCallersOnly(EntryPoint = "SetIpoptProblemScaling")]
    public static byte SetScaling(nint handle, double objective, double* variables, double* constraints) =>
        Try(handle, problem => problem.Scales = new(objective, [.. Values(variables, problem.N)], [.. Values(constraints, problem.M)]));

    [UnmanagedCallersOnly(EntryPoint = "SetIntermediateCallback")]
    public static byte SetIntermediate(nint handle, nint callback) => Try(handle, problem => problem.Intermediate = callback);

    [UnmanagedCallersOnly(EntryPoint = "IpoptSolve")]
    public static int Solve(nint handle, double* x, double* g, double* f, double* lambda, double* lower, double* upper, nint user) => Guard(
        () => Problem(handle).Solve(x, g, f, lambda, lower, upper, user),
        error => error switch
        {
            InputException or IOException or UnauthorizedAccessException => IpoptEnding.InvalidOption,
            ArgumentException => IpoptEnding.InvalidProblem,
            OutOfMemoryException => IpoptEnding.OutOfMemory,
            _ => IpoptEnding.InternalError,
        });

    [UnmanagedCallersOnly(EntryPoint = "GetIpoptCurrentIterate")]
    public static byte GetIterate(nint handle, byte scaled, int n, double* x, double* lower, double* upper, int m, double* g, double* lambda) =>
        Ask(handle, x is null && lower is null && upper is null ? null : n,
            g is null && lambda is null ? null : m, iterate => iterate.GiveValues(x, lower, upper, g, lambda));

    [UnmanagedCallersOnly(EntryPoint = "GetIpoptCurrentViolations")]
    public static byte GetViolations(
        nint handle, byte scaled, int n, double* below, double* above, double* lowerSlackness,
        double* upperSlackness, double* lagrangian, int m, double* violation, double* slackness) => Ask(
        handle,
        below is null && above is null && lowerSlackness is null && upperSlackness is null && lagrangian is null ? null : n,
        violation is null && slackness is null ? null : m,
        iterate => iterate.GiveViolations(below, above, lowerSlackness, upperSlackness, lagrangian, violation, slackness));

    [UnmanagedCallersOnly(EntryPoint = "GetIpoptVersion")]
    public static void GetVersion(int* major, int* minor, int* release)
    {
        Give(major, IpoptLog.MatchedVersion.Major);
        Give(minor, IpoptLog.MatchedVersion.Minor);
        Give(release, IpoptLog.MatchedVersion.Build);
    }

    private static IpoptProblem Problem(nint handle) => Target<IpoptProblem>(handle) ?? throw new ArgumentException("The IpoptProblem is NULL.");

    private static Setting Option(string name, string value) => new(name, value, "option") { DigitsAreLogical = true };

    private static byte Set(nint handle, string name, string value) => Try(handle, problem => problem.Options.Set(Option(name, value)));

    private static byte Try(nint handle, Action<IpoptProblem> act) => Guard(() => act(Problem(handle))) ? (byte)1 : (byte)0;

    // A size counts only if an array of that size is asked for.
    private static byte Ask(nint handle, int? n, int? m, Func<IpoptIterate, bool> give) =>
        Guard(() => Problem(handle) is { Current: { } current } problem && !(n < problem.N || m < problem.M) && give(current), _ => false) ? (byte)1 : (byte)0;
}
