namespace CField.Simulations;

/// <summary>One run of the paper's search: a random field relaxes, and then its temperature and chemical potential are measured.</summary>
internal sealed class TrialRun(EquilibriumTarget target, ModeBasis basis, IIntegrator integrator, ulong seed, int index)
    : IDisposable
{
    private const string BegunKey = "trial.begun",
        RelaxedKey = "trial.relaxed",
        SumsKey = "trial.sums";

    // Times are in units of 1/(g·n). Vortices take a time ∝ L² to annihilate, so boxes above UsualSide healing lengths relax for longer.
    private const double UsualRelaxation = 2000,
        UsualSide = 125,
        Spacing = 3;

    // The thermometer sees one batch at a time, so that few fields are held and a checkpoint needs none.
    private const int Batches = 20,
        BatchSize = 20;

    private readonly Chain chain = new(integrator, new(basis, target.Coupling) { Units = target.Units }, seed);

    public static double Relaxation(EquilibriumTarget target) =>
        target.WarmUp
        * UsualRelaxation
        / MeanField(target)
        * Math.Max(1, target.Box.Area * MeanField(target) / (UsualSide * UsualSide));

    public static double Duration(EquilibriumTarget target, ModeBasis basis) =>
        Relaxation(target) + BatchCount(target, basis) * BatchSize * Spacing / MeanField(target);

    public void Relax(double number, double energy, ChainState state, Action checkpoint)
    {
        if (state[BegunKey] is null)
        {
            state.Field = RandomField.With(
                basis,
                target.Coupling,
                number,
                energy,
                new RandomStream(seed, "random field", index)
            );
            state[BegunKey] = 1;
        }

        if (state[RelaxedKey] is null)
        {
            chain.Advance(state, Relaxation(target), "relax", index, checkpoint);
            state[RelaxedKey] = 1;
        }
    }

    public Reservoir Measure(IObservable thermometer, ChainState state, Action checkpoint)
    {
        var gas = new Gas(basis.Box)
        {
            Stationary = true,
            Units = target.Units,
            Coupling = target.Coupling,
            Cutoff = basis.Cutoff,
            CFieldDensity = state.Field!.Norm() / basis.Box.Area,
        };

        // The number of batches, and the sums of 1/T and μ_C/T, which are what a microcanonical thermometer averages.
        var sums = state.Memory.TryGetValue(SumsKey, out var stored) ? stored : new double[3];
        while (sums[0] < BatchCount(target, basis))
        {
            List<Sample> batch = [];
            for (var i = 0; i < BatchSize; i++)
            {
                chain.Advance(
                    state,
                    Spacing / MeanField(target),
                    $"measure {index}",
                    (long)sums[0] * BatchSize + i,
                    () => { }
                );
                batch.Add(new(gas, i) { Modes = state.Field.Copy() });
            }

            var reading = thermometer.Summarize(
                Averages.Of(batch, thermometer.Measure),
                new("trial", new() { Gas = gas, SampleCount = BatchSize })
            );
            if (reading.Values is not [{ Label.Unit: "nK" } temperature, { Label.Unit: "nK" } mu, ..])
            {
                throw new StepFailedException(
                    "the thermometer of popov-search must give T and then mu_C, both in nK, as rugh does"
                );
            }

            var inverse = 1 / temperature.Estimate.Value;
            state.Memory[SumsKey] = sums = [
                sums[0] + 1,
                sums[1] + inverse * target.Units.Nanokelvin,
                sums[2] + inverse * mu.Estimate.Value,
            ];
            checkpoint();
        }

        return new(sums[0] / sums[1], sums[2] / sums[1]);
    }

    public void Dispose() => chain.Dispose();

    private static double MeanField(EquilibriumTarget target) => target.Coupling * target.Density;

    private static int BatchCount(EquilibriumTarget target, ModeBasis basis) =>
        (int)Math.Ceiling(Batches * target.Effort(basis));
}
