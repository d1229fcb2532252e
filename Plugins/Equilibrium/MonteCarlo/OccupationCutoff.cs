using static System.FormattableString;

namespace CField.Equilibrium;

/// <summary>Solves T/n(K) = K²/2 + Σ = T/n_cut for K, with the self-energy Σ measured in a small box at the target's density.</summary>
[Plugin("measured-occupation", "Puts the cutoff where the measured mean occupation of a mode has fallen to 5.", ResultsVersion = 1)]
internal sealed class OccupationCutoff : ICutoffRule
{
    // The number of updates in each round. The last rounds are averaged.
    private static readonly int[] Rounds = [100, 100, 100, 100, 200, 200, 800, 800, 800];
    private const int FirstAveraged = 6;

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
            throw new InputException(
                Invariant($"this gas is too hot or dilute for an automatic cutoff: at n·λ² = {target.PhaseSpaceDensity():G3} hardly any mode holds ")
                + Invariant($"{options.Occupation} atoms. Lower the temperature, or give 'cutoff'"),
                "cutoff");
        }

        // A quasicondensate adds up to half the edge's energy. This interpolation is only a starting point.
        var ordered = 1 / (1 + Math.Pow(4.6 / degeneracy, 6));
        var meanField = ordered * target.Coupling * (target.Density - above);
        var selfEnergy = 1 / Math.Sqrt(1 / Math.Pow(0.55 * edge, 2) + 1 / Math.Pow(0.8 * meanField, 2));
        return Math.Sqrt(2 * (edge - selfEnergy) * (1 - Math.Exp(-degeneracy)));
    }

    public double Choose(EquilibriumTarget target, Action checkpoint)
    {
        var box = new SmallBox(target, options.Sampler, checkpoint);
        var cutoff = Guess(target);
        for (var round = 0; round < Rounds.Length; round++)
        {
            var ratio = target.Temperature / options.Occupation / box.Run(cutoff, Rounds[round]);
            var gain = round == 0 ? 0 : 1.0 / Math.Max(1, round - FirstAveraged + 1);
            cutoff *= Math.Pow(ratio, gain * 0.6);
        }

        return Math.Round(cutoff, 3 - (int)Math.Floor(Math.Min(3, Math.Log10(cutoff))));
    }

    internal sealed record Options
    {
        [Option("The mean number of atoms in a mode at the cutoff.", Min = 0.5, Max = 100)]
        public double Occupation { get; init; } = 5;

        [Option("The Monte Carlo method that measures it.", Default = SmallBox.Sampler)]
        public required IIntegrator Sampler { get; init; }
    }
}
