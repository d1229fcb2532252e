namespace CField.Simulations;

/// <summary>
/// One run of the paper's search: a random field relaxes, and then its temperature and chemical potential are measured.
/// </summary>
internal sealed class TrialRun(EquilibriumTarget target, ModeBasis basis, IIntegrator integrator, ulong seed, int index)
    : IDisposable
{
    private const string BegunKey = "trial.begun";
    private const string RelaxedKey = "trial.relaxed";
    private const string SumsKey = "trial.sums";

    // Times are in units of 1/(g·n). Vortices take a time ∝ L² to annihilate, so boxes above UsualSide healing lengths
    // relax for longer.
    private const double UsualRelaxation = 2000;
    private const double UsualSide = 125;
    private const double Spacing = 3;

    // The thermometer sees one batch at a time, so that few fields are held and a checkpoint needs none.
    private const int Batches = 20;
    private const int BatchSize = 20;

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

        var sums = state.Memory.TryGetValue(SumsKey, out var stored) ? Sums.Unpack(stored) : default;
        while (sums.Count < BatchCount(target, basis))
        {
            List<Sample> batch = [];
            for (var i = 0; i < BatchSize; i++)
            {
                var sample = (long)sums.Count * BatchSize + i;
                chain.Advance(state, Spacing / MeanField(target), $"measure {index}", sample, () => { });
                batch.Add(new(gas, i) { Modes = state.Field.Copy() });
            }

            var averages = Averages.Of(batch, thermometer.Measure);
            var source = new StepInput("trial", new() { Gas = gas, SampleCount = BatchSize });
            var reading = thermometer.Summarize(averages, source);
            if (reading.Values is not [{ Label.Unit: "nK" } temperature, { Label.Unit: "nK" } mu, ..])
            {
                throw new StepFailedException(
                    "the thermometer of popov-search must give T and then mu_C, both in nK, as rugh does"
                );
            }

            var inverse = 1 / temperature.Estimate.Value;
            sums = new(
                Count: sums.Count + 1,
                InverseT: sums.InverseT + inverse * target.Units.Nanokelvin,
                MuOverT: sums.MuOverT + inverse * mu.Estimate.Value
            );
            state.Memory[SumsKey] = sums.Pack();
            checkpoint();
        }

        return new(Temperature: sums.Count / sums.InverseT, ChemicalPotential: sums.MuOverT / sums.InverseT);
    }

    public void Dispose() => chain.Dispose();

    private static double MeanField(EquilibriumTarget target) => target.Coupling * target.Density;

    private static int BatchCount(EquilibriumTarget target, ModeBasis basis) =>
        (int)Math.Ceiling(Batches * target.Effort(basis));

    /// <summary>
    /// Sums over batches of 1, 1/T and μ_C/T: a microcanonical thermometer averages these, and not T.
    /// </summary>
    private readonly record struct Sums(double Count, double InverseT, double MuOverT)
    {
        public static Sums Unpack(double[] stored) => new(stored[0], stored[1], stored[2]);

        public double[] Pack() => [Count, InverseT, MuOverT];
    }
}
