using Expo.Linear;
using Expo.Local.InteriorPoint;
using Expo.Local.InteriorPoint.Parameters;
using Expo.Local.InteriorPoint.Point;
using Expo.Local.InteriorPoint.Step;
using Expo.Monitoring;
using Expo.Sparse;
using Expo.Tests.Problems;

namespace Expo.Tests.Method;

/// <summary>A small problem in its own units, at a point made by hand, for tests of single parts of the method.</summary>
internal sealed class Rig : IDisposable
{
    public const string Seed = "(20261224,13)";

    private readonly SparseLdl<double, int> ldl = new(new LdlOptions<double> { ZeroTolerance = 0 });

    public Rig(SmallProblem<double> source, Control<double>? control = null)
    {
        (Source, Supervisor) = (source, new(control ?? new()));
        var structure = new Structure(source.N, source.M, new(source.JacobianRows, source.JacobianColumns), new(source.HessianRows, source.HessianColumns));
        var user = new UserProblem<double>(structure, new()) { Functions = source };
        user.Load(new(source.CLower, source.CUpper, source.XLower, source.XUpper, source.Start, [], [], [], []), Supervisor.Control);
        var scaling = new Scaling<double>(source.N, source.M);
        scaling.Reset();
        var derivatives = new MatrixDerivatives<double>(user, scaling, Supervisor, structure.Jacobian!, structure.Hessian!);
        Problem = new(user, scaling, derivatives, Supervisor);
        Point = new(Problem, new(source.N, source.M));
        Point.Bounds.Load(user, scaling, 0);
        Newton = new(Point, derivatives,
            new DirectKktSolver<double, int>(structure, derivatives, new(user, derivatives), new(default, structure.Order, ldl), Supervisor));
        Schedule = new(Point, Problem, Supervisor);
        Supervisor.Start();
    }

    public SmallProblem<double> Source { get; }

    public Supervisor<double> Supervisor { get; }

    public ScaledProblem<double> Problem { get; }

    public MovablePoint<double> Point { get; }

    public NewtonSystem<double> Newton { get; }

    public Schedule<double> Schedule { get; }

    /// <summary>Moves to x, with these multipliers and every z·distance at τ, and starts a run there.</summary>
    public Rig At(double[] x, double[]? y = null, double tau = 0.1, Strategy? strategy = null)
    {
        TrialPoint<double> trial = Point.Trial;
        x.CopyTo(trial.V);
        Assert.True(trial.TryEvaluateFunctions(Problem) && trial.TryEvaluateGradients(Problem));
        trial.ObjectiveWeight = 1;
        trial.PlaceSlacks(Math.Min(0.01, tau), first: 0);
        (y ?? new double[Source.M]).CopyTo(trial.Y);
        for (int k = 0; k < trial.Z.Length; k++)
            trial.Z[k] = tau / trial.Distance[k];
        Point.Accept();
        Assert.True(Problem.TryEvaluateHessian(Point.X, Point.G, Point.Y, 1));
        Schedule.BeginRun(strategy ?? Strategy.Cold with { IsAdaptive = false }, tau);
        return this;
    }

    public void Dispose() => ldl.Dispose();
}
