using System.Globalization;
using System.Runtime.InteropServices;
using CField.Integrators;

namespace CField.Benchmarks;

/// <summary>
/// One step of real time on a lattice, in double precision on one thread, against the same step on FFTW and in NumPy.
/// All three must reach the same field.
/// </summary>
internal sealed class SplitStepBenchmark : IBenchmark
{
    // About the default step for this gas.
    private const double Step = 1.0 / 80;
    private const int Steps = 80;
    private const int NumPySteps = 10;

    public string Name => "split-step";

    public IEnumerable<Row> Run()
    {
        foreach (var sites in new[] { 128, 256, 512 })
        {
            var start = ThermalFields.OnLattice(sites);
            var dynamics = new Dynamics(start.Basis, Reference.Coupling);
            var energies = InFftOrder(start.Basis, start.Basis.Energies.ToArray());
            using var ours = new SplitStep<double>(dynamics, gamma: 0);
            using var fftw = new FftwSplitStep(energies, start.Basis.Box.Area, Reference.Coupling, Step);
            var packed = ours.Term.NewVector();
            ours.Term.Pack(start.Amplitudes, packed);
            InFftOrder(start.Basis, start.Amplitudes).CopyTo(fftw.Modes);
            void Advance(int steps) => ours.Advance(packed, 0, Step, steps, Random.Shared);

            Advance(NumPySteps);
            fftw.Advance(NumPySteps / 2, vectorSine: true);
            fftw.Advance(NumPySteps / 2, vectorSine: false);
            var reached = start.Copy().Amplitudes;
            ours.Term.Unpack(packed, reached);
            RequireSame(InFftOrder(start.Basis, reached), fftw.Modes.ToArray(), "FFTW");
            RequireSame(InFftOrder(start.Basis, reached), InNumPy(start).Modes, "NumPy");

            var seconds = SideBySide.Medians(
                5,
                () => SideBySide.ProcessorSeconds(() => Advance(Steps)) / Steps,
                () => SideBySide.ProcessorSeconds(() => fftw.Advance(Steps / 2, vectorSine: true)) / (Steps / 2),
                () => SideBySide.ProcessorSeconds(() => fftw.Advance(Steps / 4, vectorSine: false)) / (Steps / 4),
                () => InNumPy(start).Seconds
            );
            yield return Row.Speedup(
                $"A split step, {sites}²",
                seconds[0],
                "FFTW, patient, vectorised sine",
                seconds[1]
            );
            yield return Row.Speedup($"A split step, {sites}²", seconds[0], "FFTW, patient, library sine", seconds[2]);
            yield return Row.Speedup($"A split step, {sites}²", seconds[0], "NumPy", seconds[3]);
        }

        yield return WithReservoir(ThermalFields.OnLattice(256));
    }

    private static Row WithReservoir(ModeField start)
    {
        var dynamics = new Dynamics(start.Basis, Reference.Coupling) { Reservoir = _ => new(39, 8) };
        using var damped = new SplitStep<double>(dynamics, new StochasticPgpe.Options().Gamma);
        using var plain = new SplitStep<double>(dynamics, gamma: 0);
        var random = new RandomStream(1, "benchmark");
        var packed = plain.Term.NewVector();
        plain.Term.Pack(start.Amplitudes, packed);
        double Measure(SplitStep<double> steps) =>
            SideBySide.ProcessorSeconds(() => steps.Advance(packed, 0, Step, Steps, random)) / Steps;
        var seconds = SideBySide.Medians(15, () => Measure(damped), () => Measure(plain));
        return Row.Surcharge("A step with damping and noise, 256²", seconds[0], "without", seconds[1]);
    }

    private static (double Seconds, Complex[] Modes) InNumPy(ModeField start)
    {
        // NumPy's inverse transform divides by the number of sites.
        var basis = start.Basis;
        var scale = basis.Count / Math.Sqrt(basis.Box.Area);
        var folder = Machine.Folder("numpy");
        var modes = Array.ConvertAll(InFftOrder(basis, start.Amplitudes), amplitude => scale * amplitude);
        File.WriteAllBytes(Path.Combine(folder, "start.bin"), MemoryMarshal.AsBytes<Complex>(modes));
        double[] numbers = [basis.Sites.Value.Columns, basis.Box.Width, Reference.Coupling, Step, NumPySteps];
        string[] arguments = [ThermalFields.PeerFile("split_step.py"), .. numbers.Select(number => $"{number}")];
        var python = File.Exists("/usr/bin/python3") ? "/usr/bin/python3" : "python3";
        var printed = Peer.Run(folder, "Debian has NumPy in python3-numpy", python, arguments);
        var end = MemoryMarshal.Cast<byte, Complex>(File.ReadAllBytes(Path.Combine(folder, "end.bin"))).ToArray();
        return (double.Parse(printed, CultureInfo.InvariantCulture), Array.ConvertAll(end, value => value / scale));
    }

    private static T[] InFftOrder<T>(ModeBasis basis, T[] ofModes)
    {
        var sites = basis.Sites.Value.Columns;
        var ordered = new T[basis.Count];
        for (var mode = 0; mode < basis.Count; mode++)
        {
            ordered[(basis.Ny[mode] + sites) % sites * sites + (basis.Nx[mode] + sites) % sites] = ofModes[mode];
        }

        return ordered;
    }

    private static void RequireSame(Complex[] ours, Complex[] theirs, string peer)
    {
        if (!(ThermalFields.Distance(ours, theirs) < 1e-12))
        {
            throw new PeerException($"{peer} reached another field, off by {ThermalFields.Distance(ours, theirs):G2}");
        }
    }
}
