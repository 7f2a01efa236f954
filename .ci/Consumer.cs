// A stranger's program: it sees only the installed package. It exits with 0 if a model and the file hs71.sif both solve.
using Expo;
using Expo.Modeling;

var model = new Model<double>();
var x = model.AddVariable(start: 3, lower: 0, name: "x");
var y = model.AddVariable(start: 1, name: "y");
model.Minimize(x * x + y * y);
model.AddConstraint(x * y >= 1);
var fromModel = model.Solve();
var fromFile = ProblemFile.Read<Float128>(args[0]).Solve();

Console.WriteLine($"{fromModel.Status} {fromModel.Objective}, {fromFile.Status} {fromFile.Objective}");
return Math.Abs(fromModel.Objective - 2) < 1e-6 && Math.Abs((double)fromFile.Objective - 17.0140172892) < 1e-9 ? 0 : 1;
