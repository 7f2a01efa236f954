using System.Runtime.InteropServices;
using Expo.Sparse;
using Expo.Sparse.Ordering;
using Expo.Sparse.Storage;
using Expo.Sparse.Symbolic;

namespace Expo.Benchmarks.Ldl;

/// <summary>The entries of L under each ordering, all counted by the same elimination tree.</summary>
internal sealed partial class FillBenchmark : IBenchmark
{
    private const int MetisOk = 1;

    public string Name => "fill";

    public string Usage => "   the entries of the factor on 2D and 3D grids beside METIS";

    public int Run(string[] arguments)
    {
        Console.WriteLine(
            $"{"grid",-28}{"METIS",12}{"ms",7}{"AMD",8}{"ms",7}{"dissection",12}{"ms",7}{"automatic",11}{"ms",7}   (entries as ratios to METIS's)");
        foreach ((string name, Entries matrix) in Grids())
        {
            Graph graph = Graph.Create(new Coordinates<int>(matrix.Order, matrix.Rows, matrix.Columns), Indices.Identity(matrix.Order), matrix.Order);
            (double metis, double metisTime) = Measure(() => new EliminationTree(graph, Metis(graph)));
            Console.Write($"{name,-28}{metis,12:F0}{metisTime,7:F0}");
            foreach ((LdlOrdering ordering, int width) in new[]
            {
                (LdlOrdering.MinimumDegree, 8),
                (LdlOrdering.NestedDissection, 12),
                (LdlOrdering.Automatic, 11),
            })
            {
                (double entries, double time) = Measure(() => OrderingChoice.Best(graph, ordering, spaceCritical: false));
                Console.Write($"{$"{entries / metis:F2}".PadLeft(width)}{time,7:F0}");
            }

            Console.WriteLine();
        }

        return 0;
    }

    private static IEnumerable<(string, Entries)> Grids()
    {
        yield return ("50², 5-point", Entries.Grid(50, 50, 1));
        yield return ("100², 5-point", Entries.Grid(100, 100, 1));
        yield return ("200², 5-point", Entries.Grid(200, 200, 1));
        yield return ("500², 5-point", Entries.Grid(500, 500, 1));
        yield return ("1000 × 50, 5-point", Entries.Grid(1000, 50, 1));
        yield return ("300², 5-point, shuffled", Entries.Grid(300, 300, 1).Shuffled());
        yield return ("100², 9-point", Entries.Grid(100, 100, 1, box: true));
        yield return ("300², 9-point", Entries.Grid(300, 300, 1, box: true));
        yield return ("12³, 7-point", Entries.Grid(12, 12, 12));
        yield return ("20³, 7-point", Entries.Grid(20, 20, 20));
        yield return ("50³, 7-point", Entries.Grid(50, 50, 50));
        yield return ("30³, 7-point, shuffled", Entries.Grid(30, 30, 30).Shuffled());
        yield return ("15³, 27-point", Entries.Grid(15, 15, 15, box: true));
        yield return ("30³, 27-point", Entries.Grid(30, 30, 30, box: true));
    }

    private static (double Entries, double Milliseconds) Measure(Func<EliminationTree> order)
    {
        double entries = 0, seconds = Stopwatches.Seconds(() => entries = order().Entries);
        return (entries, 1e3 * seconds);
    }

    private static int[] Metis(Graph graph)
    {
        int count = graph.Count;
        int[] order = new int[count], position = new int[count];
        int status = NodeND(ref count, [.. graph.Start], [.. graph.Adjacent], 0, 0, order, position);
        return status == MetisOk ? order : throw new InvalidOperationException($"METIS failed with status {status}.");
    }

    [LibraryImport("libmetis.so.5", EntryPoint = "METIS_NodeND")]
    private static partial int NodeND(
        ref int count, [In] int[] start, [In] int[] adjacent, nint weights, nint options, [Out] int[] order, [Out] int[] position);
}
