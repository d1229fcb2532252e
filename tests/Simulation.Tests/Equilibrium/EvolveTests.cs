using CField.Potentials;
using CField.Simulations;
using PureHDF;

namespace CField.Tests.Equilibrium;

internal sealed class EvolveTests
{
    [Test]
    public void The_reference_field_arrives_at_psi_after([Values(Reference.Cutoff, null)] double? cutoff)
    {
        var run = Evolve(2.5, cutoff, Source(Reference.Grid()));
        var expected = Reference.Grid("psi_after").Values;
        var error =
            Psi(run).Zip(expected, (a, b) => Math.Pow((a - b).Magnitude, 2)).Sum()
            / expected.Sum(psi => Math.Pow(psi.Magnitude, 2));
        Assert.That(Math.Sqrt(error), Is.LessThan(1e-5));
        Assert.That(run.Result.Warnings, Has.Count.EqualTo(1).And.All.Contains("move as rubidium-87"));
        Assert.That(
            run.Result.Notes.Count(note => note.Contains("own spectrum ends")),
            Is.EqualTo(cutoff is null ? 1 : 0)
        );
    }

    [Test]
    public void A_plane_wave_turns_on_its_own_rectangular_grid()
    {
        var k = 2 * Math.PI * 2 / 15;
        var grid = new Grid<Complex>(
            new(15, 8),
            15,
            10,
            [.. Enumerable.Range(0, 150).Select(i => Complex.FromPolarCoordinates(3, k * (i % 15)))]
        );
        var run = Evolve(Units.Rubidium87.Millisecond, null, Source(grid));
        var turn = Complex.FromPolarCoordinates(1, -(k * k / 2 + 0.15 * 9));
        Assert.That(
            Psi(run).Zip(grid.Values, (after, before) => (after - before * turn).Magnitude),
            Is.All.LessThan(1e-7)
        );

        using var file = H5File.Open(new MemoryStream(run.Result.Files["final.h5"]));
        Assert.That(file.Dataset("psi").Space.Dimensions, Is.EqualTo(new[] { 10, 15 }));
        Assert.That(file.Dataset("y").Read<double[]>()[^1], Is.EqualTo(7.2).Within(1e-12));
    }

    [Test]
    public void A_smooth_field_may_use_its_whole_grid([Values] bool bump)
    {
        double Shape(double x, double y) =>
            bump ? Math.Exp(-((x - 8) * (x - 8) + (y - 8) * (y - 8)) / 4) : Math.Cos(2 * Math.PI * x / 16);
        var grid = new Grid<Complex>(
            Box.Square(16),
            48,
            48,
            [
                .. Enumerable
                    .Range(0, 48 * 48)
                    .Select(i => new Complex(6 * (1 + 0.2 * Shape(i % 48 / 3.0, i / 48 / 3.0)), 0)),
            ]
        );
        var run = Evolve(5, null, Source(grid));
        Assert.That(run["cutoff"].Value, Is.EqualTo(2 * Math.PI * 23 / 16).Within(1e-12));
        Assert.That(Psi(run).Zip(Psi(Evolve(5, 14, Source(grid))), (a, b) => (a - b).Magnitude), Is.All.LessThan(1e-3));
    }

    [Test]
    public void What_the_reading_step_states_is_used_or_refused()
    {
        var grid = Reference.Grid();
        var gas = new Gas(grid.Box);
        StepInput Stating(Gas stated) =>
            new("input", new()) { Samples = new Repeated(new(stated, 0) { Grid = grid }, 1) };
        Assert.That(Evolve(0, null, Stating(gas with { Cutoff = 5, Coupling = 0.15 }))["cutoff"].Value, Is.EqualTo(5));

        var sodium = Stating(gas with { Coupling = 0.5, Units = new(23) });
        var kept = Evolve(0, null, sodium).Result.Gas;
        Assert.That((kept.Coupling, kept.Units.Mass), Is.EqualTo((0.5, 23.0)));
        Assert.That(
            () => Evolve(For(0) with { G = 0.15 }, sodium),
            Throws.TypeOf<InputException>().With.Message.Contains("0.5")
        );
        Assert.That(
            () => Evolve(For(0) with { Atom = "K39" }, sodium),
            Throws.TypeOf<InputException>().With.Message.Contains("23 u")
        );
    }

