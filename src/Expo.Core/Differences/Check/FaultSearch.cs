namespace Expo.Differences.Check;

/// <summary>
/// Finds the wrong entries of a given derivative by group testing. A random direction tests many columns
/// at once, in the pattern and outside it, and the group is halved for the rows that fail. Right derivatives
/// take a fixed number of tests, and each fault about 2·log₂ n more.
/// </summary>
internal sealed class FaultSearch<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Up to this many variables, each is tested alone: large entries then cannot hide small ones.
    private const int MostSingleColumns = 512;
    private const int GroupCount = 32;

    // What the halving may cost for each fault asked for, since rounding can fail a group that holds no fault.
    private const int TestsPerFault = 64;

    // A variable's value is the best guess at the scale on which the functions change, unless it is nearly zero.
    private static readonly T LeastSize = T.Sqrt(Precision<T>.SqrtEpsilon);

    private readonly DirectionalTest<T> test;
    private readonly Box<T> box;
    private readonly T[] x;
    private readonly DerivativeCheckOptions<T> options;
    private readonly Random random = new(1);
    private long testsLeft;

    public FaultSearch(DirectionalTest<T> test, Box<T> box, T[] x, DerivativeCheckOptions<T> options)
    {
        (this.test, this.box, this.x, this.options) = (test, box, x, options);
        testsLeft = MostSingleColumns + ((long)TestsPerFault * options.MaxFaults);
    }

    /// <summary>Whether a row is still of interest.</summary>
    public required Func<int, bool> Wants { get; init; }

    /// <summary>Receives the row, the column and the estimate of each wrong entry.</summary>
    public required Action<int, int, T> Found { get; init; }

    /// <summary>The variables along which the function could not be evaluated.</summary>
    public List<int> Blocked { get; } = [];

    /// <summary>Whether it was cancelled or ran out of tests.</summary>
    public bool StoppedEarly { get; private set; }

    public void Run(int rowCount)
    {
        int[] columns = [.. Enumerable.Range(0, x.Length).Where(j => !T.IsZero(Move(j)))], rows = [.. Enumerable.Range(0, rowCount)];
        foreach (int[] group in columns.Chunk(columns.Length <= MostSingleColumns ? 1 : (columns.Length / GroupCount) + 1))
            Search(group, rows);
    }

    private void Search(ReadOnlySpan<int> columns, int[] rows)
    {
        rows = [.. rows.Where(Wants)];
        if (rows.Length == 0)
            return;

        StoppedEarly = --testsLeft < 0 || options.CancellationToken.IsCancellationRequested;
        if (StoppedEarly)
            return;
        if (columns.Length == 1)
        {
            SearchColumn(columns[0], rows);
            return;
        }

        // Random lengths keep two errors from cancelling.
        T[] v = new T[columns.Length];
        for (int k = 0; k < v.Length; k++)
            v[k] = Move(columns[k]) * T.CreateChecked(0.5 + (0.5 * random.NextDouble()));

        int[] suspects = test.Run(columns, v, rows) is { } wrong ? [.. wrong.Select(fault => fault.Row)] : rows;
        Search(columns[..(columns.Length / 2)], suspects);
        Search(columns[(columns.Length / 2)..], suspects);
    }

    /// <summary>An entry is wrong only if no side of x agrees with it: at a kink, the slope of either is right.</summary>
    private void SearchColumn(int j, int[] rows)
    {
        T move = Move(j), back = Move(j, towardsNearer: true);
        List<(int Row, T Slope)>? wrong = test.Run([j], [move], rows);
        if (wrong is not [] && !T.IsZero(back) && test.Run([j], [back], wrong?.Select(fault => fault.Row) ?? rows) is { } behind)
        {
            if (wrong is null)
            {
                (wrong, move) = (behind, back);
            }
            else if (T.Abs(back) >= T.Abs(move) * options.Tolerance)
            {
                HashSet<int> confirmed = [.. behind.Select(fault => fault.Row)];
                wrong.RemoveAll(fault => !confirmed.Contains(fault.Row));
            }
        }

        if (wrong is null)
            Blocked.Add(j);
        foreach ((int row, T slope) in (wrong ?? []).Where(fault => Wants(fault.Row)))
            Found(row, j, slope / move);
    }

    private T Move(int j, bool towardsNearer = false) => box.Inward(j, x[j], T.Max(LeastSize, T.Abs(x[j])), towardsNearer);
}
