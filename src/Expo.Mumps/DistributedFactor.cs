using Expo.Sparse.Numeric;
using Expo.Sparse.Storage;
using static System.FormattableString;

namespace Expo.Mumps;

/// <summary>MUMPS's factor of a matrix that is already ordered and equilibrated: its controls, and the meaning of its results.</summary>
internal sealed unsafe class DistributedFactor<T> : IInverse<T>, IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // ICNTL(14) is the percentage of work space beyond the estimate. Doubling it meets any need in a few tries, or runs out of memory.
    private const int ExtraSpace = 14, MostExtraSpace = int.MaxValue / 2;

    private readonly Crew crew;
    private readonly EquilibratedMatrix<T> matrix;
    private readonly int[] rows, columns;
    private readonly int number;
    private readonly Instance mumps;

    // A solve can only return NaN, so its failure waits here for the next factorisation.
    private FactorStatus solveStatus;

    public DistributedFactor(Crew crew, EquilibratedMatrix<T> matrix)
    {
        (this.crew, this.matrix) = (crew, matrix);
        (rows, columns) = FromOne(matrix.Pattern);
        (number, mumps) = crew.Open(this, typeof(T) == typeof(float));
        (mumps.Field<int>(mumps.Layout.N), mumps.Field<long>(mumps.Layout.Nnz)) = (Order, rows.Length);

        // The pivot order is given, and there is no matching, scaling or compression of the graph.
        (mumps.Icntl(7), mumps.Icntl(6), mumps.Icntl(8), mumps.Icntl(12), mumps.Icntl(28)) = (1, 0, 0, 1, 1);

        // ScaLAPACK would factorise the last front by LU, and lose its inertia. This has the front split among the ranks instead.
        mumps.Icntl(13) = 1;

        // Count null pivots, and go on.
        mumps.Icntl(24) = 1;
    }

    public Inertia Inertia { get; private set; }

    public string? Failure { get; private set; }

    public Estimate Estimate { get; private set; }

    /// <summary>How often a factorisation has started again with more work space.</summary>
    public int Retries { get; private set; }

    private int Order => matrix.Pattern.Order;

    private int Error => mumps.Infog(1);

    // Of integers or reals in the factorisation or the solve, or of a buffer for messages.
    private bool LacksWorkSpace => Error is -8 or -9 or -11 or -12 or -14 or -15 or -17 or -20;

    public FactorStatus Analyse()
    {
        if (Order == 0)
            return FactorStatus.Success;

        int[] places = [.. Enumerable.Range(1, Order)];
        fixed (int* given = places)
        {
            mumps.Field<nint>(mumps.Layout.PermIn) = (nint)given;
            Run(Job.Analyse);
            mumps.Field<nint>(mumps.Layout.PermIn) = 0;
        }

        Estimate = new(mumps.LargeInfog(20), mumps.Infog(16), mumps.Infog(17), mumps.Infog(26));
        return Outcome();
    }

    public FactorStatus Factorize(PivotRule<T> rule)
    {
        (FactorStatus earlier, solveStatus) = (solveStatus, FactorStatus.Success);
        if (earlier != FactorStatus.Success || Order == 0)
            return earlier;

        // A negative CNTL(3) is an absolute size, up to which a pivot's row is null.
        (mumps.Cntl<T>(1), mumps.Cntl<T>(3)) = (rule.Acceptable, -rule.Negligible);
        for (Run(Job.Factorize); TryRaiseWorkSpace(); Retries++)
            Run(Job.Factorize);

        (int negative, int zero) = (mumps.Infog(12), mumps.Infog(28));
        Inertia = new(Order - negative - zero, negative, zero);
        return Outcome() is var status && status == FactorStatus.Success && zero > 0 ? FactorStatus.Singular : status;
    }

    public void Apply(Span<T> vector)
    {
        if (Order == 0)
            return;

        fixed (T* values = vector)
        {
            mumps.Field<nint>(mumps.Layout.Rhs) = (nint)values;
            Run(Job.Solve);
            mumps.Field<nint>(mumps.Layout.Rhs) = 0;
        }

        if (Error >= 0)
            return;

        // More work space takes effect in the next factorisation, which the caller tries after a breakdown.
        vector.Fill(T.NaN);
        if (!TryRaiseWorkSpace())
            solveStatus = Outcome();
    }

    public void Dispose() => crew.Close(number);

    /// <summary>The coordinates of the pattern's values, counted from 1.</summary>
    private static (int[] Rows, int[] Columns) FromOne(LowerPattern pattern)
    {
        int[] rows = new int[pattern.Count + pattern.Order], columns = new int[rows.Length];
        for (int column = 0; column < pattern.Order; column++)
        {
            rows[pattern.Count + column] = columns[pattern.Count + column] = column + 1;
            for (int entry = pattern.ColumnStart[column]; entry < pattern.ColumnStart[column + 1]; entry++)
                (rows[entry], columns[entry]) = (pattern.Rows[entry] + 1, column + 1);
        }

        return (rows, columns);
    }

    private void Run(Job job)
    {
        Layout layout = mumps.Layout;
        fixed (int* irn = rows, jcn = columns)
        fixed (T* a = matrix.Values)
        {
            (mumps.Field<nint>(layout.Irn), mumps.Field<nint>(layout.Jcn), mumps.Field<nint>(layout.A)) = ((nint)irn, (nint)jcn, (nint)a);
            crew.Run(job, number);
            (mumps.Field<nint>(layout.Irn), mumps.Field<nint>(layout.Jcn), mumps.Field<nint>(layout.A)) = (0, 0, 0);
        }
    }

    private bool TryRaiseWorkSpace()
    {
        if (!LacksWorkSpace || mumps.Icntl(ExtraSpace) > MostExtraSpace)
            return false;

        mumps.Icntl(ExtraSpace) *= 2;
        return true;
    }

    private FactorStatus Outcome()
    {
        (FactorStatus status, string? cause) = Error switch
        {
            >= 0 => (FactorStatus.Success, null),

            // Null pivots are passed over, so only NaN leaves a front without a pivot.
            -10 => (FactorStatus.NotFinite, null),
            -5 or -7 => (FactorStatus.OutOfMemory, "Its analysis does not fit on rank 0"),
            _ when Error is -13 or -19 || LacksWorkSpace => (FactorStatus.OutOfMemory,
                Invariant($"It expects to need {Estimate.LargestRank} MB on the largest rank, or {Estimate.LargestRankOutOfCore} MB out of core; ")
                + "use more machines, or keep the factor on disk"),
            -90 => (FactorStatus.Failed,
                "It cannot write or read the factor's files; check that every rank may write to the out-of-core folder, and has room there"),
            _ => (FactorStatus.Failed, "Its manual explains these numbers"),
        };
        Failure = cause is null ? null : Invariant($"MUMPS ended with INFOG(1) = {Error} and INFOG(2) = {mumps.Infog(2)}. {cause}.");
        return status;
    }
}
