using CField.Potentials;
using CField.Simulations;

namespace CField.Tests.Equilibrium;

internal sealed class GroundStateTests
{
    private static readonly Units Rubidium = Units.Rubidium87;

    [TestCase("Rb87", 40, 40, false)]
    [TestCase("Li7", 300, 110, false)]
    [TestCase("Na23", 25, 60, true)]
    public void An_ideal_gas_is_the_oscillators_ground_state(string atom, double alongX, double alongY, bool projected)
    {
        var options = Trapped(1000, coupling: 0, alongX, alongY) with { Atom = atom };
        var run = Solve(options with { Cutoff = projected ? 2.5 : null });
        var zeroPoint = (Nanokelvin(alongX) + Nanokelvin(alongY)) / 2;
        Assert.That(run["mu"].Value, Is.EqualTo(zeroPoint).Within(1e-4).Percent);
        Assert.That(run["E_kinetic"].Value, Is.EqualTo(zeroPoint / 2).Within(1e-2).Percent);
        Assert.That(run.Result.Warnings, Is.Empty);
    }

    // In a harmonic trap in two dimensions, E_kinetic + E_interaction = E_potential.
    [TestCase(5000, 0.15, 40, 40, false)]
    [TestCase(300, 0.64, 20, 70, false)]
    [TestCase(2000, 0.15, 40, 30, true)]
    public void It_obeys_the_virial_theorem(double atoms, double g, double alongX, double alongY, bool projected)
    {
        var run = Solve(Trapped(atoms, g, alongX, alongY) with { Model = projected ? FieldModel.Projected : null });
        var (kinetic, potential, interaction) = (run["E_kinetic"], run["E_potential"], run["E_interaction"]);
        Assert.That((kinetic + interaction).Value, Is.EqualTo(potential.Value).Within(1e-4).Percent);
        Assert.That((kinetic + potential + 2 * interaction).Value, Is.EqualTo(run["mu"].Value).Within(1e-9));
        Assert.That(run["residual"].Value, Is.LessThanOrEqualTo(1e-8));
        Assert.That(run.Result.Warnings, Is.Empty);
    }

    [Test]
    public void A_large_cloud_tends_to_thomas_and_fermis()
    {
        // μ = ħω·√(gN/π), and the kinetic energy of the edge adds a share that falls as ln N/N.
        double Excess(double atoms) =>
            Solve(Trapped(atoms, 0.15, 40, 40))["mu"].Value / (Nanokelvin(40) * Math.Sqrt(0.15 * atoms / Math.PI)) - 1;
        var (small, large) = (Excess(2000), Excess(8000));
        Assert.That(large, Is.InRange(0, 0.003));
        Assert.That(small / large, Is.InRange(3, 4));
    }

    [Test]
    public void Its_chemical_potential_gives_its_atoms_back()
    {
        var options = Trapped(2000, 0.15, 40, 40);
        var mu = Solve(options)["mu"].Value;
        var run = Solve(options with { Atoms = null, ChemicalPotential = mu });
        Assert.That(run["N"].Value, Is.EqualTo(2000).Within(0.01));
    }

    [Test]
    public void A_uniform_gas_has_mu_equal_to_gn([Values] bool lattice)
    {
        var run = Solve(
            new()
            {
                Density = 30,
                Box = new(9, 6),
                Model = lattice ? FieldModel.Lattice : null,
            }
        );
        Assert.That(run["mu"].Value, Is.EqualTo(0.15 * 30 * Rubidium.Nanokelvin).Within(1e-9));
        Assert.That(run.Result.Gas, Has.Property("Cloud").Null.And.Property("Temperature").Zero);
    }

    [Test]
    public void It_stands_still_in_real_time([Values] bool projected)
    {
        IPotential[] ring =
        [
            new Ring(
                new()
                {
                    InnerRadius = 2,
                    OuterRadius = 6,
                    Height = 150,
                }
            ),
        ];
        var model = projected ? FieldModel.Projected : FieldModel.Lattice;
        var run = Solve(
            new()
            {
                Atoms = 1000,
                Potential = ring,
                Model = model,
            }
        );
        var source = new StepInput("gas", run.Result) { Samples = new SampleList(run.Samples) };
        var options = new EvolveSimulation.Options { Duration = 1, Integrator = Runs.Pgpe() };
        var later = new EvolveSimulation(
            options with
            {
                Potential = ring,
                Model = model,
            },
            new TestTaskContext()
        ).Finish(null, null, source);

        var turn = Complex.FromPolarCoordinates(1, -run.Result.Gas.ChemicalPotential.Value / Rubidium.Millisecond);
        var (before, after) = (run.Samples[0].Modes.Amplitudes, later.Samples[0].Modes.Amplitudes);
        var error = Math.Sqrt(after.Zip(before, (a, b) => Math.Pow((a - turn * b).Magnitude, 2)).Sum() / 1000);
        Assert.That(error, Is.LessThan(1e-5));
        Assert.That(run.Result.Warnings.Concat(later.Result.Warnings), Is.Empty);
    }

    [Test]
    public void Doubtful_boxes_and_grids_draw_warnings()
    {
        var options = Trapped(2000, 0.15, 40, 40);
        // Sites 0.3 µm apart see this ripple as a far longer one.
        IPotential ripple = new OpticalLattice(new() { Depth = 10, Spacing = 0.33 });
        IPotential lowWall = new Disc(new() { Radius = 3, Height = 1 });
        Assert.That(Solve(options with { Box = Box.Square(14) }).Result.Warnings, Has.One.Contains("reaches the edge"));
        Assert.That(Solve(options with { Spacing = 3 }).Result.Warnings, Has.One.Contains("too coarse"));
        Assert.That(
            Solve(
                options with
                {
                    Potential = [.. options.Potential, ripple],
                    Box = Box.Square(24),
                    Spacing = 0.3,
                }
            ).Result.Warnings,
            Has.One.Contains("too coarse")
        );
        Assert.That(Solve(options with { Potential = [lowWall] }).Result.Warnings, Has.One.Contains("does not hold"));
    }

    [Test]
    public void What_has_no_ground_state_is_refused()
    {
        var options = Trapped(2000, 0.15, 40, 40);
        (GroundStateOptions Options, string Message)[] mistakes =
        [
            (options with { Atoms = null }, "exactly one"),
            (options with { ChemicalPotential = 20 }, "exactly one"),
            (options with { Atoms = null, ChemicalPotential = -1 }, "bottom of the potential"),
            (options with { Atoms = null, ChemicalPotential = Nanokelvin(40) / 2 }, "lowest level"),
            (options with { Atoms = null, ChemicalPotential = 20, G = 0 }, "without repulsion"),
            (options with { Model = FieldModel.Lattice, Cutoff = 3 }, "has no cutoff"),
            (options with { Atoms = 1e9 }, "limit"),
        ];
        foreach (var (mistaken, message) in mistakes)
        {
            Assert.That(() => Solve(mistaken), Throws.TypeOf<InputException>().With.Message.Contains(message));
        }
    }

    // h·f/k_B, from the SI's constants.
    private static double Nanokelvin(double hertz) => 6.62607015e-34 * hertz / 1.380649e-23 * 1e9;

    private static GroundStateOptions Trapped(double atoms, double coupling, params double[] frequency) =>
        new()
        {
            Atoms = atoms,
            G = coupling,
            Potential = [new Harmonic(new() { Frequency = frequency })],
        };

    private static Run Solve(GroundStateOptions options) =>
        new GroundStateSimulation(options, new TestTaskContext()).Finish();
}
