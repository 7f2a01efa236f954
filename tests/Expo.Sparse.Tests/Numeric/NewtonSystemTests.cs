using System.Globalization;

namespace Expo.Sparse.Tests.Numeric;

/// <summary>Newton systems from interior-point runs, with the inertia on which MUMPS and SSIDS agree.</summary>
public sealed class NewtonSystemTests
{
    [DataFact]
    public void The_inertia_matches_and_the_backward_error_is_tiny()
    {
        List<string> faults = [];
        var table = TestData.Table("kkt/inertia.tsv");
        foreach (var row in table)
        {
            SymmetricMatrix<double, int> read = MatrixMarket.Read<double, int>(TestData.PathOf($"kkt/{row["name"]}.mtx"));
            var matrix = new TestMatrix<double>(read.Order);
            for (int entry = 0; entry < read.Values.Length; entry++)
                matrix.Add(read.Rows.Span[entry], read.Columns.Span[entry], read.Values.Span[entry]);

            using var ldl = new SparseLdl<double, int>();
            FactorStatus status = ldl.Factorize(read);
            int Count(string column) => int.Parse(row[column], CultureInfo.InvariantCulture);
            if (row["zero"] != "" && ldl.Inertia != new Inertia(Count("positive"), Count("negative"), Count("zero")))
                faults.Add($"{row["name"]}: {ldl.Inertia}");

            foreach (double[] b in new[] { matrix.RightSide(), [.. Enumerable.Repeat(1.0, matrix.Order)] })
            {
                double[] x = [.. b];
                double reported = ldl.Solve(x), measured = matrix.BackwardError(x, b);
                if (status == FactorStatus.Success && !(Math.Max(reported, measured) < 1e-13))
                    faults.Add($"{row["name"]}: backward error {measured}, reported as {reported}");
            }
        }

        Assert.NotEmpty(table);
        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }
}
