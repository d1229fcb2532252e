using System.Numerics;

namespace CField.Simulations;

// The first field, and the rounds that tune each μ.
internal sealed partial class MixedEnsemble
{
    // Condensates as Thomas and Fermi have them, with thermal noise. Those that separate start side by side.
    private void Begin(ChainState state)
    {
        var (columns, rows) = Basis.ModelGrid();
        var random = new RandomStream(SmallBox.Seed, "ordered field");
        IEnumerable<Complex> FieldOf(int a)
        {
            var (setup, own) = (setups[a], Temperature / mixture.Pace(a));
            var potential = setup.Trap.On(Basis.Box, columns, rows);
            double Share(int site) =>
                !HoldsShares ? 1
                : site % columns * mixture.Count / columns == a ? mixture.Count
                : 0;
            Complex Condensate(double v, int site) =>
                v < setup.FirstMu && setup.Coupling > 0
                    ? Math.Sqrt(Share(site) * (setup.FirstMu - v) / setup.Coupling)
                    : 0;
            var smooth = new Grid<Complex>(Basis.Box, columns, rows, [.. potential.Values.Select(Condensate)]).ToModes(
                Basis
            );
            var gap =
                potential.Values.Average()
                - setup.Bottom
                + setup.Coupling * PeakDensity(a)
                + Math.Max(0, setup.Bottom - setup.FirstMu)
                + own / 10;
            return smooth.Amplitudes.Select(
                (c, i) => c + Math.Sqrt(own / (2 * (Basis.Energies[i] + gap))) * random.NextGaussianPair()
            );
        }

        double FirstMu(int a) =>
            mixture.Pace(a)
                * (
                    setups[a].Coupling > 0
                        ? setups[a].FirstMu
                        : Math.Min(setups[a].FirstMu, setups[a].Bottom - 1e-3 * Temperature)
                )
            - mixture.Links.Of(a).Sum(link => link.Tunnelling);
        var mu = Each.Select(a => mixture.Pools.Find(pool => pool.Members.Contains(a))!)
            .Select(pool => pool.Mu ?? pool.Members.Average(FirstMu))
            .ToArray();
        state.Field = new(Basis.ForComponents(mixture.Count), [.. Each.SelectMany(FieldOf)]);
        state.Memory[MuKey] = mu;
        state.Memory[CFieldKey] =
        [
            .. Each.SelectMany(a =>
                Potentials[a]
                    .Values.Select(v =>
                        setups[a]
                            .Local.Density(
                                Math.Min(
                                    setups[a].FirstMu - v,
                                    setups[a].Coupling > 0 ? double.MaxValue : -1e-3 * Temperature
                                )
                            )
                    )
            ),
        ];
        state.Memory[MeanFieldKey] = Thermal(state.Memory[CFieldKey], mu).MeanField;
        state[StageKey] = 0;
    }

    // The mean n_C of each component at every point.
    private double[] RunRound(WarmUpRounds rounds, ChainState state, int updates)
    {
        var sum = state.Memory.TryGetValue(SumKey, out var stored) ? stored : new double[mixture.Count * Points];
        state.Memory[SumKey] = sum;
        double AddDensities(ModeField field, FieldEnergy energy)
        {
            var densities = mixture.IsUniform
                ? CFieldAtoms(state, energy).Select(atoms => atoms / Cell)
                : Each.SelectMany(a => field.Component(a).ToGrid(Potentials[a].Columns, Potentials[a].Rows).Values)
                    .Select(psi => FieldEnergy.Dot(psi, psi));
            foreach (var (i, density) in densities.Index())
            {
                sum[i] += density / updates;
            }

            KeepShares(state);
            return field.Norm();
        }

        _ = rounds.Run(
            DynamicsOf(state),
            (Methods.Stretched(rounds.Done == 0 && !HoldsShares ? SmallBox.Relaxation : 6), updates),
            AddDensities
        );
        state.Memory.Remove(SumKey);
        return sum;
    }

