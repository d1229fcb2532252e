using MathNet.Numerics;

namespace CField.Terms;

/// <summary>
/// Dipoles in a Gaussian layer of oscillator length l, tilted by α from z toward x:
/// <code>
///   U(k) = g_dd·[cos²α·(2 − G) + sin²α·(G·k_x²/k² − 1)],    G = 3√π·q·exp(q²)·erfc(q),    q = k·l/√2.
/// </code>
/// </summary>
[Plugin(
    "dipolar",
    "The interaction of aligned dipoles in a thin layer, which may be tilted.",
    ResultsVersion = 1,
    Method = "The atoms also interacted as aligned dipoles in a Gaussian layer.",
    Reference = "C. Ticknor, R. M. Wilson and J. L. Bohn, Phys. Rev. Lett. 106, 065301 (2011)"
)]
internal sealed class Dipolar(Dipolar.Options options) : ITerm
{
    // a_dd = μ₀·μ²·m/(12π·ħ²) in µm, for one Bohr magneton and a mass of 1 u (CODATA 2018).
    private const double UnitLength =
        1e6
        * 1.25663706212e-6
        * 9.2740100783e-24
        * 9.2740100783e-24
        * 1.66053906660e-27
        / (12 * Math.PI * 1.054571817e-34 * 1.054571817e-34);

    // Beyond this q, exp(q²) comes near overflow, and the asymptotic series is good to round-off.
    private const double Asymptotic = 20;

    public EquationTerm For(TermSetting setting)
    {
        var width = options.Width
            ?? setting.AxialLength
            ?? throw new InputException("'dipolar' needs the layer's 'width', or 'axialFrequency' on the gas", "terms");
        var strength = CouplingOf(setting, width) * setting.Units.Nanokelvin;
        var inPlane = Math.Pow(Math.Sin(options.Tilt), 2);
        double Interaction(double kx, double ky)
        {
            var square = kx * kx + ky * ky;
            var tail = Tail(width * Math.Sqrt(square / 2));
            var along = square > 0 ? kx * kx / square : 0;
            return strength * ((1 - inPlane) * (2 - tail) + inPlane * (along * tail - 1));
        }

        return new PairTerm(Interaction)
        {
            Breaks = Symmetries.Scale | (options.Tilt == 0 ? Symmetries.None : Symmetries.Isotropy),
            Isolated = options.Isolated is { } isolated ? (isolated, isolated) : null,
        };
    }

    // G(q).
    private static double Tail(double q)
    {
        if (q < Asymptotic)
        {
            return 3 * Math.Sqrt(Math.PI) * q * Math.Exp(q * q) * SpecialFunctions.Erfc(q);
        }

        var x = 1 / (2 * q * q);
        return 3 * (1 - x * (1 - 3 * x * (1 - 5 * x * (1 - 7 * x * (1 - 9 * x)))));
    }

    private double CouplingOf(TermSetting setting, double width)
    {
        if (options is { G: not null, Moment: not null })
        {
            throw new InputException("the 'moment' of 'dipolar' determines its 'g', so give only one", "terms");
        }

        var moment = options.Moment ?? setting.MagneticMoment;
        return options.G
            ?? Math.Sqrt(8 * Math.PI) * UnitLength * setting.Units.Mass * moment * moment / width
            ?? throw new InputException(
                "'dipolar' needs 'g' or 'moment', since only Cr, Er and Dy have a moment of their own",
                "terms"
            );
    }

    internal sealed record Options
    {
        [Option("The dimensionless g_dd = √(8π)·a_dd/width; auto takes a_dd from the moment.", Min = -3, Max = 3)]
        public double? G { get; init; }

        [Option("The magnetic moment in Bohr magnetons; auto is the atom's own.", Positive = true, Max = 1000)]
        public double? Moment { get; init; }

        [Option(
            "The layer's oscillator length; auto is that of the tight trap.",
            Unit = "um",
            Positive = true,
            Max = 100
        )]
        public double? Width { get; init; }

        [Option("The angle of the dipoles from z toward x.", Unit = "rad", Min = -Math.PI, Max = Math.PI)]
        public double Tilt { get; init; }

        [Option("Whether the gas feels no periodic images; auto is so along each side where a potential holds it.")]
        public bool? Isolated { get; init; }
    }
}
