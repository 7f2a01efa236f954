namespace Expo.Modeling.Evaluation;

/// <summary>
/// Evaluates a network's rows and their derivatives without allocating. Work done at a point is kept until the
/// point changes. The Hessian is planned when it is first asked for, as a solve may never need it.
/// </summary>
internal sealed class Evaluator<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Workspace<T> workspace;
    private readonly ValuePlan<T> values;
    private (Placement<T> Placement, GradientStore<T> Store)? unplanned;
    private HessianPlan<T>? hessian;
    private bool hasValues, hasGradients, hasCurvatures;

    public Evaluator(Placement<T> placement)
    {
        workspace = new(placement.Network);
        values = new(placement, workspace);
        var planner = new GradientPlanner<T>(placement, workspace);
        Gradients = planner.Plan();
        unplanned = (placement, planner.Store);
    }

    public GradientPlan<T> Gradients { get; }

    /// <summary>The threads that share long batches and lists, if any. Each value is worked out by one of them, as a single thread would.</summary>
    public Team? Team { get; set; }

    public HessianPlan<T> Hessian => hessian ?? PlanHessian(Deadline.None);

    /// <summary>Every value and derivative of the last evaluation, with the constants and parameters.</summary>
    public T[] Slots => workspace.Slots;

    /// <inheritdoc cref="ValuePlan{T}.Replay"/>
    public void Replay(IPlanReader<T> reader) => values.Replay(reader);

    public HessianPlan<T> PlanHessian(Deadline deadline)
    {
        if (unplanned is var (placement, store))
        {
            placement.Network.Deadline = deadline;
            (hessian, unplanned) = (new HessianPlanner<T>(placement, store, workspace).Plan(), null);
        }

        return hessian!;
    }

    public void SetParameter(int index, T value)
    {
        workspace.Set(workspace.One + 1 + index, value);
        hasValues = false;
    }

    public void EvaluateFunctions(ReadOnlySpan<T> x, out T f, Span<T> c) => values.EvaluateRows(MoveTo(x), out f, c, Team);

    public void EvaluateGradient(ReadOnlySpan<T> x, Span<T> g) => Gradients.Objective.Evaluate(Differentiate(x), g, Team);

    public void EvaluateGradients(ReadOnlySpan<T> x, Span<T> g, Span<T> j)
    {
        T[] slots = Differentiate(x);
        Gradients.Objective.Evaluate(slots, g, Team);
        Gradients.Jacobian.Evaluate(slots, j, Team);
    }

    public void EvaluateHessian(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> h)
    {
        HessianPlan<T> plan = Hessian;
        T[] slots = Differentiate(x);
        if (!hasCurvatures)
            values.EvaluateDerivatives(Phase.Hessian, slots, Team);
        hasCurvatures = true;

        y.CopyTo(slots.AsSpan(plan.FirstMultiplier));
        plan.Intermediates.Evaluate(slots);
        plan.Terms.Evaluate(slots, h, Team);
        foreach (DenseBlock<T> block in plan.Blocks)
            block.AddTo(h, slots);
    }

    public T[] MoveTo(ReadOnlySpan<T> x)
    {
        T[] slots = workspace.Slots;
        if (hasValues && MemoryMarshal.AsBytes(x).SequenceEqual(MemoryMarshal.AsBytes(slots.AsSpan(0, x.Length))))
            return slots;

        x.CopyTo(slots);
        values.EvaluateNodes(slots, Team);
        (hasValues, hasGradients, hasCurvatures) = (true, false, false);
        return slots;
    }

    private T[] Differentiate(ReadOnlySpan<T> x)
    {
        T[] slots = MoveTo(x);
        if (!hasGradients)
        {
            values.EvaluateDerivatives(Phase.Gradient, slots, Team);
            Gradients.Intermediates.Evaluate(slots);
            hasGradients = true;
        }

        return slots;
    }
}
