namespace CField.Terms;

[Plugin(
    "rotation",
    "Puts the gas in a frame that turns about the middle of the box: −Ω·L_z.",
    ResultsVersion = 1,
    Method = "The gas was described in a rotating frame."
)]
internal sealed class Rotation(Rotation.Options options) : ITerm
{
    public EquationTerm For(TermSetting setting) => new RotationTerm(2 * Math.PI * options.Frequency / 1000);

    internal sealed record Options
    {
        [Option("Ω/2π. The frame turns counter-clockwise if it is positive.", Unit = "Hz", Min = -1e5, Max = 1e5)]
        public required double Frequency { get; init; }
    }
}