    [Test]
    public void The_atoms_above_the_cutoff_stay()
    {
        var grid = Reference.Grid();
        var sample = new Sample(new(grid.Box) { IRegionDensity = 7 }, 0) { Grid = grid };
        var source = new StepInput("input", new()) { Samples = new Repeated(sample, 1) };
        Assert.That(Evolve(0, null, source).Result.Gas.IRegionDensity, Is.EqualTo(7));
    }

    [Test]
    public void A_moving_beam_does_what_plain_runge_kutta_steps_do([Values] bool lattice)
    {
        var box = new Box(20, 16);
        var basis = lattice ? ModeBasis.Lattice(box, 24, 16) : ModeBasis.Circle(box, 3);
        var random = new RandomStream(1, "beam");
        var start = new ModeField(
            basis,
            Array.ConvertAll(basis.Energies.ToArray(), e => 3 / (1 + e) * random.NextGaussianPair())
        );
        start.Amplitudes[basis.Zero] = 80;

        var options = For(1) with
        {
            Potential = [new FormulaPotential(new() { Value = "30*exp(-((x + 1 - 2*t)^2 + (y - 0.5)^2)/3)" })],
            Model = lattice ? FieldModel.Lattice : FieldModel.Projected,
            Cutoff = basis.Cutoff,
        };
        var run = Evolve(options, Source(start.ToGrid(24, 16)));
        var expected = UnderBeam(start, lattice ? 24 : 64, lattice ? 16 : 48);
        var error = run.Samples[0].Modes.Amplitudes.Zip(expected, (a, b) => Math.Pow((a - b).Magnitude, 2)).Sum();
        Assert.That(Math.Sqrt(error / start.Norm()), Is.LessThan(1e-5));

        using var file = H5File.Open(new MemoryStream(run.Result.Files["final.h5"]));
        Assert.That(file.Dataset("x").Read<double[]>()[0], Is.EqualTo(-10));
    }

    [Test]
    public void Damping_leads_to_the_density_of_the_reservoir()
    {
        var ripple = Enumerable.Range(0, 256).Select(i => new Complex(4 + Math.Cos(Math.PI * i / 8), 0));
        var options = For(40) with { Integrator = Runs.Spgpe(0.3), Temperature = 0, ChemicalPotential = 20 };
        var psi = Psi(Evolve(options, Source(new(Box.Square(4), 16, 16, [.. ripple]))));
        var density = 20 / Units.Rubidium87.Nanokelvin / 0.15;
        Assert.That(
            psi.Select(value => value.Magnitude * value.Magnitude),
            Is.All.EqualTo(density).Within(0.2).Percent
        );
    }

    [Test]
    public void Stating_the_atom_leaves_no_warning([Values("Cs133", "86.909 u")] string atom) =>
        Assert.That(Evolve(For(0) with { Atom = atom }, Source(Reference.Grid())).Result.Warnings, Is.Empty);

    [Test]
    public void A_field_normalised_to_one_draws_a_warning() =>
        Assert.That(
            Evolve(
                0,
                null,
                Source(new(Box.Square(8), 8, 8, [.. Enumerable.Repeat(new Complex(0.125, 0), 64)]))
            ).Result.Warnings,
            Has.One.Contains("atomNumber")
        );

    [Test]
    public void What_the_projection_removes_is_reported()
    {
        // A fifth of the norm is in the Nyquist mode.
        var grid = new Grid<Complex>(
            Box.Square(8),
            8,
            8,
            [.. Enumerable.Range(0, 64).Select(i => new Complex(i % 2 == 0 ? 3 : 1, 0))]
        );
        var result = Evolve(0, null, Source(grid)).Result;
        Assert.That(result.Warnings, Has.One.Contains("removed 20%"));
        Assert.That(result.Notes, Has.One.Contains("greatest that the grid holds"));
    }

