namespace Expo.Modeling.Routines;

/// <summary>
/// The loss ρ(‖r‖) of a block of residuals, or its first or second derivatives. The last input θ is 1, and then they are exact. With θ = 0 the slopes
/// vanish and the curvature is ρ′/‖r‖ times the identity, so that the chain rule gives the Hessian of reweighted Gauss–Newton.
/// </summary>
internal sealed class BlockLoss<T> : Routine<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly LossFunction<T> loss;
    private readonly int order;

    public BlockLoss(LossFunction<T> loss, int count, int order = 0)
        : base("the loss", count + 1, checked((int)Math.Pow(count + 1, order)))
    {
        (this.loss, this.order, Derivative) = (loss, order, order < 2 ? new BlockLoss<T>(loss, count, order + 1) : null);
        if (order > 0 || loss.IsRobust)
            return;

        var graph = new ExpressionGraph<T>();
        Shape = new(graph, [Enumerable.Range(0, count).Select(k => graph.Multiply(graph.Input(k), graph.Input(k))).Aggregate(graph.Add)], InputCount);
    }

    public override Routine<T>? Derivative { get; }

    public override Body<T>? Shape { get; }

    public override void Evaluate(ReadOnlySpan<T> inputs, Span<T> outputs)
    {
        ReadOnlySpan<T> r = inputs[..^1];
        (T norm, T share) = (Triangle<T>.Norm(r), inputs[^1]);
        (T value, T weight, T curvature) = loss.At(norm);
        outputs.Clear();
        outputs[0] = value;
        for (int i = 0; i < r.Length && order == 1; i++)
            outputs[i] = 2 * share * weight * r[i];

        T radial = curvature == weight ? T.Zero : 2 * share * (curvature - weight) / norm / norm;
        for (int i = 0; i < r.Length && order == 2; i++)
        {
            for (int j = 0; j < r.Length; j++)
                outputs[(i * InputCount) + j] = (i == j ? 2 * weight : T.Zero) + (radial * r[i] * r[j]);
        }
    }
}
