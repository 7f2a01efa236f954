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
    private readonly ReverseSweeps<T>? reverse;
    private (Placement<T> Placement, GradientStore<T>? Store)? unplanned;

    // The gradients of the nodes, where only the Hessian needs them.
    private Intermediates<T>? lateGradients;
    private HessianPlan<T>? hessian;
    private bool hasValues, hasGradients, hasCurvatures;

    public Evaluator(Placement<T> placement)
    {
        workspace = new(placement.Network);
        values = new(placement, workspace);
        int planned = workspace.Count;
        var planner = new GradientPlanner<T>(placement, workspace);
        if (planner.PlanNodes(mayGiveUp: true) is not null)
        {
            (Gradients, unplanned) = (planner.PlanRows(), (placement, planner.Store));
            return;
        }

        workspace.Release(planned);
        reverse = new(placement, workspace);
        (Gradients, unplanned) = (new(new(workspace, false), new(false), new(false), reverse.Rows, reverse.Columns), (placement, null));
    }

    public GradientPlan<T> Gradients { get; }

    /// <summary>Whether the gradients come from reverse sweeps, which also give products with the Hessian.</summary>
    public bool HasProducts => reverse is not null;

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
            if (store is null)
            {
                var planner = new GradientPlanner<T>(placement, workspace);
                (lateGradients, store) = (planner.PlanNodes(mayGiveUp: false), planner.Store);
            }

            Array.ForEach(placement.Calls, batch => batch?.PlanCurvatures(workspace));
            (hessian, unplanned) = (new HessianPlanner<T>(placement, store, workspace).Plan(), null);
        }

        return hessian!;
    }

    public void SetParameter(int index, T value)
    {
        workspace.Set(workspace.One + 1 + index, value);
        Forget();
    }

    /// <summary>Drops what it has kept of the last point.</summary>
    public void Forget() => hasValues = false;

    public void EvaluateFunctions(ReadOnlySpan<T> x, out T f, Span<T> c) => values.EvaluateRows(MoveTo(x), out f, c, Team);

    public void EvaluateGradient(ReadOnlySpan<T> x, Span<T> g)
    {
        T[] slots = Differentiate(x);
        if (reverse is null)
            Gradients.Objective.Evaluate(slots, g, Team);
        else
            reverse.EvaluateGradient(g);
    }

    public void EvaluateJacobian(ReadOnlySpan<T> x, Span<T> j)
    {
        T[] slots = Differentiate(x);
        if (reverse is null)
            Gradients.Jacobian.Evaluate(slots, j, Team);
        else
            reverse.EvaluateJacobian(j);
    }

    /// <summary>J·v or Jᵀ·v, if it <see cref="HasProducts"/>.</summary>
    public void MultiplyJacobian(ReadOnlySpan<T> x, bool transposed, ReadOnlySpan<T> v, Span<T> product)
    {
        Differentiate(x);
        reverse!.MultiplyJacobian(transposed, v, product);
    }

    /// <summary>(∇²f − Σ yᵢ∇²cᵢ)·v, if it <see cref="HasProducts"/>.</summary>
    public void MultiplyHessian(ReadOnlySpan<T> x, ReadOnlySpan<T> y, ReadOnlySpan<T> v, Span<T> product)
    {
        reverse!.PlanProducts();
        reverse.MultiplyHessian(DifferentiateTwice(x), y, v, product);
    }

    public void EvaluateHessian(ReadOnlySpan<T> x, ReadOnlySpan<T> y, Span<T> h)
    {
        HessianPlan<T> plan = Hessian;
        T[] slots = DifferentiateTwice(x);
        reverse?.Forget();
        lateGradients?.Evaluate(slots);
        y.CopyTo(slots.AsSpan(plan.FirstMultiplier));
        plan.Adjoints.Evaluate(slots);
        foreach ((CallBatch<T> batch, Scaled<T>[] weights) in plan.Calls)
        {
            for (int k = 0; k < weights.Length; k++)
                batch.Weights[k] = weights[k].ValueIn(slots);
            batch.EvaluateCurvatures(slots);
        }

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

        // An external function may throw.
        hasValues = false;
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
            reverse?.Load(slots);
            hasGradients = true;
        }

        return slots;
    }

    private T[] DifferentiateTwice(ReadOnlySpan<T> x)
    {
        T[] slots = Differentiate(x);
        if (!hasCurvatures)
            values.EvaluateDerivatives(Phase.Hessian, slots, Team);
        hasCurvatures = true;
        return slots;
    }
}
