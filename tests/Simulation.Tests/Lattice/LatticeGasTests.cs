using CField.IRegion;
using CField.Simulations;

namespace CField.Tests.Equilibrium;

/// <summary>The uniform gas on a lattice: its I-region, its warm-up and its samples.</summary>
internal sealed class LatticeGasTests
{
    private static readonly double Nanokelvin = Units.Rubidium87.Nanokelvin;

    [TestCase(16, 16, 3.0, 0.001)]
    [TestCase(16, 24, 8.0, 2.0)]
    [TestCase(24, 16, 0.5, 4.0)]
    public void The_matched_I_region_is_Bose_minus_classical_over_every_mode(
        int columns,
        int rows,
        double t,
        double gap
    )
    {
        var box = new Box(12, 15);
        var basis = ModeBasis.Lattice(box, columns, rows);
        var everything = ModeBasis.Circle(box, Math.Sqrt(80 * t)).Energies.ToArray();
        double Sum(Func<double, double> weight) =>
            (
                everything.Sum(epsilon => weight(epsilon) / (Math.Exp((epsilon + gap) / t) - 1))
                - basis.Energies.ToArray().Sum(epsilon => weight(epsilon) * t / (epsilon + gap))
            ) / box.Area;

        var modes = new IRegionModes(new MatchedIRegion(), basis, t);
        Assert.That(modes.Density(gap), Is.EqualTo(Sum(_ => 1)).Within(2e-5 * t));
        Assert.That(modes.KineticEnergy(gap), Is.EqualTo(Sum(epsilon => epsilon)).Within(1e-4 * t * t));
        Assert.That(modes.Spectrum(gap).Sum(part => part.Density), Is.EqualTo(Sum(_ => 1)).Within(2e-5 * t));
        Assert.That(new IRegionModes(new NoIRegion(), basis, t).Density(gap), Is.Zero);
    }

    [Test]
    public void Samples_of_the_ideal_gas_match_its_exact_sums()
    {
        const double Temperature = 20;
        const double Mu = -0.8;
        var gas = OnLattice(6, Temperature * Nanokelvin) with
        {
            G = 0,
            Density = null,
            ChemicalPotential = Mu * Nanokelvin,
            Samples = 3000,
        };
        var run = gas.Build().Finish();

        // The plain occupations, so that this tests the sampler and not the estimator.
        var energies = run.Samples[0].Modes.Basis.Energies.ToArray();
        var atoms = Estimate.Mean([.. run.Samples.Select(sample => sample.Modes.Norm())], "run");
        var kinetic = Estimate.Mean([.. run.Samples.Select(sample => sample.Modes.KineticEnergy())], "run");
        AssertNear(atoms, energies.Sum(epsilon => Temperature / (epsilon - Mu)), largestError: 0.005);
        AssertNear(kinetic, energies.Sum(epsilon => Temperature * epsilon / (epsilon - Mu)), largestError: 0.005);

        var bose = ModeBasis
            .Circle(gas.Gas().Side, 40)
            .Energies.ToArray()
            .Sum(e => 1 / (Math.Exp((e - Mu) / Temperature) - 1));
        Assert.That(run["N"].Value, Is.EqualTo(bose).Within(0.01).Percent);
    }

    [Test]
    public void In_a_thermal_gas_the_quiet_count_of_atoms_has_the_plain_mean_and_less_noise()
    {
        var run = (OnLattice(3, 1000) with { Samples = 1500 }).Build().Finish();
        var plain = Estimate.Mean([.. run.Samples.Select(sample => sample.Modes.Norm())], "run");
        AssertNear(plain, run["N_C"].Value, largestError: 0.005);
        Assert.That(run["N_C"].Error, Is.LessThan(plain.Error / 2));
        Assert.That(run["n"].Value, Is.EqualTo(40).Within(1).Percent);
    }

    [Test]
    public void A_chemical_potential_gives_back_the_density_that_had_it()
    {
        var gas = OnLattice(8, 150) with { Samples = 600 };
        var atDensity = gas.Build().Finish();
        var atMu = (gas with { Density = null, ChemicalPotential = atDensity["mu"].Value }).Build(seed: 2).Finish();
        Assert.That(atDensity["mu"].Error, Is.InRange(0.01, 0.2));
        Assert.That(atMu["n"].Value, Is.EqualTo(40).Within(0.8).Percent);
    }

