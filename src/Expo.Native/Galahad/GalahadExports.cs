using static Expo.Native.Boundary;

namespace Expo.Native.Galahad;

/// <summary>The calls of expo.h.</summary>
internal static unsafe class GalahadExports
{
    [UnmanagedCallersOnly(EntryPoint = "expo_initialize")]
    public static void Initialize(nint* data, ControlStruct* control, InformStruct* inform) => Guard(() =>
    {
        Give(control, ControlStruct.Defaults());
        Give(inform, default);
        if (data is not null)
            *data = Handle(new Session());
    });

    [UnmanagedCallersOnly(EntryPoint = "expo_read_specfile")]
    public static void ReadSpecfile(ControlStruct* control, byte* path) => Guard(() =>
    {
        Control<double> read = ControlOf(control).ReadSpecfile(Text(path));
        control->Take(read);
    });

    [UnmanagedCallersOnly(EntryPoint = "expo_import")]
    public static void Import(
        ControlStruct* control, nint* data, int* status, int n, int m,
        byte* jacobianScheme, int jacobianCount, int* jacobianRows, int* jacobianColumns, int* jacobianPointers,
        byte* hessianScheme, int hessianCount, int* hessianRows, int* hessianColumns, int* hessianPointers) => Run(data, status, solver =>
        {
            solver.ResetControl(ControlOf(control));
            int origin = control->OneBasedIndexing ? 1 : 0;
            var jacobian = new Pattern(Text(jacobianScheme), jacobianCount, jacobianRows, jacobianColumns, jacobianPointers, m, n, origin);
            var hessian = new Pattern(Text(hessianScheme), hessianCount, hessianRows, hessianColumns, hessianPointers, n, n, origin);
            return solver.Import(
                n, m, Text(jacobianScheme), jacobianCount, jacobian.Rows, jacobian.Columns, jacobian.Pointers,
                Text(hessianScheme), hessianCount, hessian.Rows, hessian.Columns, hessian.Pointers);
        });

    [UnmanagedCallersOnly(EntryPoint = "expo_reset_control")]
    public static void ResetControl(ControlStruct* control, nint* data, int* status) => Run(data, status, solver => solver.ResetControl(ControlOf(control)));

    // The import has fixed the counts of entries, so those given here are not read.
    [UnmanagedCallersOnly(EntryPoint = "expo_solve_hessian_direct")]
    public static void Solve(
        nint* data, nint user, int* status, int n, int m, int jacobianCount, int hessianCount,
        double* cLower, double* cUpper, double* xLower, double* xUpper, double* x, double* y,
        double* z, double* c, double* gl, nint evalFc, nint evalGj, nint evalHl) =>
        Run(data, status, solver => evalFc == 0 || evalGj == 0 || (evalHl == 0 && solver.Control.HessianAvailable)
            ? throw new ArgumentException("A callback is NULL. Only eval_hl may be, and only if control.hessian_available is false.")
            : solver.SolveHessianDirect(
                Values(cLower, m), Values(cUpper, m), Values(xLower, n), Values(xUpper, n),
                Values(x, n), Values(y, m), Values(z, n), Values(c, m), Values(gl, n),
                new GalahadFunctions(evalFc, evalGj, evalHl, m, user)));

    [UnmanagedCallersOnly(EntryPoint = "expo_information")]
    public static void Information(nint* data, InformStruct* inform, int* status) => Guard(() =>
    {
        Session? session = SessionOf(data);
        Give(inform, InformStruct.Of(session?.Inform ?? new() { Status = Status.BadInput }));
        Give(status, session is null ? (int)Status.BadInput : 0);
    });

    [UnmanagedCallersOnly(EntryPoint = "expo_terminate")]
    public static void Terminate(nint* data, ControlStruct* control, InformStruct* inform) => Guard(() =>
    {
        if (SessionOf(data) is not { } session)
            return;

        Give(inform, InformStruct.Of(session.Inform));
        session.Solver.Dispose();
        Free(*data);
        *data = 0;
    });

    private static Session? SessionOf(nint* data) => data is null ? null : Target<Session>(*data);

    private static Control<double> ControlOf(ControlStruct* control) =>
        control is null ? throw new ArgumentException("The control is NULL.") : control->ToControl();

    private static void Run(nint* data, int* status, Func<Expo<double, int>, Status> call)
    {
        Session? session = SessionOf(data);
        Inform<double> inform = Guard(
            () =>
            {
                Status ending = call(session?.Solver ?? throw new ArgumentException("The data is NULL; call expo_initialize first."));
                return session.Solver.Information with { Status = ending };
            },
            error => new() { Status = error is OutOfMemoryException ? Status.OutOfMemory : Status.BadInput, Message = error.Message, Objective = double.NaN });
        session?.Inform = inform;
        Give(status, (int)inform.Status);
    }

    private sealed class Session
    {
        public Expo<double, int> Solver { get; } = new();

        public Inform<double> Inform { get; set; }
    }

    // C's arrays have no lengths, and one that a scheme does not use may point anywhere.
    private readonly ref struct Pattern
    {
        public Pattern(string scheme, int count, int* rows, int* columns, int* pointers, int rowCount, int columnCount, int origin)
        {
            scheme = scheme.Trim().ToUpperInvariant();
            bool byRows = scheme == "SPARSE_BY_ROWS", byColumns = scheme == "SPARSE_BY_COLUMNS", listed = scheme == "COORDINATE";
            Pointers = Values(pointers, byRows ? rowCount + 1 : byColumns ? columnCount + 1 : 0);
            count = Pointers.IsEmpty ? count : Pointers[^1] - origin;
            Rows = Values(rows, listed || byColumns ? count : 0);
            Columns = Values(columns, listed || byRows ? count : 0);
        }

        public ReadOnlySpan<int> Rows { get; }

        public ReadOnlySpan<int> Columns { get; }

        public ReadOnlySpan<int> Pointers { get; }
    }
}
