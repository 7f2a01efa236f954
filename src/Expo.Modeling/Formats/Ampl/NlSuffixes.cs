namespace Expo.Modeling.Formats.Ampl;

/// <summary>The suffixes of a .nl file that a solver acts on. A list is empty if the file has no such suffix.</summary>
internal sealed class NlSuffixes<T>(NlHeader header)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The low bits of a suffix's kind tell what it belongs to.
    private const int OfVariables = 0, OfConstraints = 1, OfObjectives = 2, OwnerBits = 3, RealValued = 4;

    private T[] boundMultipliers = [], variableScales = [], constraintScales = [], objectiveScales = [];

    /// <summary>The sum of ipopt_zL_in and ipopt_zU_in, which is z in the problem's own sense.</summary>
    public T[] BoundMultipliers => boundMultipliers;

    /// <summary>Each variable's scaling_factor; 0 where it has none.</summary>
    public T[] VariableScales => variableScales;

    /// <summary>Each constraint's scaling_factor; 0 where it has none.</summary>
    public T[] ConstraintScales => constraintScales;

    /// <summary>The objective's scaling_factor; 0 if it has none.</summary>
    public T ObjectiveScale => objectiveScales.FirstOrDefault();

    /// <summary>Reads an S segment.</summary>
    public void Read(NlSource source)
    {
        (int kind, int count, string name) = (source.Integer(), source.Count(), source.Name());
        if (name is "sosno" or "sos" && count > 0)
            throw source.Error("The problem has special ordered sets, and Expo solves only continuous problems. Use a mixed-integer solver.");

        T[]? values = (name, kind & OwnerBits) switch
        {
            ("ipopt_zL_in" or "ipopt_zU_in", OfVariables) => Sized(ref boundMultipliers, header.Variables),
            ("scaling_factor", OfVariables) => Sized(ref variableScales, header.Variables),
            ("scaling_factor", OfConstraints) => Sized(ref constraintScales, header.Constraints),
            ("scaling_factor", OfObjectives) => Sized(ref objectiveScales, 1),
            _ => null,
        };
        for (; count > 0; count--)
        {
            source.StartLine();
            int index = values is null || values == objectiveScales ? source.Integer() : source.Index(values.Length, "an entry of this suffix");
            T value = (kind & RealValued) != 0 ? source.Real<T>() : T.CreateChecked(source.Integer());
            if (values is not null && (uint)index < values.Length)
                values[index] += value;
        }
    }

    private static T[] Sized(ref T[] values, int length) => values.Length == length ? values : values = new T[length];
}
