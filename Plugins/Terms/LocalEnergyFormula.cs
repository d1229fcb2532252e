namespace CField.Terms;

[Plugin(
    "local-energy",
    "Any energy density in nK/µm², as arithmetic in n (1/µm²), x and y (µm) and t (ms).",
    ResultsVersion = 1,
    Method = "The energy had a further term that depends on the local density."
)]
internal sealed class LocalEnergyFormula : ITerm
{
    private readonly Formula energy;
    private readonly Formula potential;

    public LocalEnergyFormula(Options options)
    {
        energy = Formula.Parse(options.Value, ["n", "x", "y", "t"], "value");
        potential = energy.Uses("n")
            ? energy.Derivative("n")
            : throw new InputException(
                "an energy density without n exerts no force. For an external V, write n*V, or use 'potential'",
                "value"
            );
    }

    public EquationTerm For(TermSetting setting) =>
        new LocalTerm(OnGrid) { Breaks = Symmetries.Scale | energy.Breaks() };

    private LocalEnergy OnGrid(PotentialPoints sites)
    {
        var (energies, potentials) = (energy.OnGrid(sites.X, sites.Y), potential.OnGrid(sites.X, sites.Y));
        return (density, time, intoPotential, intoEnergy) =>
        {
            potentials.Evaluate(time, density, intoPotential);
            if (!intoEnergy.IsEmpty)
            {
                energies.Evaluate(time, density, intoEnergy);
            }
        };
    }

    internal sealed record Options
    {
        [Option("The energy density, as in 0.03*n^2.5. Its derivative by n acts on the field.", Formula = true)]
        public required string Value { get; init; }
    }
}
