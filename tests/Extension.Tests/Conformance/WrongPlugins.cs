namespace CField.Tests.Extension;

// Each of these breaks its contract in several ways, which WrongPluginTests lists.
internal sealed class WrongObservable : IObservable
{
    private int seen;

    public void Measure(Sample sample, Measurements into)
    {
        into.Add("seen", ++seen);
        sample.Field().Values[0] = 0;
    }

    public StepResult Summarize(Averages averages, StepInput source) => new() { Notes = { $"{seen} samples" } };
}

internal sealed class UnseededObservable : IObservable
{
    public void Measure(Sample sample, Measurements into) => into.Add("noise", Random.Shared.NextDouble());
}

/// <summary>Euler steps without the interaction, and a counter that no checkpoint holds.</summary>
internal sealed class WrongIntegrator(double step) : IIntegrator, IStepper
{
    private int calls;

    public IStepper Start(Dynamics dynamics) => this;

    public void Advance(ChainState state, double duration, Random random)
    {
        var (basis, amplitudes) = state.Field!;
        for (var i = 0; i < amplitudes.Length; i++)
        {
            amplitudes[i] *=
                Complex.Pow(new(1, -basis.Energies[i] * step), duration / step)
                * Complex.FromPolarCoordinates(1, calls);
        }

        calls++;
    }

    public void Dispose() => calls = 0;
}

/// <summary>A sound sampler whose reservoir is 15% too warm.</summary>
internal sealed class WarmSampler : IIntegrator
{
    public IntegratorKind Kind => IntegratorKind.MonteCarlo;

    public IStepper Start(Dynamics dynamics) =>
        Product
            .Build<IIntegrator>("hmc")
            .Start(
                dynamics with
                {
                    Reservoir = time =>
                        new(1.15 * dynamics.Reservoir!(time).Temperature, dynamics.Reservoir(time).ChemicalPotential),
                }
            );
}

internal sealed class WrongIRegionModel : IIRegionModel
{
    private double? first;

    public double Density(CFieldState state) =>
        first ??= state.ChemicalPotential > 50 ? double.PositiveInfinity : state.Cutoff;

    public double[] Correlation(CFieldState state, IReadOnlyList<double> distances) =>
        [.. distances.Select(_ => state.Cutoff)];
}

internal sealed class WrongFitter : IFitter
{
    public IReadOnlyList<Label> Parameters => ["slope"];

    public Fit Fit(Curve curve)
    {
        Array.Reverse(curve.Y);
        return new([(curve.Y[1] - curve.Y[0]) / (curve.X[1] - curve.X[0])]);
    }
}

internal sealed class WrongPlotter : IPlotter
{
    public Figure Plot(IReadOnlyList<StepInput> inputs)
    {
        inputs[0].Result.Values.Clear();
        return new("Nothing.", []);
    }
}

internal sealed class WrongFringeFitter : IFringeFitter
{
    public FringeProfile Fit(Grid<double> image) =>
        new(image.Dx, [.. Enumerable.Repeat(0.6, image.Columns)], new double[image.Columns], 9, 64, 18);
}

/// <summary>Takes a phase that wraps round for a step, and misses a step of less than π.</summary>
internal sealed class WrongDetector : IDislocationDetector
{
    public IReadOnlyList<double> Find(FringeProfile profile) =>
        [
            .. Enumerable
                .Range(1, profile.Phase.Length - 1)
                .Where(i => Math.Abs(profile.Phase[i] - profile.Phase[i - 1]) > Math.PI)
                .Select(i => i * profile.Pitch),
        ];
}

internal sealed class WrongImporter : IImporter
{
    public IReadOnlyList<string> Extensions => ["RAW"];

    public IReadOnlyList<StoredArray> List(string path) =>
        [new("", [1, 1], false, (_, _, _) => [new([File.ReadAllBytes(path)[0]])])];
}
