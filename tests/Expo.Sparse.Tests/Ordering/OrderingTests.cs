using Expo.Sparse.Kernels;
using Expo.Sparse.Ordering;
using Expo.Sparse.Storage;
using Expo.Sparse.Symbolic;
using FsCheck;
using FsCheck.Xunit;

namespace Expo.Sparse.Tests.Ordering;

[Properties(MaxTest = 30, Replay = "(20260101,7)", QuietOnSuccess = true)]
public sealed class OrderingTests
{
    [Property]
    public void Every_ordering_is_a_permutation_whose_fill_the_tree_predicts(DoNotSize<int> seed)
    {
        var random = new Random(seed.Item);
        Graph graph = GraphOf(TestMatrices<double>.Indefinite(random, random.Next(1, 400), 3 * random.NextDouble(), 0));
        foreach (LdlOrdering ordering in Enum.GetValues<LdlOrdering>())
        {
            EliminationTree tree = OrderingChoice.Best(graph, ordering, spaceCritical: false);

            Assert.Equal(Enumerable.Range(0, graph.Count), tree.Vertices.Order());
            Assert.Equal(EliminateOneByOne(graph, tree.Vertices), tree.Border);
        }
    }

    [Property]
    public void Pairs_are_mutual_and_joined_by_an_entry(DoNotSize<int> seed)
    {
        var random = new Random(seed.Item);
        TestMatrix<double> matrix = TestMatrices<double>.Indefinite(random, random.Next(50, 400), 1 + (2 * random.NextDouble()), 0.9);
        int[] partner = Pairing<double>.Find(CoordinatesOf(matrix), matrix.Values);
        Graph graph = GraphOf(matrix);

        int[] paired = [.. Enumerable.Range(0, matrix.Order).Where(row => partner[row] != Indices.None)];
        Assert.True(paired.Length > matrix.Order / 2);
        Assert.All(paired, row => Assert.True(partner[partner[row]] == row && graph.Neighbours(row).Contains(partner[row])));
    }

    [Theory]
    [InlineData(LdlOrdering.MinimumDegree)]
    [InlineData(LdlOrdering.NestedDissection)]
    [InlineData(LdlOrdering.Automatic)]
    public void A_dense_row_is_ordered_last(LdlOrdering ordering)
    {
        TestMatrix<double> matrix = TestMatrices<double>.Grid(40, 40, 1);
        for (int row = 0; row < matrix.Order; row++)
            matrix.Add(row, 77, 1);

        Assert.Equal(77, OrderingChoice.Best(GraphOf(matrix), ordering, spaceCritical: false).Vertices[^1]);
    }

    [Fact]
    public void A_solid_mesh_is_dissected_and_that_saves_a_third_of_the_fill()
    {
        Graph graph = GraphOf(TestMatrices<double>.Grid(24, 24, 24));
        double automatic = OrderingChoice.Best(graph, LdlOrdering.Automatic, spaceCritical: false).Entries;

        Assert.InRange(automatic / OrderingChoice.Best(graph, LdlOrdering.MinimumDegree, spaceCritical: false).Entries, 0, 0.67);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(5)]
    public void Threads_dissect_a_mesh_as_one_does(int threads)
    {
        Graph graph = GraphOf(TestMatrices<double>.Grid(20, 17, 15));

        Assert.Equal(NestedDissection.Order(graph, multilevel: true, team: null), NestedDissection.Order(graph, multilevel: true, Team.Of(threads)));
    }

    [Fact]
    public void Few_contributions_wait_at_once_along_a_bar()
    {
        EliminationTree tree = OrderingChoice.Best(GraphOf(TestMatrices<double>.Grid(5, 5, 1000)), LdlOrdering.MinimumDegree, spaceCritical: false);
        var waiting = new Stack<int>();
        for (int node = 0; node < tree.Parent.Length; node++)
        {
            while (waiting.TryPeek(out int parent) && parent == node)
                waiting.Pop();
            waiting.Push(tree.Parent[node]);
            Assert.InRange(waiting.Count, 1, 30);
        }

        Assert.Equal([Indices.None], waiting);
    }

    private static Coordinates<int> CoordinatesOf(TestMatrix<double> matrix) =>
        new(matrix.Order, matrix.Entries.Select(entry => entry.Row).ToArray(), matrix.Entries.Select(entry => entry.Column).ToArray());

    private static Graph GraphOf(TestMatrix<double> matrix) => Graph.Create(CoordinatesOf(matrix), Indices.Identity(matrix.Order), matrix.Order);

    /// <summary>The degree of each vertex as it is eliminated, from the definition.</summary>
    private static IEnumerable<int> EliminateOneByOne(Graph graph, int[] order)
    {
        HashSet<int>[] neighbours = [.. Enumerable.Range(0, graph.Count).Select(vertex => graph.Neighbours(vertex).ToArray().ToHashSet())];
        foreach (int vertex in order)
        {
            foreach (int neighbour in neighbours[vertex])
            {
                neighbours[neighbour].UnionWith(neighbours[vertex]);
                neighbours[neighbour].ExceptWith([vertex, neighbour]);
            }

            yield return neighbours[vertex].Count;
        }
    }
}
