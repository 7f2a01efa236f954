using Expo.Modeling;
using static Expo.Modeling.Functions;

namespace Expo.Examples;

/// <summary>
/// AC optimal power flow on an invented grid of six buses: the cheapest generation that meets the demand
/// within the limits on voltages and lines. Quantities are per unit, of 100 MW.
/// </summary>
internal static class PowerFlow
{
    private const double Megawatts = 100;

    private static readonly Complex[] Demand = [0, 0, new(0.2, 0.05), new(0.9, 0.3), new(1.0, 0.35), new(0.7, 0.25)];

    private static readonly (int Bus, double Capacity, double LinearCost, double QuadraticCost)[] Generators =
        [(0, 2.5, 1400, 150), (1, 1.5, 2200, 250), (2, 1.2, 3000, 400)];

    private static readonly (int From, int To, Complex Impedance, double Rating)[] Lines =
    [
        (0, 1, new(0.02, 0.08), 0.8), (0, 3, new(0.03, 0.10), 0.9), (1, 2, new(0.03, 0.12), 0.8), (1, 4, new(0.02, 0.09), 1.2),
        (2, 5, new(0.02, 0.07), 1.2), (3, 4, new(0.05, 0.18), 0.5), (4, 5, new(0.04, 0.15), 0.5),
    ];

    public static bool Run(TextWriter output)
    {
        var model = new Model<double>();
        var voltage = model.AddVariables(Demand.Length, start: 1, lower: 0.95, upper: 1.05, name: "voltage");
        var phase = model.AddVariables(Demand.Length, name: "phase");
        phase[0].Fix(0);
        Variable<double>[] active = [.. Generators.Select(unit => model.AddVariable(lower: 0, upper: unit.Capacity, name: $"active power at bus {unit.Bus}"))];
        var reactive = model.AddVariables(Generators.Length, lower: -0.8, upper: 0.8, name: "reactive power");
        model.Minimize(Sum(Generators.Length, g => (Generators[g].LinearCost * active[g]) + (Generators[g].QuadraticCost * Square(active[g]))));

        // What enters each bus: its generators' power, less what flows out into each of its lines.
        List<(int Bus, Expression<double> P, Expression<double> Q)> inflows = [.. Generators.Select((unit, g) => (unit.Bus, active[g], reactive[g]))];
        foreach (var line in Lines)
        {
            Complex y = 1 / line.Impedance;
            foreach (var (i, j) in new[] { (line.From, line.To), (line.To, line.From) })
            {
                var along = Square(voltage[i]) - (voltage[i] * voltage[j] * Cos(phase[i] - phase[j]));
                var across = voltage[i] * voltage[j] * Sin(phase[i] - phase[j]);
                var (p, q) = ((y.Real * along) - (y.Imaginary * across), (-y.Imaginary * along) - (y.Real * across));
                model.AddConstraint(Square(p) + Square(q) <= line.Rating * line.Rating, name: $"rating of line {i}-{j}");
                inflows.Add((i, -p, -q));
            }
        }

        var balance = new Constraint<double>[Demand.Length];
        foreach (var bus in inflows.GroupBy(inflow => inflow.Bus))
        {
            balance[bus.Key] = model.AddConstraint(bus.Sum(inflow => inflow.P) == Demand[bus.Key].Real, name: $"active balance at bus {bus.Key}");
            model.AddConstraint(bus.Sum(inflow => inflow.Q) == Demand[bus.Key].Imaginary, name: $"reactive balance at bus {bus.Key}");
        }

        var dispatch = model.Solve();
        Complex[] voltages = [.. voltage.Zip(phase, (size, angle) => Complex.FromPolarCoordinates(dispatch[size], dispatch[angle]))];
        var generation = new Complex[Demand.Length];
        for (int g = 0; g < Generators.Length; g++)
            generation[Generators[g].Bus] += new Complex(dispatch[active[g]], dispatch[reactive[g]]);

        // The multiplier of a bus's balance is the price of power there.
        output.WriteLine($"{dispatch.Status} in {dispatch.Inform.Iterations} iterations, at a cost of {dispatch.Objective:F2} an hour");
        output.WriteLine("bus  voltage  generation, MW  price of a MWh");
        for (int i = 0; i < Demand.Length; i++)
            output.WriteLine(
                $"{i,3}  {voltages[i].Magnitude,7:F4}  {Megawatts * generation[i].Real,14:F1}  {dispatch.Multiplier(balance[i]) / Megawatts,14:F2}");

        // A generator that is not at a limit runs where its marginal cost meets its price.
        double marginalCost = Generators[0].LinearCost + (2 * Generators[0].QuadraticCost * dispatch[active[0]]);
        return dispatch.Status == Status.Solved && ObeysKirchhoff(voltages, generation) && Math.Abs(dispatch.Multiplier(balance[0]) - marginalCost) < 0.01;
    }

    /// <summary>Recomputes the flows from Ohm's law in complex numbers, and checks the ratings and each bus's balance.</summary>
    private static bool ObeysKirchhoff(Complex[] voltages, Complex[] generation)
    {
        const double Tolerance = 1e-6;
        Complex[] surplus = [.. generation.Zip(Demand, Complex.Subtract)];
        foreach (var (from, to, impedance, rating) in Lines)
        {
            Complex current = (voltages[from] - voltages[to]) / impedance;
            surplus[from] -= voltages[from] * Complex.Conjugate(current);
            surplus[to] += voltages[to] * Complex.Conjugate(current);
            if (Math.Max(voltages[from].Magnitude, voltages[to].Magnitude) * current.Magnitude > rating + Tolerance)
                return false;
        }

        return surplus.All(power => power.Magnitude < Tolerance);
    }
}
