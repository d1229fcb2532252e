using CField.Observables;

namespace CField.Tests.Observables;

internal sealed class RughTests
{
    private static readonly ModeBasis Basis = ModeBasis.Circle(new(7, 5), 2.8);
    private static readonly double Nanokelvin = Units.Rubidium87.Nanokelvin;

    // Rejection sampling is exact: draw from the ideal gas, and accept with the Boltzmann factor of the interaction
    // energy.
    [TestCase(0)]
    [TestCase(0.08)]
    public void An_exactly_sampled_ensemble_gives_its_temperature_and_chemical_potential(double coupling)
    {
        const double temperature = 3,
            mu = -0.4;
        var random = new RandomStream(1, "rugh");
        var fields = Enumerable
            .Range(0, 4000)
            .Select(_ => Ensembles.Gaussian(Basis, energy => temperature / (energy - mu), random))
            .Where(field =>
                random.NextDouble() < Math.Exp((field.KineticEnergy() - field.Energy(coupling)) / temperature)
            );
        var result = new RughThermometer().Measure(new Gas(Basis.Box) { Coupling = coupling }, fields);
        Ensembles.AssertAgrees(result.Number("T_rugh"), temperature * Nanokelvin, 0.015 * temperature * Nanokelvin);
        Ensembles.AssertAgrees(result.Number("mu_rugh"), mu * Nanokelvin, 0.04 * Nanokelvin);
    }

    [Test]
    public void The_divergences_agree_with_finite_differences_of_the_energy()
    {
        const double coupling = 0.7,
            step = 1e-3;
        var basis = ModeBasis.Circle(new(7, 5), 1.6);
        var field = Ensembles.Gaussian(basis, energy => 5 / (energy + 0.3), new RandomStream(2, "rugh"));
        var directions = Enumerable
            .Range(0, 2 * basis.Count)
            .Select(i => (Mode: i / 2, Unit: i % 2 == 0 ? Complex.One : Complex.ImaginaryOne))
            .ToList();

        double Derivative(Func<ModeField, double> function, ModeField at, int i)
        {
            var (up, down) = (at.Copy(), at.Copy());
            up.Amplitudes[directions[i].Mode] += step * directions[i].Unit;
            down.Amplitudes[directions[i].Mode] -= step * directions[i].Unit;
            return (function(up) - function(down)) / (2 * step);
        }

        // The divergence of the field that raises one quantity at unit rate and holds the other.
        double Divergence(Func<ModeField, double> raised, Func<ModeField, double> held) =>
            directions
                .Select(
                    (_, i) =>
                        Derivative(
                            at =>
                            {
                                double[] a = [.. directions.Select((_, j) => Derivative(raised, at, j))],
                                    b = [.. directions.Select((_, j) => Derivative(held, at, j))];
                                var along = a.Zip(b, (p, q) => p * q).Sum() / b.Sum(q => q * q);
                                return (a[i] - along * b[i]) / a.Zip(b, (p, q) => p * (p - along * q)).Sum();
                            },
                            field,
                            i
                        )
                )
                .Sum();

        var result = new RughThermometer().Measure(new Gas(basis.Box) { Coupling = coupling }, field);
        double temperature = result.Number("T_rugh").Value,
            mu = result.Number("mu_rugh").Value;
        Assert.That(
            Nanokelvin / temperature,
            Is.EqualTo(Divergence(f => f.Energy(coupling), f => f.Norm())).Within(1e-3).Percent
        );
        Assert.That(
            -mu / temperature,
            Is.EqualTo(Divergence(f => f.Norm(), f => f.Energy(coupling))).Within(1e-3).Percent
        );
    }

    [TestCase(null)]
    [TestCase(Reference.Cutoff)]
    public void The_energy_per_atom_matches_the_reference(double? cutoff)
    {
        var exact = Reference.Exact.GetProperty("field.h5");
        var result = new RughThermometer().Measure(
            new Gas(Box.Square(50)) { Coupling = Reference.Coupling, Cutoff = cutoff },
            Reference.Grid()
        );
        var expected = exact.GetProperty("E_C").GetDouble() / exact.GetProperty("N_C").GetDouble() * Nanokelvin;
        Assert.That(result.Number("E_per_atom").Value, Is.EqualTo(expected).Within(1e-9));
    }

    [Test]
    public void A_plane_wave_has_no_temperature() =>
        Assert.That(
            new RughThermometer()
                .Measure(new Gas(Basis.Box) { Coupling = 1 }, Ensembles.Waves(Basis, (1, 1, 5)))
                .Number("T_rugh")
                .HasValue,
            Is.False
        );

    [Test]
    public void Without_a_coupling_it_is_left_out() =>
        Assert.That(
            () => new RughThermometer().Measure(new Gas(Box.Square(50)), Reference.Grid()),
            Throws.TypeOf<NotApplicableException>().With.Message.Contains("coupling")
        );
}
