namespace CField.Simulations;

// The first field, and the first guesses at μ and n_C(x).
internal sealed partial class TrappedEnsemble
{
    private void Begin(ChainState state, Action checkpoint)
    {
        // An ideal gas has no equilibrium at a μ above its ground level, so it comes from below.
        var isIdeal = setup.Coupling == 0;
        var mu =
            isIdeal && setup.Atoms is not null
                ? Math.Min(setup.FirstMu, setup.Bottom - 1e-3 * Temperature)
                : setup.FirstMu;
        var potential = setup.Trap.InVacuum(Species.Terms).On(setup.Box, Potential.Columns, Potential.Rows);
        double CFieldDensity(double energy)
        {
            var localMu = isIdeal ? Math.Min(mu - energy, -1e-3 * Temperature) : mu - energy;
            var density = setup.Local.Density(localMu);
            return density - Cloud.InGasOf(density, localMu, setup.Coupling);
        }

        var cField = Array.ConvertAll(potential.Values, CFieldDensity);
        if (Methods.Start is not MonteCarloStart)
        {
            var found = Methods.Start.Prepare(StartsTarget, Basis, IntegratorKind.MonteCarlo, state, checkpoint);
            state.Memory.Clear();
            mu = Gas.Mu ?? found.ChemicalPotential;
        }
        else if (IsNearlyIdeal || IsVeryCold)
        {
            (var ground, mu) = FromGroundState(state);
            cField = Level.Density.Map(share => share * (state[CondensedKey] ?? Level.Atoms)).Values;
            state.Field = WithNoise(ground, potential, mu);
        }
        else
        {
            state.Field = WithNoise(Condensate(potential, mu), potential, mu);
        }

        state.Memory[CFieldKey] = cField;
        state[MuKey] = mu;
        state[StageKey] = 0;
    }

    // Thomas and Fermi's. Vortices take very long to enter a cold cloud, so one that turns has them from the start.
    private ModeField Condensate(Grid<double> potential, double mu)
    {
        var g = setup.Coupling;
        var smooth = potential
            .Map(energy => (Complex)(energy < mu && g > 0 ? Math.Sqrt((mu - energy) / g) : 0))
            .ToModes(Basis);
        if (Species.Rotation == 0 || g == 0 || setup.Depth < 3 * setup.ZeroPointEnergy)
        {
            return smooth;
        }

        using var search = new GroundSearch(Species.AtRest(Basis) with { Trap = setup.Trap }, (null, mu, setup.Depth));
        return new(
            Basis,
            search.Run(smooth, tolerance: 1e-3, _ => Context.Cancellation.ThrowIfCancellationRequested()).Field
        );
    }

    private ModeField WithNoise(ModeField field, Grid<double> potential, double mu)
    {
        var random = new RandomStream(SmallBox.Seed, "ordered field");
        var gap =
            potential.Values.Average() - setup.Bottom + MeanField + Math.Max(0, setup.Bottom - mu) + Temperature / 10;
        for (var i = 0; i < Basis.Count; i++)
        {
            field.Amplitudes[i] += Math.Sqrt(Temperature / (2 * (Basis.Energies[i] + gap))) * random.NextGaussianPair();
        }

        return field;
    }
}
