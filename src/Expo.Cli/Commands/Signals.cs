using System.Runtime.InteropServices;

namespace Expo.Cli.Commands;

/// <summary>Turns Ctrl-C and a request to terminate into a cancellation. A second one, a moment later, ends the process as usual.</summary>
internal sealed class Signals : IDisposable
{
    // "timeout" and "dotnet run" deliver one signal twice: to the process and to its group.
    private const int EchoMilliseconds = 500;

    private readonly PosixSignalRegistration interrupt, terminate;

    public Signals(CancellationTokenSource source)
    {
        long first = 0;
        void Handle(PosixSignalContext context)
        {
            Interlocked.CompareExchange(ref first, Environment.TickCount64, 0);
            context.Cancel = Environment.TickCount64 - first < EchoMilliseconds;
            source.Cancel();
        }

        interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle);
        terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle);
    }

    public void Dispose()
    {
        interrupt.Dispose();
        terminate.Dispose();
    }
}
