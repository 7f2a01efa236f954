namespace Expo.Modeling.Evaluation;

/// <summary>A wider problem's functions, planned again in double for the iterations that need no more digits.</summary>
internal sealed class DoubleEvaluation<T>(Network<T> network, Evaluator<T> exact) : IProblemFunctions<double>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Evaluator<double> evaluator = new(new(network.RoundedTo<double>()));
    private readonly int firstParameter = network.One + 1, parameterCount = network.LeafCount - network.One - 1;

    public Team? Team { get => evaluator.Team; set => evaluator.Team = value; }

    /// <summary>Takes the parameters' present values. False if the patterns differ, as where a weight has rounded to zero.</summary>
    public bool TryFollow(bool withHessian)
    {
        if (!evaluator.Gradients.Rows.SequenceEqual(exact.Gradients.Rows) || !evaluator.Gradients.Columns.SequenceEqual(exact.Gradients.Columns)
            || (withHessian && !(evaluator.Hessian.Rows.SequenceEqual(exact.Hessian.Rows) && evaluator.Hessian.Columns.SequenceEqual(exact.Hessian.Columns))))
        {
            return false;
        }

        for (int k = 0; k < parameterCount; k++)
            evaluator.SetParameter(k, double.CreateTruncating(exact.Slots[firstParameter + k]));
        return true;
    }

    public bool EvalFc(ReadOnlySpan<double> x, out double f, Span<double> c)
    {
        evaluator.EvaluateFunctions(x, out f, c);
        return true;
    }

    public bool EvalGj(ReadOnlySpan<double> x, Span<double> g, Span<double> j)
    {
        evaluator.EvaluateGradient(x, g);
        evaluator.EvaluateJacobian(x, j);
        return true;
    }

    public bool EvalHl(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> h)
    {
        evaluator.EvaluateHessian(x, y, h);
        return true;
    }
}
