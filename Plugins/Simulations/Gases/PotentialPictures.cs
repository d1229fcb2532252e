using static System.FormattableString;

namespace CField.Simulations;

/// <summary>Pictures of a potential, for a preview.</summary>
internal static class PotentialPictures
{
    private const int Points = 256;

    /// <summary>V at the start and, if it moves, halfway through a duration in ms and at its end.</summary>
    public static IEnumerable<Picture> Of(Trap? trap, Box box, double duration = 0)
    {
        double[] times = trap is { Moves: true } && duration > 0 ? [0, duration / 2, duration] : [0];
        return trap is null ? [] : times.Select(time => At(trap, box, time));
    }

    /// <summary>The same for potentials that add up, in the box of a gas.</summary>
    public static IEnumerable<Picture> Of(IReadOnlyList<IPotential> parts, Gas gas, double duration = 0) =>
        Of(parts.Count > 0 ? new Trap(parts, gas.Units) : null, gas.Box, duration);

    /// <summary>V at a time in ms, as the field feels it: cut off at the trap's ceiling.</summary>
    public static Picture At(Trap trap, Box box, double time)
    {
        var nanokelvin = trap.Units.Nanokelvin;
        var potential = trap.On(box, Points, Points, time / trap.Units.Millisecond);
        return new("V [nK]", potential.Map(energy => energy * nanokelvin))
        {
            Title = trap.Moves ? Invariant($"t = {time:G4} ms") : "",
            Left = -box.Width / 2,
            Bottom = -box.Height / 2,
        };
    }
}
