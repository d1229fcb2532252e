namespace CField.Simulations;

/// <summary>
/// The Monte Carlo of a warm-up, in rounds between which the problem is adjusted. The seed is fixed, so that every seed
/// of a run samples the same ensemble. It goes on from any checkpoint.
/// </summary>
internal sealed class WarmUpRounds(IIntegrator sampler, ChainState state, Action checkpoint)
{
    private const string RoundKey = "warm-up.round";
    private const string UpdateKey = "warm-up.update";
    private const string MomentsKey = "warm-up.moments";

    /// <summary>The number of rounds that are finished.</summary>
    public int Done => (int)(state[RoundKey] ?? 0);

    /// <summary>Runs the next round. Adjust the state straight after it, before any other checkpoint.</summary>
    /// <param name="dynamics">The problem.</param>
    /// <param name="relaxation">The updates that are not measured.</param>
    /// <param name="updates">The updates that are.</param>
    /// <param name="measure">
    /// Gives N_C of a field, with little noise. Whatever else it sums belongs in the state.
    /// </param>
    public RoundMeans Run(Dynamics dynamics, int relaxation, int updates, Func<ModeField, FieldEnergy, double> measure)
    {
        using var stepper = sampler.Start(dynamics);
        using var energy = new FieldEnergy(dynamics);
        var moments = new Moments(3, state.Memory.TryGetValue(MomentsKey, out var stored) ? stored : null);
        state.Memory[MomentsKey] = moments.Store;
        for (var update = (int)(state[UpdateKey] ?? 0); update < relaxation + updates; update++)
        {
            stepper.Advance(state, 1, new RandomStream(SmallBox.Seed, $"warm-up {Done}", update));
            if (update >= relaxation)
            {
                var field = state.Field!;
                var total = energy.Of(field.Amplitudes);
                moments.Add([field.Norm(), total, measure(field, energy)]);
            }

            state[UpdateKey] = update + 1;
            checkpoint();
        }

        state.Memory.Remove(MomentsKey);
        state[RoundKey] = Done + 1;
        state[UpdateKey] = null;
        return RoundMeans.Of(moments);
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
