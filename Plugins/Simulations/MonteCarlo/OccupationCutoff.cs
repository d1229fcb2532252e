using System.Globalization;
using static System.FormattableString;

namespace CField.Simulations;

/// <summary>
/// Finds the cutoff K at which a mode holds n_cut atoms:
///     T/n(K) = K²/2 + Σ = T/n_cut.
/// The self-energy Σ is measured in a small box at the target's density.
/// </summary>
[Plugin(
    "measured-occupation",
    "Puts the cutoff where the measured mean occupation of a mode has fallen to 5.",
    ResultsVersion = 1
)]
internal sealed class OccupationCutoff : ICutoffRule
{
    // The number of updates in each round. The last rounds are averaged.
    private static readonly int[] Rounds = [100, 100, 100, 200, 200, 800, 800, 800];
    private const int FirstAveraged = 5;

    private readonly Options options;

    public OccupationCutoff(Options options)
    {
        SmallBox.RequireMonteCarlo(options.Sampler);
        this.options = options;
    }

    public double Guess(EquilibriumTarget target)
    {
        // In a classical ideal gas n_C·λ² = ln(1 + K²/2Δ), and K²/2 + Δ is the energy at the edge.
        var edge = target.Temperature / options.Occupation;
        var above = target.IRegion.Density(new(target.Temperature, -edge / 2, 0, 0, Math.Sqrt(edge)));
        var degeneracy = (target with { Density = target.Density - above }).PhaseSpaceDensity();
        if (!(degeneracy > 0.05))
        {
            var total = target.PhaseSpaceDensity();
            throw new InputException(
                "this gas is too hot or dilute for an automatic cutoff: "
                    + Invariant($"at n·λ² = {total:G3} hardly any mode holds {options.Occupation} atoms. ")
                    + "Set 'model' to lattice, or give 'cutoff'",
                "cutoff"
            );
        }

        // Bogoliubov's share of the edge's energy that is kinetic, less a term in g. The constants fit what Choose
        // finds, to 3% in modes.
        var ordered = 1 / (1 + Math.Pow((2.5 - 1.7 * Math.Log(target.Coupling)) / degeneracy, 2.5));
        var meanField = ordered * target.Coupling * (target.Density - above) / edge;
        var bogoliubov = 0.5 - meanField + double.Hypot(0.5, meanField);
        var kinetic = bogoliubov / (1 + options.Occupation * target.Coupling * (1 - bogoliubov));
        return Math.Sqrt(2 * edge * kinetic * (1 - Math.Exp(-degeneracy)));
    }

    public double Choose(EquilibriumTarget target, Action checkpoint)
    {
        var box = new SmallBox(target, options.Sampler, checkpoint);
        var cutoff = Guess(target);
        for (var round = 0; round < Rounds.Length; round++)
        {
            var ratio = target.Temperature / options.Occupation / box.Run(cutoff, Rounds[round]);

            // The first round only finds the density. T/n(K) grows about as K^1.6.
            var gain = round == 0 ? 0 : 1.0 / Math.Max(1, round - FirstAveraged + 1);
            cutoff *= Math.Pow(ratio, gain * 0.6);
        }

        return double.Parse(cutoff.ToString("G4", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
    }

    internal sealed record Options
    {
        [Option("The mean number of atoms in a mode at the cutoff.", Min = 0.5, Max = 100)]
        public double Occupation { get; init; } = 5;

        [Option("The Monte Carlo method that measures it.", Default = SmallBox.Sampler)]
        public required IIntegrator Sampler { get; init; }
    }
}
