using Expo.Modeling.Routines;

namespace Expo.Modeling;

/// <summary>The part of a model's objective that is the loss of residuals.</summary>
/// <param name="curvatureSwitch">The index of a parameter of its own, which is the last input of each <see cref="BlockLoss{T}"/>.</param>
internal sealed class ResidualSum<T>(int curvatureSwitch)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Blocks of one kind share a routine, so that they are evaluated together.
    private readonly Dictionary<(LossFunction<T>, int), BlockLoss<T>> routines = [];

    public int Switch => curvatureSwitch;

    public int Node { get; set; } = ExpressionGraph<T>.Zero;

    public int Count { get; private set; }

    public static void Require(Loss loss, T? scale, bool isMaximized)
    {
        if (isMaximized)
            throw new InvalidOperationException("Residuals are minimised, so a model that has them cannot be maximised; minimise the negative.");
        if (loss is not (Loss.Squares or Loss.Huber or Loss.Cauchy))
            throw new ArgumentException($"Residuals cannot have the loss {loss}; for L1, minimise their Norm1.", nameof(loss));
        if (scale is { } length && !(length > T.Zero && T.IsFinite(length)))
            throw new ArgumentException(Invariant($"The scale is {length}, but must be positive and finite."), nameof(scale));
    }

    public ResidualSum<T> Copy() => new(Switch) { Node = Node, Count = Count };

    public void Add(ExpressionGraph<T> graph, int[] residuals, LossFunction<T> loss)
    {
        // Squares do not couple the residuals of a block.
        foreach (int[] block in residuals.Chunk(loss.IsRobust ? int.MaxValue : 1))
        {
            ref BlockLoss<T>? routine = ref CollectionsMarshal.GetValueRefOrAddDefault(routines, (loss, block.Length), out _);
            Node = graph.Add(Node, graph.Invoke(routine ??= new(loss, block.Length), graph.Arguments([.. block, graph.Parameter(Switch)]), 0));
        }

        Count += residuals.Length;
    }
}
