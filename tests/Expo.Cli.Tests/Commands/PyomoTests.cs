using System.Text.Json;

namespace Expo.Cli.Tests.Commands;

public sealed class PyomoTests : CommandTest
{
    [PeerTheory]
    [InlineData("legacy")]
    [InlineData("contrib")]
    [InlineData("appsi")]
    public void A_script_for_Ipopt_gets_Ipopts_answers(string pyomoInterface)
    {
        JsonElement Session(string executable) =>
            JsonElement.Parse(Peers.Run(Peers.Python, Folder, Peers.Source("Commands/pyomo_session.py"), pyomoInterface, executable).TrimEnd().Split('\n')[^1]);
        (JsonElement ipopt, JsonElement expo) = (Session(Peers.PathOf("bin/ipopt")), Session(Peers.Source("expo")));

        Assert.Equal(5, ipopt.EnumerateObject().Count(solve => solve.Value.Vector("values").Length > 0));
        Assert.All(ipopt.EnumerateObject(), solve =>
        {
            Assert.Equal(solve.Value.Text("ending"), expo.GetProperty(solve.Name).Text("ending"));
            Assert.Equal(solve.Value.Vector("values"), expo.GetProperty(solve.Name).Vector("values"), (first, second) => Math.Abs(first - second) < 1e-5);
        });
    }
}
