using static System.FormattableString;

namespace CField.Simulations;

/// <summary>The largest and smallest problems that the simulations take on.</summary>
internal static class Limits
{
    public const int Samples = 10_000_000;

    // In nK and ms.
    public const double Coldest = 0.01;
    public const double Hottest = 1e6;
    public const double Duration = 1e8;

    private const int Modes = 1_000_000;
    private const double ShortestSide = 1;
    private const double LongestSide = 2000;
    private const double AspectRatio = 100;

    /// <summary>About how many modes lie inside a cutoff.</summary>
    public static double ModeCount(Box box, double cutoff) => cutoff * cutoff * box.Area / (4 * Math.PI);

    /// <summary>The least cutoff that lets the field vary along both sides.</summary>
    public static double LeastCutoff(Box box) => 2 * Math.PI / box.ShortSide;

    public static void CheckBox(Box box)
    {
        var longSide = Math.Max(box.Width, box.Height);
        if (!(box.ShortSide >= ShortestSide && longSide <= LongestSide && longSide <= AspectRatio * box.ShortSide))
        {
            throw new InputException(
                Invariant($"a box of {box.Width:G6} um x {box.Height:G6} um is past the limit: ")
                    + Invariant($"sides run from {ShortestSide} to {LongestSide} um, ")
                    + Invariant($"and differ at most {AspectRatio}-fold"),
                "box"
            );
        }
    }

    public static void CheckModes(Box box, double cutoff, string option)
    {
        if (cutoff < LeastCutoff(box))
        {
            throw new InputException(
                Invariant($"a cutoff of {cutoff:G4} /um keeps no wave across this box; ")
                    + Invariant($"it must be at least {LeastCutoff(box):G4} /um"),
                option
            );
        }

        if (ModeCount(box, cutoff) > Modes)
        {
            throw new InputException(
                Invariant($"a box of {box.Width:G6} um x {box.Height:G6} um with a cutoff of {cutoff:G4} /um ")
                    + Invariant($"has {ModeCount(box, cutoff):N0} modes, ")
                    + Invariant($"and the limit is {Modes:N0}; use a smaller box or cutoff"),
                option
            );
        }
    }
}
