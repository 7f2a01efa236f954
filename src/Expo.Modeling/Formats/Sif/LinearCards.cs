namespace Expo.Modeling.Formats.Sif;

/// <summary>The cards that SIF shares with MPS: variables, groups, constants, ranges, bounds, start points and quadratic terms.</summary>
internal sealed class LinearCards<T>(SifData<T> data, NameResolver<T> names)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // A section may hold several named vectors. The first is the problem's.
    private readonly string?[] chosenVectors = new string?[(int)Section.End];

    public void Run(Card<T> card)
    {
        switch (card.Section)
        {
            case Section.Variables:
                DefineVariable(card);
                break;
            case Section.Groups:
                DefineGroup(card);
                break;
            case Section.Quadratic:
                AddQuadratic(card);
                break;
            case Section.Bounds when IsChosen(card):
                SetBound(card);
                break;
            case Section.Constants or Section.Ranges or Section.StartPoint when IsChosen(card):
                SetEntry(card, card.Third, names.Value(card));
                if (card.HasSecondPair)
                    SetEntry(card, card.Fifth, card.Sixth);
                break;
            case Section.Name when card.Code != "R":
                throw card.UnknownCode("the code of a parameter or a loop, such as IE, RE or DO,");
        }
    }

    // Integer variables are relaxed, as CUTEst does. A variable's scale is advice to a solver, and changes no function.
    private static bool IsMarker(NameField name) => name.Text is "'SCALE'" or "'MARKER'" or "'INTEGER'" or "INTEGER" or "'ZERO-ONE'" or "ZERO-ONE";

    private static void RequirePlainCode(Card<T> card)
    {
        if (card.Lead is not (' ' or 'X' or 'Z'))
            throw card.UnknownCode("X, Z or nothing");
    }

    private bool IsChosen(Card<T> card) => (chosenVectors[(int)card.Section] ??= card.Second.Text) == card.Second.Text;

    private int Variable(Card<T> card, NameField name) => names.Require(data.VariableNames, card, name, "a variable");

    private int Group(Card<T> card, NameField name) => names.Require(data.GroupNames, card, name, "a group");

    private void DefineVariable(Card<T> card)
    {
        RequirePlainCode(card);
        if (card.Third.Text == "'MARKER'")
            return;

        int variable = data.InternVariable(names, card, card.Second);
        if (card.Third.Text is "'ZERO-ONE'" or "ZERO-ONE")
            (data.Variables[variable].Lower, data.Variables[variable].Upper) = (T.Zero, T.One);
        if (!card.Third.IsEmpty && !IsMarker(card.Third))
            data.Linear.Add(Group(card, card.Third), variable, names.Value(card));
        if (card.HasSecondPair && !IsMarker(card.Fifth))
            data.Linear.Add(Group(card, card.Fifth), variable, card.Sixth);
    }

    private void DefineGroup(Card<T> card)
    {
        char kind = card.Lead == 'D' ? card.Tail : card.Action;
        int group = names.Intern(data.GroupNames, card, card.Second);
        if (group == data.Groups.Count)
        {
            if (kind is not ('N' or 'E' or 'L' or 'G'))
                throw card.UnknownCode("N, E, L or G, alone or after X, Z or D,");
            data.Groups.Add(new() { Kind = kind, Scale = T.One, Constant = T.NaN, Range = T.NaN, Multiplier = T.NaN });
        }

        if (!card.Third.IsEmpty)
            AddToGroup(card, group, card.Third, names.Value(card));
        if (card.HasSecondPair)
            AddToGroup(card, group, card.Fifth, card.Sixth);
    }

    private void AddToGroup(Card<T> card, int group, NameField name, T value)
    {
        if (name.IsScale)
            data.Groups[group].Scale = T.IsZero(value) ? throw card.Error("A group is divided by its scale, so the scale cannot be zero.") : value;
        else if (card.Lead != 'D')
            data.Linear.Add(group, Variable(card, name), value);
        else if (Group(card, name) is var part && part < group)
            data.Combinations.Add(group, part, value);
        else
            throw card.Error("A group can only be a combination of groups that come before it.");
    }

    private void AddQuadratic(Card<T> card)
    {
        RequirePlainCode(card);
        int row = Variable(card, card.Second);
        if (!card.Third.IsEmpty)
            data.Quadratic.Add(row, Variable(card, card.Third), names.Value(card));
        if (card.HasSecondPair)
            data.Quadratic.Add(row, Variable(card, card.Fifth), card.Sixth);
    }

    private void SetEntry(Card<T> card, NameField name, T value)
    {
        if (card.Section == Section.StartPoint)
        {
            SetStart(card, name, value);
            return;
        }

        ref SifGroup<T> group = ref name.IsDefault ? ref data.GroupDefaults : ref data.Groups[Group(card, name)];
        (card.Section == Section.Constants ? ref group.Constant : ref group.Range) = value;
    }

    private void SetStart(Card<T> card, NameField name, T value)
    {
        if (card.Action is not (' ' or 'V' or 'M'))
            throw card.UnknownCode("V, M or nothing, alone or after X or Z,");

        if (name.IsDefault)
        {
            if (card.Action != 'M')
                data.VariableDefaults.Start = value;
            if (card.Action != 'V')
                data.GroupDefaults.Multiplier = value;
        }
        else if (card.Action != 'M' && names.Find(data.VariableNames, card, name) is >= 0 and var variable)
        {
            data.Variables[variable].Start = value;
        }
        else if (card.Action == 'M' || names.Find(data.GroupNames, card, name) >= 0)
        {
            data.Groups[Group(card, name)].Multiplier = value;
        }
        else
        {
            throw names.Unknown(data.VariableNames, card, name, "a variable");
        }
    }

    private void SetBound(Card<T> card)
    {
        ref SifVariable<T> variable = ref card.Third.IsDefault ? ref data.VariableDefaults : ref data.Variables[Variable(card, card.Third)];

        // MPS's rule: while the defaults are 0 and ∞, "no lower bound" and "at most zero" both mean x ≤ 0.
        bool mpsRule = !card.Third.IsDefault && T.IsZero(data.VariableDefaults.Lower) && T.IsPositiveInfinity(data.VariableDefaults.Upper);
        switch (card.Code)
        {
            case "LO" or "XL" or "ZL":
                variable.Lower = names.Value(card);
                break;
            case "UP" or "XU" or "ZU":
                variable.Upper = names.Value(card);
                if (mpsRule && T.IsZero(variable.Upper) && T.IsNaN(variable.Lower))
                    variable.Lower = T.NegativeInfinity;
                break;
            case "FX" or "XX" or "ZX":
                variable.Lower = variable.Upper = names.Value(card);
                break;
            case "FR" or "XR":
                (variable.Lower, variable.Upper) = (T.NegativeInfinity, T.PositiveInfinity);
                break;
            case "MI" or "XM":
                variable.Lower = T.NegativeInfinity;
                if (mpsRule && T.IsNaN(variable.Upper))
                    variable.Upper = T.Zero;
                break;
            case "PL" or "XP":
                variable.Upper = T.PositiveInfinity;
                break;
            default:
                throw card.UnknownCode("LO, UP, FX, FR, MI, PL or one of their array forms");
        }
    }
}
