using System.Text;

namespace Expo.Modeling.Tests.Sif;

/// <summary>Writes SIF from a shorthand in which a bar ends each field of a data card.</summary>
internal static class SifText
{
    /// <summary>A problem with every section, whose values <see cref="SifFormatTests{T}"/> works out by hand.</summary>
    public static readonly string Everything = Cards("""
        NAME          ALL
        * Entrée: a comment that is not ASCII.
        IE|N||3|$-PARAMETER
        *IE N                   7              $-PARAMETER
        RE|WEIGHT||0.5|$-PARAMETER
        IE|1||1
        IA|N-1|N|-1
        VARIABLES
        DO|I|1||N
        X|X(I)
        ND
        |Y|'SCALE'|10.0
        GROUPS
        N|OBJ|X1|1.0|Y|- 2.0D0
        ZN|FIT|X2||WEIGHT
        N|FIT|'SCALE'|4.0
        E|EQ|X1|1.0|X1|2.0
        G|GE|X2|1.0
        L|LE|Y|1.0|'SCALE'|0.5
        DG|MIX|EQ|2.0|GE|-1.0
        CONSTANTS
        |RHS|'DEFAULT'|1.0
        |RHS|OBJ|-3.0|MIX|0.0
        |OTHER|OBJ|99.0
        RANGES
        |R|GE|-2.0|LE|5.0
        BOUNDS
        LO|B|'DEFAULT'|-1.0
        FX|B|X1|2.0
        XU|B|X(N)|1.5+1
        FR|B|Y
        START POINT
        V|S|'DEFAULT'|0.25
        |S|Y|4.0|GE|1.5
        M|S|EQ|-2.0
        QUADRATIC
        |X1|X1|2.0|Y|3.0
        ELEMENT TYPE
        EV|GAP|A||B
        IV|GAP|U
        EP|GAP|P
        EV|KINK|V
        ELEMENT USES
        T|'DEFAULT'|GAP
        DO|I|1||N-1
        IA|J|I|1
        RI|RI|I
        ZV|D(I)|A||X(J)
        ZV|D(I)|B||X(I)
        ZP|D(I)|P||RI
        OD|I
        T|K|KINK
        V|K|V||Y
        GROUP TYPE
        GV|POWER|T
        GP|POWER|E
        GROUP USES
        T|FIT|POWER
        P|FIT|E|3.0
        DO|I|1||N-1
        XE|OBJ|D(I)
        ND
        E|GE|K|2.0
        OBJECT BOUND
        LO|BOUND||0.0
        ENDATA
        ELEMENTS      ALL
        TEMPORARIES
        L|HIGH
        R|W
        R|TWO
        M|SQRT
        GLOBALS
        A|TWO||SQRT( 4.0D0 )
        INDIVIDUALS
        T|GAP
        R|U|A|1.0|B|-1.0
        F|||P * U
        F+|||** 2
        G|U||TWO * P * U
        H|U|U|TWO * P
        T|KINK
        A|HIGH||V .GT. 0.0
        I|HIGH|W|sqrt(v)
        E|HIGH|W|V * V
        F|||W
        ENDATA
        GROUPS        ALL
        INDIVIDUALS
        T|POWER
        F|||T ** E
        ENDATA
        """);

    public static string Cards(string shorthand)
    {
        int[] starts = [1, 4, 14, 24, 39, 49];
        var text = new StringBuilder();
        foreach (string line in shorthand.ReplaceLineEndings("\n").Split('\n'))
        {
            bool isCard = line.Contains('|', StringComparison.Ordinal) || line == "ND";
            text.Append(isCard ? line.Split('|').Index().Aggregate("", (card, field) => card.PadRight(starts[field.Index]) + field.Item).TrimEnd() : line)
                .Append('\n');
        }

        return text.ToString();
    }

    /// <summary>A problem whose objective is one element of X and Y, defined by these cards.</summary>
    public static string Element(string individuals) => Cards($"""
        NAME          ONE
        VARIABLES
        |X
        |Y
        GROUPS
        N|OBJ
        ELEMENT TYPE
        EV|F|X||Y
        ELEMENT USES
        T|E|F
        V|E|X||X
        V|E|Y||Y
        GROUP USES
        E|OBJ|E
        ENDATA
        ELEMENTS      ONE
        TEMPORARIES
        I|K
        L|TEST
        R|W
        INDIVIDUALS
        T|F
        {individuals}
        ENDATA
        """);

    /// <summary>A problem of one variable that starts at the real parameter R, which these cards set.</summary>
    public static string Parameters(string cards) => Cards($"""
        NAME          ONE
        IE|2||2
        IE|7||7
        RE|HALF||0.5
        RE|THREE||3.0
        {cards}
        VARIABLES
        |X
        START POINT
        Z|S|X||R
        ENDATA
        """);
}
