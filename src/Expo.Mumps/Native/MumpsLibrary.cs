namespace Expo.Mumps.Native;

/// <summary>The system's MUMPS in one precision, of a version whose layout is known. It is never unloaded, since MPI cannot be.</summary>
internal sealed unsafe class MumpsLibrary
{
    public const string Variable = "EXPO_MUMPS";

    public const string Advice =
        "On Debian or Ubuntu, run 'apt-get install libmumps-dev openmpi-bin libopenblas0-serial'. " +
        $"Elsewhere install MUMPS with MPI (conda-forge's mumps-mpi, say), and set {Variable} to the path of its libdmumps.so.";

    private readonly delegate* unmanaged<byte*, void> entry;

    private MumpsLibrary(string name, nint handle, bool isSingle)
    {
        (Name, Handle) = (name, handle);
        entry = (delegate* unmanaged<byte*, void>)Export(isSingle ? "smumps_c" : "dmumps_c");
        Version = ReadVersion();
        Layout layout = Layout.Of(Version)
            ?? throw new MumpsException(
                $"{name} is MUMPS {Version}, but only the releases {Layout.Known[^1].Release} to {Layout.Known[0].Release} are known. {Advice}");
        Layout = isSingle ? layout.InSingle() : layout;
    }

    public string Name { get; }

    public nint Handle { get; }

    public string Version { get; }

    public Layout Layout { get; }

    // Debian's names carry the ordering package, and without its -dev packages the release too.
    private static IEnumerable<string> UsualNames =>
        from release in Layout.Known.Select(known => "-" + known.Release).Prepend("")
        from flavour in (string[])["", "_ptscotch"]
        select $"libdmumps{flavour}{release}{(OperatingSystem.IsMacOS() ? ".dylib" : ".so")}";

    /// <summary>Loads the double-precision library that is named, or else the first of the usual ones.</summary>
    public static MumpsLibrary Load(string? name)
    {
        if (!Environment.Is64BitProcess)
            throw new MumpsException("MUMPS can be used only from a 64-bit process.");
        if (string.IsNullOrEmpty(name))
            return UsualNames.Select(usual => TryLoad(usual, isSingle: false)).FirstOrDefault(found => found is not null)
                ?? throw new MumpsException($"MUMPS is not installed. {Advice}");

        try
        {
            return new(name, NativeLibrary.Load(name), isSingle: false);
        }
        catch (Exception error) when (error is DllNotFoundException or BadImageFormatException)
        {
            // The last line is the loader's own, and names the file that is missing.
            throw new MumpsException($"MUMPS cannot be loaded from '{name}' ({error.Message.Trim().Split('\n')[^1]}). {Advice}");
        }
    }

    /// <summary>The single-precision library beside this one; null if that was not built.</summary>
    public MumpsLibrary? TryLoadSingle() => Path.GetFileName(Name) is var file && file.Contains("dmumps", StringComparison.Ordinal)
        ? TryLoad(Path.Join(Path.GetDirectoryName(Name), file.Replace("dmumps", "smumps", StringComparison.Ordinal)), isSingle: true)
        : null;

    public void Call(byte* structure) => entry(structure);

    private static MumpsLibrary? TryLoad(string name, bool isSingle) => NativeLibrary.TryLoad(name, out nint handle) ? new(name, handle, isSingle) : null;

    private nint Export(string symbol) => NativeLibrary.TryGetExport(Handle, symbol, out nint address)
        ? address
        : throw new MumpsException($"{Name} is not a known build of MUMPS: it lacks {symbol}. {Advice}");

    // This Fortran routine needs no structure, so it can be asked before one is trusted.
    private string ReadVersion()
    {
        byte* text = stackalloc byte[Layout.VersionLength];
        ((delegate* unmanaged<byte*, nint, void>)Export("mumps_set_version_"))(text, Layout.VersionLength);
        return Encoding.ASCII.GetString(text, Layout.VersionLength).TrimEnd(' ', '\0');
    }
}
