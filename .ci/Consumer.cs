// A stranger's program: it sees only the installed package. It exits with 0 if a model, the file hs71.sif, a fit and generic code all solve.
using System.Numerics;
using Expo;
using Expo.Modeling;

var model = new Model<double>();
var x = model.AddVariable(start: 3, lower: 0, name: "x");
var y = model.AddVariable(start: 1, name: "y");
model.Minimize(x * x + y * y);
model.AddConstraint(x * y >= 1);
var fromModel = model.Solve();
var fromFile = ProblemFile.Read<Float128>(args[0]).Solve();
var fit = Optimizer.Fit((p, t) => Functions.Exp(p[0] * t), [0.0, 1, 2], [1.0, 2, 4], start: [0.0]);
var generic = Optimizer.Minimize(new Bowl(), start: [-3.0]);

Console.WriteLine($"{fromModel.Status} {fromModel.Objective}, {fromFile.Status} {fromFile.Objective}");
return Math.Abs(fromModel.Objective - 2) < 1e-6 && Math.Abs((double)fromFile.Objective - 17.0140172892) < 1e-9
    && Math.Abs(fit.Parameters[0] - Math.Log(2)) < 1e-6 && Math.Abs(generic[0] - 1) < 1e-6 ? 0 : 1;

struct Bowl : IGenericFunction
{
    public S Evaluate<S>(ReadOnlySpan<S> x) where S : unmanaged, IFloatingPointIeee754<S> => x[0] < S.Zero ? S.Exp(-x[0]) : (x[0] - S.One) * (x[0] - S.One);
}
