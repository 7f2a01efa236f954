namespace Expo.Mumps.Native;

/// <summary>The offsets in bytes of the fields of DMUMPS_STRUC_C or SMUMPS_STRUC_C, by offsetof on each release's headers for 64-bit systems.</summary>
internal sealed record Layout(int Rhs, int Infog, int VersionNumber, int Bytes)
{
    public const int Sym = 0, Par = 4, Job = 8, Comm = 12, Icntl = 16, Cntl = 2256;

    /// <summary>The bytes of a path that every release takes.</summary>
    public const int LongestPath = 255;

    public const int VersionLength = 32;

    // What floats save in CNTL and DKEEP, and then in RINFO and RINFOG.
    private const int SavedBeforeN = 976, SavedAfterInfog = 320;

    private static readonly Layout Until56 = new(5600, 6048, 7072, 8360), Since57 = new(5640, 6120, 7144, 10928);

    /// <summary>The releases whose layout is known, newest first.</summary>
    public static IReadOnlyList<(string Release, Layout Layout)> Known { get; } = [("5.8", Since57), ("5.7", Since57), ("5.6", Until56), ("5.5", Until56)];

    public int N { get; private init; } = 5416;

    public int Nnz => N + 16;

    public int Irn => N + 24;

    public int Jcn => N + 32;

    public int A => N + 40;

    public int PermIn => N + 136;

    public int OocTmpdir => VersionNumber + VersionLength;

    /// <summary>The layout in double precision of a version such as 5.5.1; null if it is not known.</summary>
    public static Layout? Of(string version) => Known.FirstOrDefault(known => version.StartsWith(known.Release + ".", StringComparison.Ordinal)).Layout;

    public Layout InSingle() =>
        new(Rhs - SavedBeforeN, Infog - SavedBeforeN, VersionNumber - SavedBeforeN - SavedAfterInfog,
            Bytes - SavedBeforeN - SavedAfterInfog)
        { N = N - SavedBeforeN };
}
