using System.Globalization;
using System.Text;
using Expo.Sparse.Storage;

namespace Expo.Sparse.Tests.Storage;

public sealed class MatrixMarketTests
{
    private const string Head = "%%MatrixMarket matrix coordinate real symmetric\n";
    private const string Symmetric = Head + "% Café\n3 3 4\n1 1 2.5\n2 1 -1\n3 2 4D0\n3 3 1e1\n";
    private const string Upper = "%%matrixmarket MATRIX Coordinate Real Symmetric (by hand)\n3 3 5\n\n1\t1\t2\n1 1 .5\n1 2 -1 % a note\n2 3 4\n3 3 10\n";
    private const string General = "%%MatrixMarket matrix coordinate real general\n3 3 6\n1 1 2.5\n2 1 -1\n1 2 -1\n3 2 4\n2 3 4\n3 3 10\n";
    private const string PackedArray = "%%MatrixMarket matrix array real symmetric\n3 3\n2.5\n-1\n0\n0\n4\n10\n";
    private const string FullArray = "%%MatrixMarket matrix array real general\n3 3\n2.5\n-1\n0\n-1\n0\n4\n0\n4\n10\n";

    private static readonly double[,] Expected = { { 2.5, 0, 0 }, { -1, 0, 0 }, { 0, 4, 10 } };

    [Theory]
    [InlineData(Symmetric)]
    [InlineData(Upper)]
    [InlineData(General)]
    [InlineData(PackedArray)]
    [InlineData(FullArray)]
    public void Every_layout_gives_the_lower_triangle(string text) => Assert.Equal(Expected, Dense(Parse<double>(Encoding.UTF8.GetBytes(text))));

    [Theory]
    [MemberData(nameof(SavedForms.Names), MemberType = typeof(SavedForms))]
    public void Every_saved_form_gives_the_same_matrix_in_any_culture(string form)
    {
        using var folder = new ScratchFolder();
        CultureInfo culture = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = ",", NumberGroupSeparator = "." } };
        try
        {
            Assert.Equal(Expected, Dense(MatrixMarket.Read<double, int>(folder.Write("a.MTX", SavedForms.Save(Symmetric, form)))));
        }
        finally
        {
            CultureInfo.CurrentCulture = culture;
        }
    }

    [Theory]
    [InlineData("0.30000000000000004", "0.3", true)]
    [InlineData("2.2D-16", "-1.1d-16", true)]
    [InlineData("1.0-100", "0", true)]
    [InlineData("1e-10", "0", false)]
    public void A_general_matrix_need_only_be_symmetric_to_rounding(string lower, string upper, bool isSymmetric)
    {
        byte[] file = Encoding.UTF8.GetBytes($"%%MatrixMarket matrix array real general\n2 2\n4\n{lower}\n{upper}\n1\n");

        Assert.Equal(isSymmetric, Record.Exception(() => Parse<double>(file)) is null);
        Assert.Equal(isSymmetric, Record.Exception(() => Parse<Float128>(file)) is null);
    }

    [Fact]
    public void Values_are_parsed_in_the_matrix_type()
    {
        Assert.Equal(Float128.One / (Float128)10, Parse<Float128>(Encoding.UTF8.GetBytes(Head + "1 1 1\n1 1 0.1")).Values.Span[0]);
        Assert.Contains("not finite in Single", Assert.Throws<InputException>(() => Parse<float>(Encoding.UTF8.GetBytes(Head + "1 1 1\n1 1 1e50"))).Cause);
    }

    [Theory]
    [InlineData("3 3 1\n", 1, "Expected a first line like")]
    [InlineData("%%MatrixMarket matrix coordinate pattern symmetric\n", 1, "found 'pattern'")]
    [InlineData("%%MatrixMarket matrix coordinate real skew-symmetric\n", 1, "found 'skew-symmetric'")]
    [InlineData(Head, 0, "ends before")]
    [InlineData(Head + "2 3 1\n", 2, "must be square")]
    [InlineData(Head + "1000000000 1000000000 1\n", 2, "MaxDimension")]
    [InlineData(Head + "2 2 1000000000000\n1 1 1\n", 0, "after 1 of the 1000000000000")]
    [InlineData(Head + "2 2 1\n1 1 1\n2 2 1\n", 4, "there are more")]
    [InlineData(Head + "2 2 1\n0 1 1\n", 3, "from 1 to 2")]
    [InlineData(Head + "2 2 1\n1 1 1,5\n", 3, "not a comma")]
    [InlineData(Head + "2 2 1\n1 1\n", 3, "found nothing")]
    [InlineData(Head + "2 2 1\n1 1 1 000\n", 3, "end of the line")]
    [InlineData(Head + "2 2 2\n2 1 1\n1 2 1\n", 0, "write 'general'")]
    [InlineData("%%MatrixMarket matrix coordinate real general\n2 2 1\n2 1 1\n", 0, "(2, 1) and (1, 2) differ")]
    public void A_mistake_is_reported_with_its_line(string text, int line, string cause)
    {
        InputException error = Assert.Throws<InputException>(() => Parse<double>(Encoding.UTF8.GetBytes(text)));

        Assert.Contains(cause, error.Cause);
        Assert.Equal(line, error.Line);
    }

    [Fact]
    public void A_damaged_file_gives_a_matrix_that_can_be_factorised_or_a_clear_error() =>
        Mutator.Fuzz([.. new[] { Symmetric, Upper, General, PackedArray, FullArray }.Select(Encoding.UTF8.GetBytes)], bytes =>
        {
            using var ldl = new SparseLdl<double, int>();
            FactorStatus status = ldl.Factorize(Parse<double>(bytes, new ReadLimits { MaxDimension = 5000 }));
            Assert.True(status is FactorStatus.Success or FactorStatus.Singular or FactorStatus.NotFinite);
        });

    private static SymmetricMatrix<T, int> Parse<T>(byte[] bytes, ReadLimits? limits = null)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        new MatrixMarketReader<T>(new TextInput("a.mtx", bytes), limits ?? ReadLimits.Default).Read().ToMatrix<int>();

    private static double[,] Dense(SymmetricMatrix<double, int> matrix)
    {
        double[,] dense = new double[matrix.Order, matrix.Order];
        for (int entry = 0; entry < matrix.Values.Length; entry++)
            dense[matrix.Rows.Span[entry], matrix.Columns.Span[entry]] += matrix.Values.Span[entry];
        return dense;
    }
}
