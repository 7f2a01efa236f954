namespace Expo;

/// <summary>Ends an import or a solve with a status. It never reaches the caller.</summary>
internal sealed class SolveFailureException(Status status, string message) : Exception(message)
{
    public Status Status { get; } = status;

    public FactorStatus FactorStatus { get; init; }

    public string? BadAllocation { get; init; }

    public Inform<T> ToInform<T>()
        where T : unmanaged, IFloatingPointIeee754<T> =>
        new Inform<T> { Status = Status, Message = Message, FactorStatus = FactorStatus, BadAllocation = BadAllocation }.WithoutPoint();

    public static SolveFailureException BadInput(FormattableString message, string advice = "") =>
        new(Status.BadInput, Invariant(message) + advice);

    public static SolveFailureException OutOfMemory(string array, FactorStatus factorStatus = FactorStatus.Success) =>
        new(Status.OutOfMemory, $"There is not enough memory for {array}; use a sparse storage scheme, a lower precision or SolveWithProducts.")
        {
            BadAllocation = array,
            FactorStatus = factorStatus,
        };
}
