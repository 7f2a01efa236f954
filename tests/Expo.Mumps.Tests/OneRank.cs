using System.Runtime.InteropServices;
using System.Text;
using Expo.Mumps.Ranks;

namespace Expo.Mumps.Tests;

/// <summary>MPI in this process, which can start only once, so all tests of the collection share it.</summary>
public sealed class OneRank : IDisposable
{
    private Crew? crew;

    public MumpsSession Session => field ??= new(crew = Start());

    public void Dispose() => crew?.Dispose();

    private static Crew Start()
    {
        // Keeps Open MPI off the network.
        Assert.Equal(0, setenv(Encoding.ASCII.GetBytes("OMPI_MCA_btl\0"), Encoding.ASCII.GetBytes("self\0"), 0));
        return new(new());
    }

    [DllImport("libc")]
    private static extern int setenv(byte[] name, byte[] value, int overwrite);
}

[CollectionDefinition(nameof(OneRank))]
public sealed class OneRankDefinition : ICollectionFixture<OneRank>;
