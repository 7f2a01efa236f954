namespace Expo.Modeling.Formats.Sif;

/// <summary>Runs the data cards in order, with their loops, within the limits of a read.</summary>
internal sealed class CardProgram<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Milliseconds of work, and enough of it to tell how fast a loop makes the problem grow.
    private const int CardsBetweenChecks = 1 << 17;

    // The first turns of a loop may define what the later ones only use.
    private const int FewestTurnsToJudge = 100;

    // A matrix may have this many entries for each variable that the limits allow.
    private const int EntriesPerDimension = 10;

    private readonly ReadContext context;
    private readonly NameResolver<T> names = new();
    private readonly ParameterCards<T> parameters;
    private readonly LinearCards<T> linear;
    private readonly NonlinearCards<T> nonlinear;

    // The cards of the outermost loop in hand. For each DO card among them, the card that ends its loop.
    private readonly List<Card<T>> cards = [];
    private readonly List<int> endOf = [];
    private readonly List<int> unmatched = [];
    private readonly List<Loop> open = [];
    private int untilCheck = CardsBetweenChecks;
    private double turns, turnsAtCheck, sizeAtCheck, positionBefore, positionAfter;

    public CardProgram(ReadContext context) => (this.context, parameters, linear, nonlinear) = (context, new(names), new(Data, names), new(Data, names));

    public SifData<T> Data { get; } = new();

    private double Size => Math.Max(
        Math.Max(Math.Max(Data.Variables.Count, Data.Groups.Count), Math.Max(Data.ElementNames.Count, names.RealCount)),
        ((double)Data.Linear.Count + Data.Uses.Count + Data.Quadratic.Count + Data.Combinations.Count
            + Data.Elements.Size + Data.GroupFunctions.Size) / EntriesPerDimension);

    // The turns that the open loops have yet to make, if their inner loops keep their lengths.
    private double TurnsAhead => open.Count == 0 ? 0 : open[^1].TurnsAhead;

    /// <summary>Takes the next card, and runs it unless it must wait for the end of a loop.</summary>
    /// <param name="card">The card.</param>
    /// <param name="position">The fraction of the file up to its end.</param>
    public void Add(Card<T> card, double position)
    {
        if (card.Code == "DI" && (cards.Count == 0 || cards[^1].Code != "DO"))
            throw card.Error("Expected a DO card just before this DI card.");
        if (card.Code == "DO")
            unmatched.Add(cards.Count);
        if (unmatched.Count > context.Limits.MaxNesting)
            throw card.Error(context.Limits.Exceeded("The loops nest too deeply", nameof(ReadLimits.MaxNesting)));

        // OD ends the innermost loop, and ND all of them.
        for (int count = card.Code == "ND" ? unmatched.Count : card.Code == "OD" ? Math.Min(1, unmatched.Count) : 0; count > 0; count--)
        {
            endOf[unmatched[^1]] = cards.Count;
            unmatched.RemoveAt(unmatched.Count - 1);
        }

        cards.Add(card);
        endOf.Add(0);
        if (unmatched.Count > 0)
            return;

        (positionBefore, positionAfter, sizeAtCheck, turnsAtCheck) = (positionAfter, position, Size, turns);
        Run();
        cards.Clear();
        endOf.Clear();
    }

    public void EndSection()
    {
        if (unmatched.Count > 0)
            throw cards[unmatched[^1]].Error("This loop does not end. Expected an OD or ND card before the end of its section.");
    }

    private void Run()
    {
        for (int at = 0, next; at < cards.Count; at = next)
        {
            Card<T> card = cards[at];
            next = at + 1;
            if (card.IsParameter)
                parameters.Run(card);
            else if (card is { Lead: 'D', Tail: 'O' })
                next = Enter(at);
            else if (card is { Lead: 'O' or 'N', Tail: 'D' })
                next = open.Count > 0 && at == endOf[open[^1].Start] ? Turn(at) : next;
            else if (card.Section is >= Section.ElementType and <= Section.GroupUses)
                nonlinear.Run(card);
            else
                linear.Run(card);

            if (--untilCheck == 0)
                Foresee();
        }

        RequireSize(Size);
    }

    private int Enter(int at)
    {
        Card<T> card = cards[at];
        bool hasStep = cards[at + 1].Code == "DI";
        long first = names.Integer(card, card.Third), last = names.Integer(card, card.Fifth);
        long step = hasStep ? names.Integer(cards[at + 1], cards[at + 1].Third) : 1;
        if (step == 0)
            throw cards[at + 1].Error("The step of a loop cannot be zero.");

        double count = Math.Floor(((double)last - first) / step) + 1;
        if (count < 1)
            return endOf[at];

        var loop = new Loop { Start = at, Body = at + (hasStep ? 2 : 1), Value = first, Step = step, Count = count, Left = count - 1, Repeats = TurnsAhead };
        if (++turns + loop.TurnsAhead > context.Limits.MaxLoopTurns)
            throw card.Error(context.Limits.Exceeded(
                Invariant($"The loops would make about {turns + loop.TurnsAhead:G3} turns"), nameof(ReadLimits.MaxLoopTurns)));

        open.Add(loop);
        names.SetInteger(card, first);
        return loop.Body;
    }

    private int Turn(int at)
    {
        Loop loop = open[^1];
        if (loop.Left < 1)
        {
            open.RemoveAt(open.Count - 1);
            return at;
        }

        (loop.Left, turns) = (loop.Left - 1, turns + 1);
        names.SetInteger(cards[loop.Start], loop.Value += loop.Step);
        return loop.Body;
    }

    // Refuses a problem that is on its way past the limit, long before it has taken the memory.
    private void Foresee()
    {
        if (turns - turnsAtCheck >= FewestTurnsToJudge)
            RequireSize(Size + ((Size - sizeAtCheck) / (turns - turnsAtCheck) * TurnsAhead));
        (sizeAtCheck, turnsAtCheck, untilCheck) = (Size, turns, CardsBetweenChecks);

        double left = open.Count > 0 ? (open[0].Left + 1) / open[0].Count : 0;
        context.ReachInFile(positionAfter - (left * (positionAfter - positionBefore)));
    }

    private void RequireSize(double size)
    {
        if (size > context.Limits.MaxDimension)
        {
            throw cards[0].Error(context.Limits.Exceeded(
                Invariant($"The file would define about {size:G3} variables, groups, elements or parameters"),
                nameof(ReadLimits.MaxDimension)));
        }
    }

    private sealed class Loop
    {
        public int Start { get; init; }

        public int Body { get; init; }

        public long Step { get; init; }

        public double Count { get; init; }

        /// <summary>How often the loops around this one will start it again.</summary>
        public double Repeats { get; init; }

        public long Value { get; set; }

        public double Left { get; set; }

        public double TurnsAhead => Left + (Repeats * Count);
    }
}
