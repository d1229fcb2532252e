using static System.FormattableString;

namespace CField.Simulations;

/// <summary>ψ → ψ·exp(i·m·v·x/ħ). Along an open side of length L, m·v/ħ must be a multiple of 2π/L.</summary>
[Plugin("kick", "Gives every atom the same velocity.", ResultsVersion = 1)]
internal sealed class Kick(Kick.Options options) : IAction
{
    // A velocity that was rounded when it was typed needs no warning.
    private const double Rounding = 0.01;

    private const string ThermalWarning =
        "a kick pushes the fastest thermal atoms past the edge of the field's modes, and the I-region stays at rest. "
        + "The gas as a whole therefore moves more slowly than asked, by tens of per cent if it is warm. "
        + "'moments' gives the motion that it really has, and a lower 'temperature' comes closer.";

    public string? Component => options.Component;

    public IReadOnlyList<string> Check(Gas gas)
    {
        var (asked, given) = (Asked(gas), WaveVector(gas));
        var (size, millisecond) = (double.Hypot(asked.X, asked.Y), gas.Units.Millisecond);
        var reach = gas.GreatestWaveNumber();
        if (size >= reach)
        {
            throw new InputException(
                Invariant($"a kick of {size / millisecond:G4} um/ms is past the {reach / millisecond:G4} um/ms that ")
                    + "the field's modes hold. Give the source a finer 'spacing' or a higher 'cutoff'",
                "velocity"
            );
        }

        List<string> warnings = gas.Temperature > 0 ? [ThermalWarning] : [];
        if (double.Hypot(given.X - asked.X, given.Y - asked.Y) <= Rounding * size)
        {
            return warnings;
        }

        var steps =
            Invariant($"{2 * Math.PI / gas.Box.Width / millisecond:G4} um/ms along x and ")
            + Invariant($"{2 * Math.PI / gas.Box.Height / millisecond:G4} um/ms along y");
        var text = $"a gas that fills this periodic box can flow only at multiples of {steps}";
        return given == (0, 0)
            ? throw new InputException(text, "velocity")
            :
            [
                .. warnings,
                Invariant($"{text}, so the kick is ({given.X / millisecond:G4}, {given.Y / millisecond:G4}) um/ms."),
            ];
    }

    public ModeField Apply(ModeField field, Gas gas, Random random)
    {
        var (kx, ky) = WaveVector(gas);
        return field.Times(gas, (x, y) => Complex.FromPolarCoordinates(1, kx * x + ky * y));
    }

    private (double X, double Y) Asked(Gas gas) =>
        (options.Velocity[0] * gas.Units.Millisecond, options.Velocity[1] * gas.Units.Millisecond);

    private (double X, double Y) WaveVector(Gas gas)
    {
        static double Nearest(double k, double side) => Math.Round(k * side / (2 * Math.PI)) * 2 * Math.PI / side;

        var ((x, y), walls) = (Asked(gas), Walls.Of(gas));
        return (walls.AlongX ? x : Nearest(x, gas.Box.Width), walls.AlongY ? y : Nearest(y, gas.Box.Height));
    }

    internal sealed record Options : ActionOptions
    {
        [Option("The velocity along x and y.", Unit = "um/ms", Count = 2, Min = -1e4, Max = 1e4)]
        public required IReadOnlyList<double> Velocity { get; init; }
    }
}
