using Expo.Sparse.Storage;

namespace Expo.Sparse.Tests.Storage;

public sealed class LongBufferTests
{
    [Fact]
    public void Items_beyond_the_range_of_int_have_places_of_their_own()
    {
        // The pages between the two ends are never touched.
        const long Far = (1L << 31) + 5;
        var buffer = default(LongBuffer<byte>);
        buffer.Reserve(10);
        buffer[5] = 1;
        buffer.Reserve(Far + 1, kept: 10);
        buffer[Far] = 2;

        Assert.Equal((1, 2), (buffer[5], buffer.Slice(Far, 1)[0]));
        Assert.Throws<ArgumentOutOfRangeException>(() => buffer.Slice(buffer.Capacity, 2).Length);
    }

    [Fact]
    public void More_than_the_machine_has_is_refused_before_it_is_touched() =>
        Assert.Throws<InsufficientMemoryException>(() => default(LongBuffer<byte>).Reserve(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes + (1L << 30)));
}
