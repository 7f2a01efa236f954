namespace Expo.Native.Galahad;

/// <summary>struct expo_inform_type, field for field as expo.h has it.</summary>
internal unsafe struct InformStruct
{
    private const int AllocationLength = 81, EvaluationLength = 13, MessageLength = 512;

    public int Status, AllocationStatus;
    public fixed byte BadAllocation[AllocationLength], BadEvaluation[EvaluationLength];
    public int Iterations, FunctionEvaluations, GradientEvaluations, HessianEvaluations;
    public double Objective, Primal, Dual, Complementarity;
    public float Total, Preprocess, Analyse, Factorize, Solve;
    public double ClockTotal, ClockPreprocess, ClockAnalyse, ClockFactorize, ClockSolve;
    public fixed byte Message[MessageLength];

    public static InformStruct Of(Inform<double> inform)
    {
        (Timings cpu, Timings clock) = (inform.CpuTime, inform.ClockTime);
        InformStruct result = default;
        (result.Status, result.AllocationStatus) = ((int)inform.Status, inform.Status == global::Expo.Status.OutOfMemory ? 1 : 0);
        (result.Iterations, result.FunctionEvaluations) = (inform.Iterations, inform.FunctionEvaluations);
        (result.GradientEvaluations, result.HessianEvaluations) = (inform.GradientEvaluations, inform.HessianEvaluations);
        (result.Objective, result.Primal, result.Dual, result.Complementarity) =
            (inform.Objective, inform.PrimalInfeasibility, inform.DualInfeasibility, inform.ComplementarySlackness);
        (result.Total, result.Preprocess, result.Analyse, result.Factorize, result.Solve) =
            ((float)cpu.Total, (float)cpu.Preprocess, (float)cpu.Analyse, (float)cpu.Factorize, (float)cpu.Solve);
        (result.ClockTotal, result.ClockPreprocess, result.ClockAnalyse, result.ClockFactorize, result.ClockSolve) =
            (clock.Total, clock.Preprocess, clock.Analyse, clock.Factorize, clock.Solve);
        Boundary.Store(inform.BadAllocation, new(result.BadAllocation, AllocationLength));
        Boundary.Store(inform.BadEvaluation, new(result.BadEvaluation, EvaluationLength));
        Boundary.Store(inform.Message, new(result.Message, MessageLength));
        return result;
    }
}
