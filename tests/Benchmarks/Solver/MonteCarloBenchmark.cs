using CField.Integrators;

namespace CField.Benchmarks;

/// <summary>
/// Effective samples of the atom number, the zero mode's occupation and the squared momentum in a processor second,
/// warm-up included. The light masses of a lattice or trap are set against the heavy ones of the uniform projected gas.
/// </summary>
internal sealed class MonteCarloBenchmark : IBenchmark
{
    private const int WarmUp = 100;
    private const double SecondsPerChain = 2;

    private static readonly (string Name, Func<ModeField, double> Of)[] Quantities =
    [
        ("N", field => field.Norm()),
        ("N₀", field => FieldEnergy.Dot(field.Amplitudes[field.Basis.Zero], field.Amplitudes[field.Basis.Zero])),
        ("P²", SquaredMomentum),
    ];

    public string Name => "monte-carlo";

    public IEnumerable<Row> Run()
    {
        (string Name, Dynamics Gas)[] gases =
        [
            ("100 nK, 39 µm", Gas(39, 96, new(17.9, 6.9))),
            ("the transition, 34 µm", Gas(34, 96, new(39, 8.9))),
            ("a normal gas, 34 µm", Gas(34, 96, new(39, 4))),
            ("a harmonic trap, 53 µm", Gas(53, 64, new(7, 2.5), new Bowl(80))),
            ("a disc, 32 µm", Gas(32, 64, new(18, 5.5), new Disc(500, 14, 0.7))),
        ];
        foreach (var (name, gas) in gases)
        {
            var light = SamplesPerSecond(gas, HmcTuning.LightMasses);
            var heavy = SamplesPerSecond(gas, HmcTuning.HeavyMasses);
            yield return new(
                $"Effective samples a second of {string.Join(", ", Quantities.Select(one => one.Name))}: {name}",
                string.Join(", ", light.Select(rate => $"{rate:F0}")),
                "heavy masses: " + string.Join(", ", heavy.Select(rate => $"{rate:F0}")),
                string.Join(", ", light.Zip(heavy, (ours, theirs) => $"{ours / theirs:F1}×"))
            );
        }
    }

    private static Dynamics Gas(double side, int sites, Reservoir reservoir, IPotential potential = null) =>
        new(ModeBasis.Lattice(Box.Square(side), sites, sites), Reference.Coupling)
        {
            Reservoir = _ => reservoir,
            Trap = potential is null ? null : new([potential], Units.Rubidium87),
        };

    private static double[] SamplesPerSecond(Dynamics gas, HmcTuning tuning)
    {
        var length = new HybridMonteCarlo.Options().Length;
        var state = new ChainState { Field = new(gas.Basis, new Complex[gas.Basis.Count]) };
        var random = new RandomStream(1, "benchmark");
        var series = Array.ConvertAll(Quantities, _ => new List<double>());
        using var chain = new HmcStepper<float>(gas, gas.Reservoir, length, tuning, new BenchmarkContext());
        var seconds = SideBySide.ProcessorSeconds(() => chain.Advance(state, WarmUp, random));
        while (seconds < SecondsPerChain)
        {
            seconds += SideBySide.ProcessorSeconds(() => chain.Advance(state, 1, random));
            foreach (var (values, quantity) in series.Zip(Quantities))
            {
                values.Add(quantity.Of(state.Field));
            }
        }

        return Array.ConvertAll(series, values => EffectiveSamples(values) / seconds);
    }

    // The samples over τ = 1 + 2·Σ ρ(lag), with the sum cut off at three times τ (Madras and Sokal's window).
    private static double EffectiveSamples(List<double> values)
    {
        var mean = values.Average();
        var centred = values.ConvertAll(value => value - mean);
        double Covariance(int lag) => centred.Zip(centred.Skip(lag), (first, second) => first * second).Average();
        var variance = Covariance(0);
        double time = 1;
        for (var lag = 1; lag < 3 * time && lag < values.Count / 4; lag++)
        {
            time += 2 * Covariance(lag) / variance;
        }

        return values.Count / time;
    }

    // It carries the noise of the helicity modulus.
    private static double SquaredMomentum(ModeField field)
    {
        var (basis, amplitudes) = field;
        var (alongX, alongY) = (0.0, 0.0);
        for (var mode = 0; mode < basis.Count; mode++)
        {
            var atoms = FieldEnergy.Dot(amplitudes[mode], amplitudes[mode]);
            alongX += basis.Nx[mode] == -basis.MaxX ? 0 : atoms * basis.Kx[mode];
            alongY += basis.Ny[mode] == -basis.MaxY ? 0 : atoms * basis.Ky[mode];
        }

        return alongX * alongX + alongY * alongY;
    }
}