    [Test]
    public void Anything_but_one_periodic_field_is_refused()
    {
        var grid = Reference.Grid();
        Assert.That(() => Evolve(1, null), Throws.TypeOf<InputException>().With.Message.Contains("fields"));
        Assert.That(
            () => Evolve(1, null, Source(grid, count: 2)),
            Throws.TypeOf<InputException>().With.Message.Contains("has 2")
        );
        Assert.That(
            () => Evolve(1, null, Source(grid, periodic: false)),
            Throws.TypeOf<InputException>().With.Message.Contains("not periodic")
        );
        Assert.That(
            () => Evolve(1, null, Source(grid.Map(_ => Complex.Zero))),
            Throws.TypeOf<InputException>().With.Message.Contains("zero")
        );
    }

    private static EvolveSimulation.Options For(double milliseconds) =>
        new() { Duration = milliseconds, Integrator = Runs.Pgpe() };

    private static Run Evolve(double milliseconds, double? cutoff, params StepInput[] inputs) =>
        Evolve(For(milliseconds) with { Cutoff = cutoff }, inputs);

    private static Run Evolve(EvolveSimulation.Options options, params StepInput[] inputs) =>
        new EvolveSimulation(options, new TestTaskContext()).Finish(null, null, inputs);

    // One millisecond of the classical fourth-order method, with V and g|ψ|² taken on a grid.
    private static Complex[] UnderBeam(ModeField start, int columns, int rows)
    {
        const int Steps = 400;
        var (basis, units) = (start.Basis, Units.Rubidium87);
        var step = 1 / units.Millisecond / Steps;
        Complex[] Slope(double time, Complex[] amplitudes)
        {
            var psi = new ModeField(basis, amplitudes).ToGrid(columns, rows);
            for (var i = 0; i < psi.Values.Length; i++)
            {
                var x = i % columns * psi.Dx - 10 + 1 - 2 * time * units.Millisecond;
                var y = i / columns * psi.Dy - 8 - 0.5;
                var potential = 30 * Math.Exp(-(x * x + y * y) / 3) / units.Nanokelvin;
                psi.Values[i] *= potential + 0.15 * Math.Pow(psi.Values[i].Magnitude, 2);
            }

            var local = psi.ToModes(basis).Amplitudes;
            return [.. amplitudes.Select((c, i) => -Complex.ImaginaryOne * (basis.Energies[i] * c + local[i]))];
        }

        static Complex[] Plus(Complex[] a, double factor, Complex[] b) => [.. a.Zip(b, (x, y) => x + factor * y)];
        var field = start.Amplitudes;
        for (var n = 0; n < Steps; n++)
        {
            var k1 = Slope(n * step, field);
            var k2 = Slope((n + 0.5) * step, Plus(field, step / 2, k1));
            var k3 = Slope((n + 0.5) * step, Plus(field, step / 2, k2));
            var k4 = Slope((n + 1) * step, Plus(field, step, k3));
            field = Plus(Plus(field, step / 6, Plus(k1, 1, k4)), step / 3, Plus(k2, 1, k3));
        }

        return field;
    }

    private static StepInput Source(Grid<Complex> grid, int count = 1, bool periodic = true) =>
        new("input", new())
        {
            Samples = new Repeated(new(new(grid.Box) { Periodic = periodic }, 0) { Grid = grid }, count),
        };

    private static Complex[] Psi(Run run)
    {
        using var file = H5File.Open(new MemoryStream(run.Result.Files["final.h5"]));
        var psi = file.Dataset("psi");
        Assert.That(psi.Type.Compound.Members.Select(member => member.Name), Is.EqualTo(new[] { "r", "i" }));
        return psi.Read<Complex[]>();
    }

    private sealed record Repeated(Sample Sample, int Count) : ISampleSet
    {
        public IEnumerable<Sample> Read(int first, int count) => Enumerable.Repeat(Sample, count);
    }
}
