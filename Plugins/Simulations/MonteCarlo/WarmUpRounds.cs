namespace CField.Simulations;

/// <summary>
/// The Monte Carlo of every warm-up, in rounds between which the problem is adjusted. The seed is fixed, so that every
/// seed of a run samples the same ensemble. It goes on from any checkpoint.
/// </summary>
/// <param name="sampler">The Monte Carlo method.</param>
/// <param name="state">Holds the field and the counters.</param>
/// <param name="checkpoint">Called after every update.</param>
/// <param name="name">Names the counters and the random streams, which are released.</param>
internal sealed class WarmUpRounds(IIntegrator sampler, ChainState state, Action checkpoint, string name = "warm-up")
{
    private readonly string roundKey = $"{name}.round";
    private readonly string updateKey = $"{name}.update";
    private readonly string momentsKey = $"{name}.moments";

    /// <summary>The number of rounds that are finished.</summary>
    public int Done => (int)(state[roundKey] ?? 0);

    /// <summary>The number of updates that are finished in the present round.</summary>
    public int Update => (int)(state[updateKey] ?? 0);

    /// <summary>What a round that was interrupted had summed.</summary>
    public double[]? StoredSums => state.Memory.TryGetValue(momentsKey, out var stored) ? stored : null;

    /// <summary>Runs the next round. Adjust the state straight after it, before any other checkpoint.</summary>
    /// <param name="dynamics">The problem.</param>
    /// <param name="updates">Those that are not measured, and then those that are.</param>
    /// <param name="sums">What the measurements add up, which checkpoints keep.</param>
    /// <param name="measure">Measures a field.</param>
    /// <param name="seed">Another seed than the fixed one.</param>
    public void Run(
        Dynamics dynamics,
        (int Relaxing, int Measured) updates,
        Moments sums,
        Action<ModeField> measure,
        ulong seed = SmallBox.Seed
    )
    {
        using var stepper = sampler.Start(dynamics);
        state.Memory[momentsKey] = sums.Store;
        for (var update = Update; update < updates.Relaxing + updates.Measured; update++)
        {
            stepper.Advance(state, 1, new RandomStream(seed, $"{name} {Done}", update));
            if (update >= updates.Relaxing)
            {
                measure(state.Field!);
            }

            state[updateKey] = update + 1;
            checkpoint();
        }

        state.Memory.Remove(momentsKey);
        state[roundKey] = Done + 1;
        state[updateKey] = null;
    }

    /// <summary>
    /// A round that measures N_C and E_C. <paramref name="atoms"/> gives N_C of a field with little noise; whatever
    /// else it sums belongs in the state.
    /// </summary>
    public RoundMeans Run(
        Dynamics dynamics,
        (int Relaxing, int Measured) updates,
        Func<ModeField, FieldEnergy, double> atoms
    )
    {
        using var energy = new FieldEnergy(dynamics);
        var sums = new Moments(3, StoredSums);
        Run(dynamics, updates, sums, field =>
        {
            var total = energy.Of(field.Amplitudes);
            sums.Add([field.Norm(), total, atoms(field, energy)]);
        });
        return RoundMeans.Of(sums);
    }

    /// <summary>
    /// Gives the field the mean N_C and E_C, for an integrator that keeps them. A raw sample is off in T by 1/√modes.
    /// </summary>
    public void MoveToMeans(Dynamics dynamics, RoundMeans means, ulong seed)
    {
        // The warm-up's field is the same for all seeds, and a trajectory has no noise that would part them.
        using var stepper = sampler.Start(dynamics);
        stepper.Advance(state, SmallBox.Relaxation, new RandomStream(seed, "own field"));
        state.Field = EnergyShell.WithAtomsAndEnergy(state.Field!, dynamics, means.Atoms, means.Energy);
    }
}

/// <summary>What a round of the warm-up measured.</summary>
/// <param name="Atoms">⟨N_C⟩.</param>
/// <param name="AtomVariance">The variance of N_C, which is T·∂N_C/∂μ_C.</param>
/// <param name="Energy">⟨E_C⟩.</param>
internal sealed record RoundMeans(double Atoms, double AtomVariance, double Energy)
{
    private const int RawAtoms = 0;
    private const int RawEnergy = 1;
    private const int LowNoiseAtoms = 2;

    public static RoundMeans Of(Moments moments)
    {
        // E_C follows N_C's noise, so it takes the same correction.
        var variance = moments.Covariance(RawAtoms, RawAtoms);
        var slope = variance > 0 ? moments.Covariance(RawEnergy, RawAtoms) / variance : 0;
        var correction = moments.Mean(LowNoiseAtoms) - moments.Mean(RawAtoms);
        return new(moments.Mean(LowNoiseAtoms), variance, moments.Mean(RawEnergy) + slope * correction);
    }
}
