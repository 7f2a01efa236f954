namespace Expo.Mumps.Native;

/// <summary>One rank's structure for one symmetric matrix. Controls and results are numbered as in MUMPS's manual.</summary>
internal sealed unsafe class Instance(MumpsLibrary library, bool hostWorks, string? outOfCoreFolder)
{
    private const int Indefinite = 2, World = -987654;

    // Pinned, so that MUMPS may keep pointers into it, and of longs for their alignment.
    private readonly long[] storage = GC.AllocateArray<long>(library.Layout.Bytes / sizeof(long), pinned: true);

    public Layout Layout => library.Layout;

    private byte* Structure => (byte*)Marshal.UnsafeAddrOfPinnedArrayElement(storage, 0);

    public ref TField Field<TField>(int offset)
        where TField : unmanaged => ref *(TField*)(Structure + offset);

    public ref int Icntl(int number) => ref Field<int>(Layout.Icntl + ((number - 1) * sizeof(int)));

    public ref T Cntl<T>(int number)
        where T : unmanaged => ref Field<T>(Layout.Cntl + ((number - 1) * sizeof(T)));

    public int Infog(int number) => Field<int>(Layout.Infog + ((number - 1) * sizeof(int)));

    /// <summary>An INFOG that may pass 2³¹, and is then negative and in millions.</summary>
    public long LargeInfog(int number) => Infog(number) is var count && count >= 0 ? count : -1_000_000L * count;

    /// <summary>Does this rank's part of a job, which all ranks must start together.</summary>
    public void Run(Job job)
    {
        if (job == Job.Initialize)
            (Field<int>(Layout.Sym), Field<int>(Layout.Par), Field<int>(Layout.Comm)) = (Indefinite, hostWorks ? 1 : 0, World);
        Field<Job>(Layout.Job) = job;
        library.Call(Structure);
        if (job == Job.Initialize)
            Prepare();
    }

    private void Prepare()
    {
        // A build with other integers or a patched structure puts its version elsewhere.
        if (!Encoding.ASCII.GetString(Structure + Layout.VersionNumber, Layout.VersionLength).StartsWith(library.Version, StringComparison.Ordinal))
            throw new MumpsException($"{library.Name} does not have the structure of MUMPS {library.Version} with 32-bit indices. {MumpsLibrary.Advice}");

        // No output on any of its three streams.
        Icntl(1) = Icntl(2) = Icntl(3) = Icntl(4) = 0;
        if (outOfCoreFolder is null)
            return;

        Icntl(22) = 1;
        var path = new Span<byte>(Structure + Layout.OocTmpdir, Layout.LongestPath + 1);
        path[Encoding.UTF8.GetBytes(outOfCoreFolder, path[..^1])] = 0;
    }
}
