namespace Expo.Core.Tests.Derivatives;

public abstract class DerivativeCheckTests<T, TInt>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TInt : unmanaged, IBinaryInteger<TInt>
{
    [Theory]
    [InlineData(1)]
    [InlineData(9)]
    [InlineData(600)]
    public void Right_derivatives_raise_no_alarm(int n) =>
        Assert.Equal("The derivatives agree with finite differences.", new SpoiltChain<T, TInt>(n).Check().ToString());

    [Theory]
    [InlineData(DerivativeKind.Gradient, 0, 3, 2.0)]
    [InlineData(DerivativeKind.Gradient, 0, 8, 0.0)]
    [InlineData(DerivativeKind.Jacobian, 4, 5, -1.0)]
    [InlineData(DerivativeKind.Hessian, 6, 5, 2.0)]
    [InlineData(DerivativeKind.Hessian, 0, 0, 0.5)]
    public void A_wrong_entry_is_named_with_both_values(DerivativeKind kind, int row, int column, double factor)
    {
        SpoiltChain<T, TInt> chain = new(9) { Factor = (k, i, j) => (k, i, j) == (kind, row, column) ? factor : 1 };
        DerivativeFault<T> fault = Assert.Single(chain.Check().Faults);
        Assert.Equal((kind, row, column, false), (fault.Kind, fault.Row, fault.Column, fault.IsMissing));
        Assert.Equal(factor, double.CreateChecked(fault.Given / fault.Estimated), tolerance: 0.02);
    }

    [Fact]
    public void Entries_missing_from_the_patterns_are_found()
    {
        SpoiltChain<T, TInt> chain = new(9);
        chain.Jacobian.Remove((1, 1));
        chain.Hessian.Remove((6, 7));
        DerivativeReport<T> report = chain.Check(new() { VariableNames = [.. "abcdefghi".Select(name => $"{name}")] });

        Assert.Equal(
            [(DerivativeKind.Jacobian, 1, 1, true), (DerivativeKind.Hessian, 7, 6, true)], report.Faults.Select(f => (f.Kind, f.Row, f.Column, f.IsMissing)));
        Assert.StartsWith("The Jacobian's entry for constraint 1 and b is missing from the pattern, but differences give ", report.Faults[0].Message);
        Assert.Equal(double.CreateChecked(report.Point.Span[2] * report.Point.Span[2]), double.CreateChecked(report.Faults[0].Estimated), tolerance: 0.01);
    }

    [Fact]
    public void The_opposite_sign_of_the_multipliers_is_recognised()
    {
        IReadOnlyList<DerivativeFault<T>> faults = new SpoiltChain<T, TInt>(3) { SignOfY = -1 }.Check().Faults;
        Assert.Equal(4, faults.Count);
        Assert.All(faults, fault => Assert.Contains("opposite sign of y", fault.Message));
    }

    [Fact]
    public void Fixed_variables_and_narrow_boxes_are_respected()
    {
        SpoiltChain<T, TInt> chain = new(5) { Factor = (kind, _, j) => kind == DerivativeKind.Jacobian && j == 1 ? 7 : 1 };
        chain.Lower[1] = chain.Upper[1];
        chain.Lower[2] = T.BitDecrement(chain.Upper[2]);
        chain.Upper[3] = T.CreateChecked(1e-12);
        Assert.Empty(chain.Check().Faults);
    }

    [Fact]
    public void A_search_that_ends_early_says_so()
    {
        SpoiltChain<T, TInt> chain = new(30) { Factor = (kind, _, _) => kind == DerivativeKind.Jacobian ? 2 : 1 };
        DerivativeReport<T> report = chain.Check(new() { MaxFaults = 3 });
        Assert.Equal(3, report.Faults.Count);
        Assert.Contains("The search of the Jacobian ended at 3 faults; there may be more.", report.Omissions);
        Assert.Contains("The check was stopped before its end.", chain.Check(new() { CancellationToken = new(canceled: true) }).Omissions);
    }
}

public sealed class SingleDerivativeCheckTests : DerivativeCheckTests<float, int>;

public sealed class DoubleDerivativeCheckTests : DerivativeCheckTests<double, long>;

public sealed class QuadDerivativeCheckTests : DerivativeCheckTests<Float128, int>;
