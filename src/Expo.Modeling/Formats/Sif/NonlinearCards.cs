namespace Expo.Modeling.Formats.Sif;

/// <summary>The cards that declare element and group types, and use them.</summary>
internal sealed class NonlinearCards<T>(SifData<T> data, NameResolver<T> names)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Unset = FunctionUses<T>.Unset;

    public void Run(Card<T> card)
    {
        bool isElement = card.Section is Section.ElementType or Section.ElementUses;
        FunctionUses<T> uses = isElement ? data.Elements : data.GroupFunctions;
        if (card.Section is Section.ElementType or Section.GroupType)
        {
            Declare(card, uses, isElement);
            return;
        }

        if (card.Second.IsDefault && card.Action is 'T' or ' ')
        {
            uses.DefaultType = Type(card, uses);
            return;
        }

        int use = isElement ? names.Intern(data.ElementNames, card, card.Second) : names.Require(data.GroupNames, card, card.Second, "a group");
        switch (card.Action)
        {
            case 'T':
                uses.SetType(use, Type(card, uses), card.Line);
                break;
            case 'P':
                SetParameter(card, uses, use, card.Third, names.Value(card));
                if (card.HasSecondPair)
                    SetParameter(card, uses, use, card.Fifth, card.Sixth);
                break;
            case 'V' when isElement:
                int position = names.Require(TypeOf(card, uses, use).Variables, card, card.Third, "a variable of the element's type");
                uses.Variables(use)[position] = data.InternVariable(names, card, card.Fifth);
                break;
            case 'E' when !isElement:
                AddElement(card, use, card.Third, card.Lead != 'Z' && card.FourthText.Length == 0 ? T.One : names.Value(card));
                if (card.HasSecondPair)
                    AddElement(card, use, card.Fifth, card.SixthText.Length == 0 ? T.One : card.Sixth);
                break;
            default:
                throw card.UnknownCode(isElement ? "T, V or P, alone or after X or Z," : "T, E or P, alone or after X or Z,");
        }
    }

    private static FunctionType<T> TypeOf(Card<T> card, FunctionUses<T> uses, int use)
    {
        if (uses.TypeOf(use) == Unset && uses.DefaultType == Unset)
            throw card.Error(
                $"The {uses.Noun} {Printable.Quote(card.Second.Text)} has no type yet. Expected a T card for it, or for 'DEFAULT', before this one.");
        if (uses.TypeOf(use) == Unset)
            uses.SetType(use, uses.DefaultType, card.Line);
        return uses.Types[uses.TypeOf(use)];
    }

    private int Type(Card<T> card, FunctionUses<T> uses) =>
        names.Require(uses.TypeNames, card, card.Third, uses == data.Elements ? "an element type" : "a group type");

    private void Declare(Card<T> card, FunctionUses<T> uses, bool isElement)
    {
        int index = names.Intern(uses.TypeNames, card, card.Second);
        if (index == uses.Types.Count)
            uses.Types.Add(new(card.Second.Text, card.Line));

        FunctionType<T> type = uses.Types[index];
        if (type.IsInUse)
            throw card.Error($"The type {Printable.Quote(type.Name)} is already in use. Expected all of its declaration before that.");

        NameTable table = (card.Code, isElement) switch
        {
            ("EV", true) or ("GV", false) => type.Variables,
            ("EP", true) or ("GP", false) => type.Parameters,
            ("IV", true) => type.Internals,
            _ => throw card.UnknownCode(isElement ? "EV, IV or EP" : "GV or GP"),
        };
        if (!card.Third.IsEmpty || card.Fifth.IsEmpty)
            names.Intern(table, card, card.Third);
        if (!card.Fifth.IsEmpty)
            names.Intern(table, card, card.Fifth);
        if (!isElement && type.Variables.Count > 1)
            throw card.Error("A group type has only one variable.");
    }

    private void SetParameter(Card<T> card, FunctionUses<T> uses, int use, NameField name, T value)
    {
        int position = names.Require(TypeOf(card, uses, use).Parameters, card, name, "a parameter of the type");
        uses.Parameters(use)[position] = value;
    }

    private void AddElement(Card<T> card, int group, NameField name, T weight) =>
        data.Uses.Add(group, names.Require(data.ElementNames, card, name, "an element"), weight);
}
