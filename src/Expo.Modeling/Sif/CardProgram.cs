namespace Expo.Modeling.Sif;

/// <summary>Runs the data cards in order, with their loops, within the limits of a read.</summary>
internal sealed class CardProgram<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // Milliseconds of work, and enough of it to tell how fast a loop makes the problem grow.
    private const int CardsBetweenChecks = 1 << 17;

    // A matrix may have this many entries for each variable that the limits allow.
    private const int EntriesPerDimension = 10;

    // The share of a read that the cards take, for progress; planning the evaluation takes the rest.
    private const double ShareOfRead = 0.6;

    private readonly ReadContext context;
    private readonly List<Card<T>> cards;
    private readonly SifData<T> data = new();
    private readonly NameResolver<T> names = new();
    private readonly List<Loop> open = [];

    // For a DO card, the card that ends its loop.
    private readonly int[] endOf;
    private int outermostLoops, outermostLoopsDone;
    private double turns, turnsAtCheck, sizeAtCheck;

    public CardProgram(ReadContext context, List<Card<T>> cards)
    {
        (this.context, this.cards, endOf) = (context, cards, new int[cards.Count]);
        MatchLoops();
    }

    private double Size => Math.Max(
        Math.Max(Math.Max(data.Variables.Count, data.Groups.Count), Math.Max(data.ElementNames.Count, names.RealCount)),
        ((double)data.Linear.Count + data.Uses.Count + data.Quadratic.Count + data.Combinations.Count) / EntriesPerDimension);

    // The turns that the open loops have yet to make, if their inner loops keep their lengths.
    private double TurnsAhead => open.Count == 0 ? 0 : open[^1].TurnsAhead;

    public SifData<T> Run()
    {
        var parameters = new ParameterCards<T>(names);
        var linear = new LinearCards<T>(data, names);
        var nonlinear = new NonlinearCards<T>(data, names);
        for (int at = 0, untilCheck = CardsBetweenChecks; at < cards.Count;)
        {
            Card<T> card = cards[at];
            int next = at + 1;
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

            at = next;
            if (--untilCheck == 0 || at == cards.Count)
            {
                untilCheck = CardsBetweenChecks;
                Foresee(card);
            }
        }

        return data;
    }

    private void MatchLoops()
    {
        List<int> starts = [];
        for (int at = 0; at < cards.Count; at++)
        {
            Card<T> card = cards[at];
            if (starts.Count > 0 && card.Section != cards[starts[^1]].Section)
                break;

            if (card.Code == "DI" && (at == 0 || cards[at - 1].Code != "DO"))
                throw card.Error("Expected a DO card just before this DI card.");

            if (card.Code == "DO")
            {
                outermostLoops += starts.Count == 0 ? 1 : 0;
                starts.Add(at);
                if (starts.Count > context.Limits.MaxNesting)
                    throw card.Error(context.Limits.Exceeded("The loops nest too deeply", nameof(ReadLimits.MaxNesting)));
            }

            // OD ends the innermost loop, and ND all of them.
            for (int count = card.Code == "ND" ? starts.Count : card.Code == "OD" ? Math.Min(1, starts.Count) : 0; count > 0; count--)
            {
                endOf[starts[^1]] = at;
                starts.RemoveAt(starts.Count - 1);
            }
        }

        if (starts.Count > 0)
            throw cards[starts[^1]].Error("This loop does not end. Expected an OD or ND card before the end of its section.");
    }

    private int Enter(int at)
    {
        Card<T> card = cards[at];
        bool hasStep = cards[at + 1].Code == "DI";
        long first = names.Integer(card, card.Third), last = names.Integer(card, card.Fifth), step = hasStep ? names.Integer(cards[at + 1], cards[at + 1].Third) : 1;
        if (step == 0)
            throw cards[at + 1].Error("The step of a loop cannot be zero.");

        double count = Math.Floor(((double)last - first) / step) + 1;
        if (count < 1)
            return endOf[at];

        var loop = new Loop { Start = at, Body = at + (hasStep ? 2 : 1), Value = first, Step = step, Count = count, Left = count - 1, Repeats = TurnsAhead };
        if (++turns + loop.TurnsAhead > context.Limits.MaxLoopTurns)
            throw card.Error(context.Limits.Exceeded(FormattableString.Invariant($"The loops would make about {turns + loop.TurnsAhead:G3} turns"), nameof(ReadLimits.MaxLoopTurns)));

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
            outermostLoopsDone += open.Count == 0 ? 1 : 0;
            return at;
        }

        (loop.Left, turns) = (loop.Left - 1, turns + 1);
        names.SetInteger(cards[loop.Start], loop.Value += loop.Step);
        return loop.Body;
    }

    // Refuses a problem that is on its way past the limit, long before it has taken the memory.
    private void Foresee(Card<T> card)
    {
        double size = Size, expected = size + ((size - sizeAtCheck) / Math.Max(1, turns - turnsAtCheck) * TurnsAhead);
        (sizeAtCheck, turnsAtCheck) = (size, turns);
        if (expected > context.Limits.MaxDimension)
        {
            throw (open.Count > 0 ? cards[open[0].Start] : card).Error(context.Limits.Exceeded(
                FormattableString.Invariant($"The file would define about {expected:G3} variables, groups, elements or parameters"), nameof(ReadLimits.MaxDimension)));
        }

        double done = outermostLoopsDone + (open.Count > 0 ? 1 - ((open[0].Left + 1) / open[0].Count) : 0);
        context.Reach(ShareOfRead * Math.Min(1, done / Math.Max(1, outermostLoops)));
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
