using Expo.Sparse.Kernels;

namespace Expo.Benchmarks.Ldl;

/// <summary>The factorisation's own update, packing included, on a square block beside OpenBLAS's matrix product.</summary>
internal sealed class KernelBenchmark : IBenchmark
{
    private const int Order = 1000;

    public string Name => "kernel";

    public string Usage => "   the dense update of order 1000 beside OpenBLAS's dgemm and sgemm";

    public int Run(string[] arguments)
    {
        Console.WriteLine(OpenBlas.Prepare());
        return Compare<double>("dgemm") & Compare<float>("sgemm") ? 0 : 1;
    }

    /// <summary>
    /// The update touches a lower triangle only, so it gets one of order 1000·√2 with 1000 pivots: as many
    /// operations as the square product of order 1000. What its tiles compute above the diagonal is not counted.
    /// </summary>
    private static bool Compare<T>(string peer)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int triangle = (int)(Order * Math.Sqrt(2)), size = Order + triangle;
        DenseKernels<T> kernels = DenseKernels<T>.For(VectorWidth.Widest);
        var front = new Front<T>();
        front.Start(size, Order, kernels.RoundUp(size));
        front.Slice(0, 0, size * front.Stride).Clear();
        T[] a = new T[Order * Order], c = new T[Order * Order], pivots = new T[2 * size];
        var random = new Random(1);
        for (int k = 0; k < Order; k++)
        {
            pivots[2 * k] = T.One;
            for (int i = 0; i < triangle; i++)
                front[Order + i, k] = T.CreateChecked(random.NextDouble());
            front.Slice(Order, k, Order).CopyTo(a.AsSpan(k * Order));
        }

        var update = new SchurUpdate<T>(kernels);
        void Ours() => update.Apply(front, pivots, 0, Order, Order, size, team: null);
        void Theirs() => OpenBlas.SubtractSquare(Order, a, c);
        Ours();
        Theirs();
        bool agree = Enumerable.Range(0, Order).All(j => Enumerable.Range(j, Order - j).All(
            i => T.Abs(front[Order + i, Order + j] - c[(j * Order) + i]) <= Sparse.Precision<T>.SqrtEpsilon * T.Abs(c[(j * Order) + i])));

        double[] seconds = Stopwatches.Best(20, Ours, Theirs);
        double ours = (double)Order * triangle * (triangle + 1) / seconds[0] / 1e9, theirs = 2 * Math.Pow(Order, 3) / seconds[1] / 1e9;
        Console.WriteLine($"{peer}: Expo {ours:F1} GFLOP/s with {kernels.Lanes} lanes, "
            + $"OpenBLAS {theirs:F1}, ratio {ours / theirs:P0}{(agree ? "" : "; THE RESULTS DIFFER")}");
        return agree;
    }
}
