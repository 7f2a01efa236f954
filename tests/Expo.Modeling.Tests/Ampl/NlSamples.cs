using System.Globalization;
using System.Text;

namespace Expo.Modeling.Tests.Ampl;

internal static class NlSamples
{
    /// <summary>With d = 2·x0 + x1², maximise x2 − d·x0 subject to 1 ≤ d + 3·x2 ≤ 4, exp(d) = 2 and x0 ≥ −1.</summary>
    public const string Everything = """
        g3 1 1 0	# problème
         3 3 2 1 1	# variables, constraints, objectives, ranges, equalities
         2 1
         0 0
         2 2 2
         0 0 0 1
         0 0 0 0 0
         6 4
         0 0
         1 0 0 0 0
        S4 1 scaling_factor
        0 2.5
        V3 1 0
        0 2
        o5	# ^
        v1
        n2
        C0
        v3
        C1
        o44
        v3
        C2
        n0
        O0 1
        o16
        o2
        v3
        v0
        O1 0
        n7
        d1
        1 -0.5
        x2
        0 0.25
        2 1e-1
        r
        0 1 4
        4 2
        2 -1
        b
        3
        1 9
        0 -1 1
        k2
        3
        5
        J0 3
        0 0
        1 0
        2 3
        J1 2
        0 0
        1 0
        J2 1
        0 1
        G0 3
        0 0
        1 0
        2 1
        G1 1
        0 5

        """;

    /// <summary>A problem of two free variables with this objective, whose items are apart by blanks.</summary>
    public static string Objective(string expression) =>
        $"g3 1 1 0\n2 0 1 0 0\n0 1\n0 0\n0 2 0\n0 0 0 1\n0 0 0 0 0\n0 0\n0 0\n0 0 0 0 0\nO0 0\n{expression.Replace(' ', '\n')}\nb\n3\n3\n";

    /// <summary>The binary form of <see cref="Everything"/>.</summary>
    public static byte[] Binary(bool isBigEndian)
    {
        string[] lines = [.. Everything.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split('#')[0].Trim())];
        lines[5] = isBigEndian ? "0 0 2 1" : "0 0 1 1";
        List<byte> bytes = [.. Encoding.ASCII.GetBytes("b" + string.Join('\n', lines[..10])[1..] + "\n")];
        void Add(byte[] number) => bytes.AddRange(isBigEndian == BitConverter.IsLittleEndian ? Enumerable.Reverse(number) : number);

        char segment = ' ';
        foreach (string line in lines[10..])
        {
            segment = char.IsLetter(line[0]) ? line[0] : segment;
            bool hasKey = char.IsLetter(line[0]) || segment is 'r' or 'b';
            if (hasKey)
                bytes.Add((byte)line[0]);

            foreach ((int index, string item) in line[(hasKey ? 1 : 0)..].Split(' ', StringSplitOptions.RemoveEmptyEntries).Index())
            {
                bool isName = char.IsLetter(item[0]), isReal = segment is 'n' or 'r' or 'b' || (!hasKey && index == 1);
                Add(isReal
                    ? BitConverter.GetBytes(double.Parse(item, CultureInfo.InvariantCulture))
                    : BitConverter.GetBytes(isName ? item.Length : int.Parse(item, CultureInfo.InvariantCulture)));
                bytes.AddRange(isName ? Encoding.ASCII.GetBytes(item) : []);
            }
        }

        return [.. bytes];
    }
}