    [Test]
    public void A_trajectory_on_a_lattice_has_the_temperature_that_was_asked_for()
    {
        var gas = OnLattice(8, 150) with { Integrator = Runs.Pgpe(), Samples = 200, Duration = 100 };
        var run = gas.Build().Finish();
        AssertNear(run.Measure(Runs.Rugh()).Find("T_rugh").Estimate, 150, largestError: 0.015);
    }

    [Test]
    public void A_lattice_resumes_with_the_same_bits() =>
        Runs.AssertResumes(() => (OnLattice(5, 150) with { Samples = 2, WarmUp = 0.1 }).Build(), restarts: 4);

    [Test]
    public void A_trap_resumes_with_the_same_bits()
    {
        var gas = OnLattice(8, 60) with
        {
            Density = null,
            Atoms = 300,
            Samples = 2,
            WarmUp = 0.2,
            Potential = [new Bowl()],
        };
        Runs.AssertResumes(() => gas.Build(), restarts: 4);
    }

    [Test]
    public void Methods_that_know_nothing_of_lattices_or_traps_are_refused_by_name()
    {
        var lattice = OnLattice(8, 150);
        var trapped = lattice with
        {
            Model = FieldModel.Projected,
            Density = null,
            Atoms = 500,
            Potential = [new Bowl()],
        };
        foreach (var gas in new[] { lattice, trapped })
        {
            Assert.That(() => (gas with { Integrator = new Earlier() }).Build(), RefusedFor("integrator"));
            Assert.That(() => (gas with { IRegion = new Earlier() }).Build(), RefusedFor("iRegion"));
        }

        static NUnit.Framework.Constraints.IResolveConstraint RefusedFor(string option) =>
            Throws.TypeOf<InputException>().With.Message.Contains("'earlier'").And.Property("Option").EqualTo(option);
    }

    [Test]
    public void The_cutoff_is_doubted_where_it_stiffens_the_phase_and_not_where_it_is_high()
    {
        // Rubidium at 100 nK in 100 µm, where n₀T/(k²·n_k·n) is 1.73 in the lowest shell against ρ_s/n = 0.87.
        var (box, temperature) = (Box.Square(100), 100 / Nanokelvin);
        Assert.That(
            CutoffDoubts.Stiffening(box, 1.83, temperature, 0.15, 37),
            Is.EqualTo(1.73 - 0.87).Within(20).Percent
        );

        var gas = new Gas(box)
        {
            Temperature = temperature,
            Coupling = 0.15,
            ChemicalPotential = 6,
            CFieldDensity = 38,
        };
        Assert.That(CutoffDoubts.Of(gas with { Cutoff = 1.83 }), Has.One.Contains("predict"));
        Assert.That(CutoffDoubts.Of(gas with { Cutoff = 14 }), Is.Empty);
        Assert.That(CutoffDoubts.Of(gas with { Lattice = new(256, 256) }), Is.Empty);
    }

    private static EquilibriumSimulation.Options OnLattice(double box, double nanokelvin) =>
        Runs.Gas(box, nanokelvin) with
        {
            Model = FieldModel.Lattice,
        };

    private static void AssertNear(Estimate actual, double expected, double largestError)
    {
        Assert.That(actual.Error, Is.LessThan(largestError * expected));
        Assert.That(actual.Value, Is.EqualTo(expected).Within(3.5 * actual.Error));
    }

    private sealed class Bowl : IPotential
    {
        public double[] On(PotentialPoints points) =>
            [.. from y in points.Y from x in points.X select 8 * (x * x + y * y)];
    }

    [Plugin("earlier", "Was written before there were lattices and traps.")]
    private sealed class Earlier : IIntegrator, IIRegionModel
    {
        public IStepper Start(Dynamics dynamics) => throw new InvalidOperationException("it must be refused first");

        public double Density(CFieldState state) => 0;

        public double[] Correlation(CFieldState state, IReadOnlyList<double> distances) => new double[distances.Count];
    }
}
