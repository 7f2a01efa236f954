using System.Diagnostics;

namespace Expo.Benchmarks.Quadruple;

/// <summary>Float128 beside libquadmath, on the same random arguments.</summary>
internal sealed class Float128Benchmark : IBenchmark
{
    private const int Count = 4096;
    private static readonly TimeSpan TimePerOperation = TimeSpan.FromSeconds(0.3);

    private interface IOperation
    {
        static abstract Float128 Of(Float128 a, Float128 b);
    }

    public string Name => "float128";

    public string Usage => "  Float128's arithmetic and functions beside gcc's libquadmath";

    public int Run(string[] arguments)
    {
        using Quadmath peer = new();
        Random random = new(1);
        Float128[] signed = Arguments(random), other = Arguments(random), positive = [.. signed.Select(Float128.Abs)];

        Console.WriteLine("operation  Float128 ns  libquadmath ns  ratio  largest difference, ulp");
        Compare<Add>(peer, signed, other);
        Compare<Multiply>(peer, signed, other);
        Compare<Divide>(peer, signed, other);
        Compare<Fma>(peer, signed, other);
        Compare<Sqrt>(peer, positive, other);
        Compare<Exp>(peer, signed, other);
        Compare<Log>(peer, positive, other);
        Compare<Sin>(peer, signed, other);
        Compare<Atan>(peer, signed, other);
        Compare<Pow>(peer, positive, other);
        return 0;
    }

    /// <summary>Full significands, either sign, and magnitudes from 2⁻⁶ to 2⁶.</summary>
    private static Float128[] Arguments(Random random) =>
        [.. Enumerable.Range(0, Count).Select(_ => Float128.Exp2((12 * random.NextDouble()) - 6) * ((2 * random.Next(2)) - 1))];

    private static void Compare<TOperation>(Quadmath peer, Float128[] a, Float128[] b)
        where TOperation : struct, IOperation
    {
        string name = typeof(TOperation).Name.ToLowerInvariant();
        Float128[] ours = new Float128[Count], theirs = new Float128[Count];
        Action managed = () => Loop<TOperation>(a, b, ours), native = peer.Loop(name, a, b, theirs);

        // They take turns, and the best time of each counts, so that a disturbance favours neither.
        double ourTime = double.MaxValue, theirTime = double.MaxValue;
        for (var clock = Stopwatch.StartNew(); clock.Elapsed < TimePerOperation;)
            (ourTime, theirTime) = (Math.Min(ourTime, Nanoseconds(managed)), Math.Min(theirTime, Nanoseconds(native)));

        Int128 difference = ours.Zip(theirs, (x, y) => Int128.Abs((Int128)(Float128.ToBits(x) - Float128.ToBits(y)))).Max();
        Console.WriteLine($"{name,-9}  {ourTime,11:F1}  {theirTime,14:F1}  {ourTime / theirTime,5:F2}  {difference}");
    }

    private static void Loop<TOperation>(Float128[] a, Float128[] b, Float128[] results)
        where TOperation : struct, IOperation
    {
        for (int i = 0; i < results.Length; i++)
            results[i] = TOperation.Of(a[i], b[i]);
    }

    private static double Nanoseconds(Action loop)
    {
        long start = Stopwatch.GetTimestamp();
        loop();
        return (Stopwatch.GetTimestamp() - start) * 1e9 / Stopwatch.Frequency / Count;
    }

    private readonly struct Add : IOperation
    {
        public static Float128 Of(Float128 a, Float128 b) => a + b;
    }

    private readonly struct Multiply : IOperation
    {
        public static Float128 Of(Float128 a, Float128 b) => a * b;
    }

    private readonly struct Divide : IOperation
    {
        public static Float128 Of(Float128 a, Float128 b) => a / b;
    }

    private readonly struct Fma : IOperation
    {
        public static Float128 Of(Float128 a, Float128 b) => Float128.FusedMultiplyAdd(a, b, a);
    }

    private readonly struct Sqrt : IOperation
    {
        public static Float128 Of(Float128 a, Float128 b) => Float128.Sqrt(a);
    }

    private readonly struct Exp : IOperation
    {
        public static Float128 Of(Float128 a, Float128 b) => Float128.Exp(a);
    }

    private readonly struct Log : IOperation
    {
        public static Float128 Of(Float128 a, Float128 b) => Float128.Log(a);
    }

    private readonly struct Sin : IOperation
    {
        public static Float128 Of(Float128 a, Float128 b) => Float128.Sin(a);
    }

    private readonly struct Atan : IOperation
    {
        public static Float128 Of(Float128 a, Float128 b) => Float128.Atan(a);
    }

    private readonly struct Pow : IOperation
    {
        public static Float128 Of(Float128 a, Float128 b) => Float128.Pow(a, b);
    }
}