    // One step of Newton's method in each μ. It returns the greatest relative miss of N before the step.
    private double Adjust(ChainState state, double[] cField)
    {
        var mu = state.Memory[MuKey];
        var thermal = Thermal(cField, mu);
        double[] total = [.. cField.Zip(thermal.Densities, (c, i) => c + i)];
        double[] atoms = [.. Each.Select(a => GridOf(total, a).Values.Sum() * Cell + AtomsOutside(a, mu))];

        // The c-field was sampled in the old mean field, so its μ moves with the mean of the change.
        double Drift(int a) =>
            Enumerable
                .Range(a * Points, Points)
                .Sum(i => cField[i] * (thermal.MeanField[i] - state.Memory[MeanFieldKey][i]))
            / GridOf(cField, a).Values.Sum();
        var steps = StepsOfMu(total, atoms, mu);
        foreach (var pool in mixture.Pools.Where(pool => pool.Atoms is not null))
        {
            var step = (mixture.AreTwins ? Each : pool.Members).Average(a => steps[a] + Drift(a));
            Array.ForEach(pool.Members, a => mu[a] += step);
        }

        (state.Memory[CFieldKey], state.Memory[MeanFieldKey]) = (cField, thermal.MeanField);
        return mixture.Pools.Max(pool => Math.Abs(pool.Members.Sum(a => atoms[a]) / pool.Atoms - 1 ?? 0));
    }

    // δμ_a = δN_a/χ_a + Σ g_ab·δN_b·∫ n_a·n_b/(N_a·N_b), to reach the atoms asked for. χ is a single gas's ∂N/∂μ.
    private double[] StepsOfMu(double[] densities, double[] atoms, double[] mu)
    {
        var changes = new double[mixture.Count];
        foreach (var pool in mixture.Pools)
        {
            var growth = Math.Clamp(pool.Atoms / pool.Members.Sum(a => atoms[a]) - 1 ?? 0, -0.5, 0.5);
            Array.ForEach(pool.Members, a => changes[a] = growth * atoms[a]);
        }

        double Step(int a)
        {
            var (own, g, t) = (
                GridOf(densities, a).Values,
                mixture.Parts[a].Species.Coupling,
                Temperature / mixture.Pace(a)
            );

            // ∂μ/∂n is the ideal gas's, and 2g in a normal gas or g in a quasi-condensate.
            double Stiffness(double degeneracy) =>
                2 * Math.PI / (Math.Exp(degeneracy) - 1) + g * (1 + 1 / (1 + Math.Exp(degeneracy - 5)));
            var response =
                own.Where(n => n > 0).Sum(n => Cell / Stiffness(2 * Math.PI * n / t)) + AtomsOutside(a, mu) / t;
            double Overlap(int b) =>
                own.Zip(GridOf(densities, b).Values, (n, other) => n * other).Sum() * Cell / (atoms[a] * atoms[b]);
            return mixture.Pace(a) * changes[a] / response
                + mixture.Links.Of(a).Sum(link => link.Coupling * changes[link.B] * Overlap(link.B));
        }

        // Twins have one μ, which spares them the noise of their slow spin waves.
        double[] steps = [.. Each.Select(Step)];
        return mixture.AreTwins ? [steps.Average(), steps.Average()] : steps;
    }

    private void KeepShares(ChainState state)
    {
        if (!HoldsShares)
        {
            return;
        }

        var field = state.Field!;
        var (total, wanted) = (field.Norm(), mixture.Pools.Sum(pool => pool.Atoms!.Value));
        foreach (var pool in mixture.Pools)
        {
            var factor = Math.Sqrt(
                total * pool.Atoms!.Value / wanted / pool.Members.Sum(a => field.Component(a).Norm())
            );
            foreach (var mode in pool.Members.SelectMany(a => Enumerable.Range(a * Basis.Count, Basis.Count)))
            {
                field.Amplitudes[mode] *= factor;
            }
        }
    }
}
