using static System.FormattableString;

namespace CField.Simulations;

// What is said of a mixture's samples.
internal sealed partial class MixedEnsemble
{
    private const double AllowedMiss = 0.005;
    private const double FarMiss = 0.5;

    public override Estimate Atoms(ChainState prepared, Averages log) =>
        Describe(prepared, log).Find(Quantities.Atoms)!.Estimate;

    public override StepResult Describe(ChainState prepared, Averages log)
    {
        var (held, area, nanokelvin) = (prepared.Memory[MuKey], Basis.Box.Area, mixture.Units.Nanokelvin);
        Estimate[] cField = [.. Each.Select(a => log[SampleLog.NumberOf(a)])];
        double[] means = mixture.IsUniform
            ? [.. cField.Select(atoms => atoms.Value / area)]
            : prepared.Memory[CFieldKey];
        var thermal = Thermal(means, held);
        double[] iRegion = [.. Each.Select(a => GridOf(thermal.Densities, a).Values.Sum() * Cell)];
        Estimate[] atoms = [.. Each.Select(a => cField[a] + iRegion[a] + AtomsOutside(a, held))];

        // The run's μ is carried from the atoms that it had to those asked for, and takes that step's error.
        double[] total = [.. means.Zip(thermal.Densities, (c, i) => c + i)];
        var steps = Estimate.DeriveMany(atoms, numbers => StepsOfMu(total, [.. numbers], held));
        double Own(int a) =>
            held[a] + (mixture.IsUniform ? thermal.MeanField[a] - prepared.Memory[MeanFieldKey][a] : 0);
        Estimate Mu(Pool pool) =>
            pool.Mu ?? pool.Members.Select(a => steps[a] + Own(a)).Aggregate((x, y) => x + y) / pool.Members.Length;

        Gas Component(int a)
        {
            var (gas, pace) = (
                Rough(a) with
                {
                    CFieldDensity = cField[a].Value / area,
                    IRegionDensity = iRegion[a] / area,
                },
                mixture.Pace(a)
            );
            if (mixture.IsUniform)
            {
                var partners = mixture.Links.Of(a).Sum(link => link.Coupling * means[link.B]) / pace;
                var muC = ReservoirOf(prepared, a).ChemicalPotential - partners;
                return gas with
                {
                    ChemicalPotential = muC,
                    PartnerField = partners,
                    MuShift = Own(a) / pace - muC - 2 * gas.Coupling!.Value * gas.IRegionDensity,
                };
            }

            var cloud = new TrappedCloud(Potentials[a])
            {
                CFieldDensity = GridOf(means, a),
                IRegionDensity = GridOf(thermal.Densities, a),
                MeanField = MeanFieldOf(prepared, a),
                Gap = GridOf(thermal.Gaps, a).Map(gap => gap / pace),
                Ceiling = setups[a].Trap.Ceiling,
                AtomsOutside = AtomsOutside(a, held),
            };
            return gas with { ChemicalPotential = held[a] / pace, Cloud = cloud };
        }

        var result = new StepResult { Gas = mixture.GasOf(Each.Select(Component)) };
        result.Add(Quantities.BoxSide, Basis.Box.Width).Add(Quantities.Temperature, Nanokelvin);
        resolution.Describe(result);
        result.Add("modes", Basis.Count).Add(Quantities.Atoms, atoms.Aggregate((x, y) => x + y));
        mixture.Describe(
            result,
            [
                (Quantities.Atoms, atoms),
                (Quantities.CFieldAtoms, cField),
                (Quantities.IRegionAtoms, iRegion.Select(number => (Estimate)number)),
                (
                    Quantities.ChemicalPotential,
                    Each.Select(a => Mu(mixture.Pools.Find(pool => pool.Members.Contains(a))!) * nanokelvin)
                ),
                .. mixture.IsUniform
                    ? [(Quantities.Density, atoms.Select(number => number / area))]
                    : Array.Empty<(Label, IEnumerable<Estimate>)>(),
            ]
        );
        AddCoherence(thermal.Gaps, result);
        SampleLog.NoteDiagnostics(log, result);
        Doubts(atoms, held, log.Count, result);
        return result;
    }

    // The I-region's part of ∫ ψ_a*·ψ_b, for the observable 'coherence'.
    private void AddCoherence(double[] gaps, StepResult result)
    {
        var sum =
            Enumerable.Range(0, Points).Select(point => Cloud.At(At(gaps, point))).Aggregate((x, y) => x + y) * Cell;
        result.Tables.Add(
            new(
                "i-region",
                [
                    Column.OfText(
                        "component",
                        mixture.Names.SelectMany(name => mixture.Names.Select(other => $"{name} {other}"))
                    ),
                    Column.Exact("overlap_I", sum.ToRowMajorArray()),
                ]
            )
        );
    }

    private void Doubts(Estimate[] atoms, double[] mu, int samples, StepResult result)
    {
        foreach (var pool in mixture.Pools.Where(pool => pool.Atoms is not null))
        {
            var miss = pool.Members.Select(a => atoms[a]).Aggregate((x, y) => x + y) / pool.Atoms!.Value - 1;
            var text = Invariant(
                $"N of '{string.Join("' and '", pool.Members.Select(a => mixture.Names[a]))}' misses its target by {100 * miss.Value:+0.00;-0.00}%"
            );
            if (!(Math.Abs(miss.Value) < FarMiss) && !(Math.Abs(miss.Value) < 3 * miss.Error))
            {
                throw new StepFailedException(text);
            }

            // The last round of the warm-up has noise of its own.
            var noise = miss.Error * Math.Sqrt(1 + (double)samples / Methods.Stretched(Stages[^1]));
            if (Math.Abs(miss.Value) > Math.Clamp(3 * noise, AllowedMiss, 4 * AllowedMiss))
            {
                result.Warnings.Add($"{text}. Raise 'warmUp'.");
            }
        }

        if (HoldsShares)
        {
            result.Warnings.Add(
                "Components that separate mix slowly, and their shares were held by rescaling. So all results of "
                    + "this run are rough. Use 'ground-state', or quench a mixed gas apart in an 'experiment'."
            );
        }

        if (mixture.Links.Any(link => link.Coupling != 0 && link.Tunnelling != 0))
        {
            result.Notes.Add("The I-region leaves out the exchange between components that both tunnel and interact.");
        }

        if (!mixture.IsUniform)
        {
            var remarks = new StepResult();
            Each.ToList().ForEach(a => setups[a].Describe(mu[a] / mixture.Pace(a), remarks));
            remarks.Warnings.Distinct().ToList().ForEach(result.Warnings.Add);
            remarks.Notes.Distinct().ToList().ForEach(result.Notes.Add);
        }

        var finest = Each.MaxBy(a => Temperature / mixture.Pace(a));
        LatticeChoice.Describe(
            Basis,
            Temperature / mixture.Pace(finest),
            MeanField / mixture.Pace(finest),
            Gas.Grid.SpacingFactor,
            result
        );
    }
}
