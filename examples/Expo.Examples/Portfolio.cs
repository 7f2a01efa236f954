using Expo.Modeling;
using static Expo.Modeling.Functions;

namespace Expo.Examples;

/// <summary>
/// Markowitz's portfolio: the greatest expected return under a limit on volatility, without short sales.
/// The limit's multiplier is the price of risk. The market is invented.
/// </summary>
internal static class Portfolio
{
    private const double MarketVolatility = 0.16, LargestShare = 0.35, VolatilityLimit = 0.10;

    // An asset moves with the market by its beta, and has a volatility of its own besides.
    private static readonly (string Name, double Return, double Beta, double OwnVolatility)[] Assets =
    [
        ("government bonds", 0.025, 0.05, 0.04),
        ("corporate bonds", 0.040, 0.30, 0.06),
        ("large companies", 0.075, 1.00, 0.05),
        ("small companies", 0.090, 1.25, 0.12),
        ("emerging markets", 0.080, 1.35, 0.18),
        ("property", 0.060, 0.65, 0.13),
        ("gold", 0.030, -0.10, 0.17),
    ];

    public static bool Run(TextWriter output)
    {
        var model = new Model<double>();
        Variable<double>[] share = [.. Assets.Select(asset => model.AddVariable(start: 1.0 / Assets.Length, lower: 0, upper: LargestShare, name: asset.Name))];
        var marketRisk = MarketVolatility * Sum(Assets.Length, i => Assets[i].Beta * share[i]);
        var volatility = Sqrt(Square(marketRisk) + Sum(Assets.Length, i => Square(Assets[i].OwnVolatility * share[i])));
        model.Maximize(Dot([.. Assets.Select(asset => asset.Return)], share));
        model.AddConstraint(share.Sum() == 1, name: "budget");
        var limit = model.AddParameter(VolatilityLimit, "limit");
        var risk = model.AddConstraint(volatility <= limit, name: "risk");

        var best = model.Solve();
        double price = best.Multiplier(risk);
        output.WriteLine($"{best.Status}: an expected return of {best.Objective:P2} at a volatility of {best[volatility]:P2}");
        var rates = best.Sensitivity(limit);
        foreach (var holding in share)
            output.WriteLine($"{holding.Name,-17} {best[holding],7:P1}, and {rates[holding],5:+0.0;-0.0;0.0} points for one more of volatility");
        output.WriteLine($"One more point of volatility earns {price:F3} points of return.");

        // A second solve, with a little more risk allowed, must earn what the multiplier promised, and move as the rates did.
        const double Extra = 1e-4;
        limit.Value += Extra;
        var bolder = model.Solve(start: best);
        return best.Status == Status.Solved && bolder.Status == Status.Solved
            && Math.Abs(best.Values(share).Sum() - 1) < 1e-7
            && Math.Abs(best[volatility] - VolatilityLimit) < 1e-6
            && share.All(holding => Math.Abs(((bolder[holding] - best[holding]) / Extra) - rates[holding]) < 0.05)
            && Math.Abs(((bolder.Objective - best.Objective) / Extra) - price) < 0.01 * price;
    }
}
