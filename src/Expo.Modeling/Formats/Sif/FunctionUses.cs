namespace Expo.Modeling.Formats.Sif;

/// <summary>The types of elements, or of groups, and for each element or group its type, variables and parameters.</summary>
/// <param name="noun">"element" or "group".</param>
internal sealed class FunctionUses<T>(string noun)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A type or a variable that has not been given.</summary>
    public const int Unset = -1;

    private readonly Segments<Use> uses = new();
    private readonly List<int> variables = [];
    private readonly List<T> parameters = [];

    public string Noun { get; } = noun;

    public NameTable TypeNames { get; } = new();

    public List<FunctionType<T>> Types { get; } = [];

    public int DefaultType { get; set; } = Unset;

    /// <summary>The number of variables and parameters of all uses together.</summary>
    public int Size => variables.Count + parameters.Count;

    public int TypeOf(int use) => use < uses.Count ? uses[use].Type : Unset;

    /// <summary>The line that gave the type.</summary>
    public int LineOf(int use) => uses[use].Line;

    public Span<int> Variables(int use) => CollectionsMarshal.AsSpan(variables).Slice(uses[use].FirstVariable, Types[uses[use].Type].Variables.Count);

    /// <summary>The parameters' values; NaN until given.</summary>
    public Span<T> Parameters(int use) => CollectionsMarshal.AsSpan(parameters).Slice(uses[use].FirstParameter, Types[uses[use].Type].Parameters.Count);

    public void SetType(int use, int type, int line)
    {
        while (uses.Count <= use)
            uses.Add(new(Unset, 0, 0, 0));
        if (uses[use].Type == type)
            return;

        uses[use] = new(type, line, variables.Count, parameters.Count);
        Types[type].IsInUse = true;
        for (int k = 0; k < Types[type].Variables.Count; k++)
            variables.Add(Unset);
        for (int k = 0; k < Types[type].Parameters.Count; k++)
            parameters.Add(T.NaN);
    }

    private readonly record struct Use(int Type, int Line, int FirstVariable, int FirstParameter);
}
